"""Writing files so that none looks finished before it is, and records that carry a version."""

import glob
import json
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

FORMAT_VERSION = 1


def _remove(path: Path) -> None:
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
        _remove(left_by_a_kill)
    temporary = path.with_name(f"{prefix}{os.getpid()}{path.suffix}")
    try:
        yield temporary
        if path.is_dir():
            shutil.rmtree(path)
        temporary.replace(path)
    finally:
        _remove(temporary)


def write_record(path: Path, record: dict[str, Any]) -> None:
    """Save ``record`` as JSON, with the format's version."""
    with atomic(path) as temporary:
        temporary.write_text(json.dumps({"version": FORMAT_VERSION, **record}, indent=1) + "\n", "utf-8")


def read_record(path: Path) -> dict[str, Any]:
    """What ``write_record`` saved, unless a newer release saved it."""
    record = json.loads(path.read_text("utf-8"))
    if (version := record.pop("version")) > FORMAT_VERSION:
        raise ValueError(
            f"{path} has format version {version}, and this release reads up to {FORMAT_VERSION}: "
            "update CluProp, or delete it to have it made again"
        )
    return record
