"""Finding the shards that a user names by folders, patterns and files."""

import glob
import os
import re
import warnings
from collections.abc import Sequence
from itertools import takewhile
from pathlib import Path

from cluprop.io.names import list_names
from cluprop.io.source import Source

PARQUET, NPY = "Parquet", ".npy"

_SIGNATURES = {b"PAR1": PARQUET, b"\x93NUM": NPY}
_SUFFIXES = {".parquet": PARQUET, ".pq": PARQUET, ".parq": PARQUET, ".npy": NPY}
# What marks a folder in which only a log says which files are still a part of the table.
_LOGS = {"_delta_log": "Delta", "metadata/*.metadata.json": "Iceberg", ".hoodie": "Hudi"}


def is_pattern(path: Path) -> bool:
    return glob.escape(str(path)) != str(path) and not path.exists()


def is_address(path: Path) -> bool:
    """Such as s3://bucket/folder, of whose two slashes a Path keeps one."""
    return bool(re.match(r"[a-z][a-z\d+.-]+:/", path.as_posix())) and not Path(path.parts[0]).exists()


def find_shards(given: Sequence[Path]) -> tuple[list[Path], str, Path]:
    """The shards in order, their format, and the folder below which ``key=value`` folders are columns."""
    for path in filter(is_address, given):
        address = path.as_posix().replace(":/", "://", 1)
        raise ValueError(
            f"cannot read {address}: {path.parts[0]}// is not supported; copy or mount the files"
        )
    root = Path(os.path.commonpath([os.path.abspath(_fixed_folder(path)) for path in given]))
    formats: dict[Path, str] = {}
    left_out = []
    for path in given:
        if len(given) > 1 and _is_scratch(os.path.abspath(path), root):  # as a shell expands folder/*
            left_out.append(path)
        elif path.is_dir() or is_pattern(path):
            found = {file: _format_of(file) for file in _files_in(path)}
            if not any(found.values()):
                raise ValueError(f"{path}: there is no Parquet or .npy file")
            formats |= {file: kind for file, kind in found.items() if kind}
            left_out += [file for file, kind in found.items() if not kind]
        elif kind := _format_of(path):
            formats[path] = kind
        else:
            raise ValueError(f"{path}: several files, --keep and --scheduler need Parquet or .npy")
    examples = {kind: str(file) for file, kind in formats.items()}
    if len(examples) != 1:
        unlike = list_names([*examples.values()] or list(map(str, given)))
        raise ValueError(f"shards are all Parquet or all .npy, unlike {unlike}")
    if len(given) > 1 or list(formats) != list(given):
        _refuse_logged_tables(list(formats))
    if left_out:
        warnings.warn(f"not read as shards: {list_names(list(map(str, left_out)))}", stacklevel=2)
    return list(formats), next(iter(examples)), root


def _fixed_folder(path: Path) -> Path:
    """The folder itself, that of a file, or the one in which a pattern starts."""
    if is_pattern(path):
        return Path(*takewhile(lambda part: glob.escape(part) == part, path.parts))
    return path if path.is_dir() else path.parent


def _is_scratch(path: Path | str, folder: Path) -> bool:
    """Spark and others start the names of their own files and folders with _, or with a dot."""
    return any(part.startswith("_") and "=" not in part for part in Path(path).relative_to(folder).parts)


def _files_in(path: Path) -> list[Path]:
    """The files of a folder or a pattern, with part-2 before part-10.

    ``pyarrow.dataset`` takes no pattern, and would pass over a link to a missing file in silence.
    """
    files = set()
    for match in [str(path)] if path.is_dir() else glob.glob(str(path), recursive=True):
        inside = glob.glob("**", root_dir=match, recursive=True) if Path(match).is_dir() else [""]
        files |= {Path(match, name) for name in inside}
    folder = _fixed_folder(path)
    visible = [file for file in files if not file.is_dir() and not _is_scratch(file, folder)]
    return sorted(visible, key=lambda file: (re.sub(r"\d+", lambda n: n[0].zfill(30), str(file)), file))


def _format_of(file: Path) -> str | None:
    """By its first bytes, as Hive gives its files no suffix; else by its name, as it may be damaged."""
    return _SIGNATURES.get(Source(file).read(4)) or _SUFFIXES.get(file.suffix.lower())


def _refuse_logged_tables(files: list[Path]) -> None:
    for folder in sorted({folder for file in files for folder in Path(os.path.abspath(file)).parents}):
        for log, kind in _LOGS.items():
            if glob.glob(log, root_dir=folder):
                raise ValueError(
                    f"{folder} is a table in the {kind} format, whose files also hold rows that were since "
                    "deleted or replaced: export its current version to plain Parquet"
                )
