"""Writing files so that none looks finished before it is, and records that carry a version."""

import glob
import hashlib
import json
import os
import shutil
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

FORMAT_VERSION = 1
CACHE = "results/cache"


class Damaged(Exception):
    """A file that a job made cannot be read. The arguments are that job's output, and the cause."""

    def __str__(self) -> str:
        return "{} is damaged ({})".format(*self.args)


class NewerFormat(ValueError):
    """A file of a later release, which is not damaged and must not be removed."""


@contextmanager
def reading(made: Path | str) -> Iterator[None]:
    """Turns a failure to read a job's output into ``Damaged``."""
    try:
        yield
    except NewerFormat:
        raise
    except (ValueError, KeyError, EOFError, FileNotFoundError, BadZipFile, zlib.error) as error:
        raise Damaged(str(made), str(error)) from error


def digest(content: Any) -> str:
    """A short hash of anything that JSON can hold."""
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:12]


def remove(path: Path) -> None:
    if path.is_dir():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)


@contextmanager
def atomic(path: Path | str) -> Iterator[Path]:
    """A temporary name, with the same suffix, for a file or folder that becomes ``path`` on success."""
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    prefix = f".{path.name}.unfinished-"
    for left_by_a_kill in path.parent.glob(f"{glob.escape(prefix)}*"):
        remove(left_by_a_kill)
    temporary = path.with_name(f"{prefix}{os.getpid()}{path.suffix}")
    try:
        yield temporary
        if path.is_dir():
            shutil.rmtree(path)
        temporary.replace(path)
    finally:
        remove(temporary)


def write_text(path: Path, text: str) -> None:
    with atomic(path) as temporary:
        temporary.write_text(text, "utf-8")


def write_record(path: Path, record: dict[str, Any]) -> None:
    """Save ``record`` as JSON, with the format's version."""
    write_text(path, json.dumps({"version": FORMAT_VERSION, **record}, indent=1) + "\n")


def read_record(path: Path) -> dict[str, Any]:
    """What ``write_record`` saved, unless a newer release saved it."""
    record = json.loads(path.read_text("utf-8"))
    check_version(record.pop("version"), path)
    return record


def check_version(version: int, path: Path, newest: int = FORMAT_VERSION) -> None:
    if version > newest:
        raise NewerFormat(
            f"{path} has format version {version}, and this release reads up to {newest}: "
            "update CluProp, or delete it to have it made again"
        )


def copy_file(source: Path | str, target: Path | str) -> None:
    with atomic(target) as temporary:
        shutil.copyfile(source, temporary)
