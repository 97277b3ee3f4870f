"""Files that hold a bare matrix: .npy, .npz and LIBSVM. Nothing is unpickled."""

import re
import zipfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any

import numpy as np
from scipy import sparse

from cluprop.files.formats.source import Source, damage_reported
from cluprop.files.limits import MAX_SPARSE_COLUMNS, check_columns
from cluprop.files.selection import list_names
from cluprop.files.tables.cells import quoted
from cluprop.memory import require_memory

_LIBSVM_LINE = re.compile(rb"\s*[-+.\deE]+(?:\s+qid:\d+)?(?:\s+\d+:[-+.\w]+)*\s*")


@dataclass(frozen=True)
class Matrix:
    """Rows of numbers, and the file's other arrays with one entry a row, which may be labels."""

    values: Any
    extras: dict[str, np.ndarray] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def read_npy(source: Source) -> Matrix:
    with source.open() as stream:
        _, dtype = _npy_header(stream)
    _refuse_objects(dtype)
    with damage_reported(".npy"):
        if isinstance(source.content, Path):
            array = np.load(source.content, mmap_mode="r", allow_pickle=False)
        else:
            array = np.load(source.open(), allow_pickle=False)
    return _as_matrix(array, {}, [])


def read_npz(source: Source, wanted: str | None) -> Matrix:
    """The array named ``wanted``, else the only matrix, or what ``scipy.sparse.save_npz`` wrote."""
    with source.open() as stream:
        with damage_reported(".npz"):
            archive = zipfile.ZipFile(stream)
        headers = {name.removesuffix(".npy"): _npy_header(archive.open(name)) for name in archive.namelist()}
        require_memory(sum(member.file_size for member in archive.infolist()), "reading the arrays")
        if {"format", "shape", "data"} <= set(headers):
            return _read_sparse(source)
        name = _choose_array(headers, wanted)
        _refuse_objects(headers[name][1])
        rows = headers[name][0][:1]
        beside = [
            other
            for other, (shape, dtype) in headers.items()
            if other != name and shape in (rows, (*rows, 1)) and not dtype.hasobject
        ]
        with damage_reported(".npz"), source.open() as again, np.load(again, allow_pickle=False) as arrays:
            array, extras = arrays[name], {other: arrays[other].ravel() for other in beside}
    return _as_matrix(array, extras, [f"read the array {quoted(name)}"] if len(headers) > 1 else [])


def _npy_header(stream: IO[bytes]) -> tuple[tuple[int, ...], np.dtype]:
    with damage_reported(".npy"):
        version = np.lib.format.read_magic(stream)
        read = (
            np.lib.format.read_array_header_1_0 if version == (1, 0) else np.lib.format.read_array_header_2_0
        )
        shape, _, dtype = read(stream)
    return shape, dtype


def _refuse_objects(dtype: np.dtype) -> None:
    if dtype.hasobject:
        raise ValueError(
            "the array holds pickled objects, which are never loaded; save it with a numeric dtype"
        )


def _choose_array(headers: dict[str, Any], wanted: str | None) -> str:
    if wanted is None:
        matrices = [name for name, (shape, _) in headers.items() if len(shape) >= 2 and shape[1:] != (1,)]
        fitting = matrices or list(headers)
    else:
        fitting = [name for name in headers if name == wanted]
    if len(fitting) != 1:
        raise ValueError(
            f"say which array to cluster with --array: the file holds {list_names(list(headers))}"
        )
    return fitting[0]


def _read_sparse(source: Source) -> Matrix:
    with damage_reported("sparse .npz"), source.open() as stream:
        matrix = sparse.load_npz(stream)
        if hasattr(matrix, "check_format"):
            matrix.check_format(full_check=True)
    check_columns(matrix.shape[-1], MAX_SPARSE_COLUMNS)
    require_memory(64 * matrix.shape[0], f"reading {matrix.shape[0]:,} rows")
    return _as_matrix(sparse.csr_matrix(matrix), {}, [])


def _as_matrix(array: Any, extras: dict[str, np.ndarray], notes: list[str]) -> Matrix:
    if array.ndim == 0 or 0 in array.shape:
        raise ValueError(f"the array has shape {array.shape}: there are no rows of numbers")
    if array.dtype.names:
        return Matrix(array.ravel())
    if array.dtype.kind not in "biuf":
        raise ValueError(f"the array holds {array.dtype.name} values, not real numbers")
    if array.ndim > 2:
        notes = [*notes, f"each item of shape {array.shape[1:]} was flattened to one row"]
    if not sparse.issparse(array):
        array = array.reshape(len(array), -1)
    return Matrix(array, extras, notes)


def is_libsvm(lines: list[str]) -> bool:
    """Whether the first lines read like ``1 3:0.5 7:1``."""
    content = [text for line in lines[:50] if (text := line.partition("#")[0].strip())]
    matches = [text for text in content if ":" in text and _LIBSVM_LINE.fullmatch(text.encode())]
    return bool(content) and len(matches) > sum(len(text.split()) > 1 for text in content) / 2


def read_libsvm(lines: list[str]) -> Matrix:
    from sklearn.datasets import load_svmlight_file

    content = [line.partition("#")[0].strip().encode() for line in lines]
    try:
        values, labels = load_svmlight_file(Source(b"\n".join(content)).open())
    except (ValueError, OverflowError) as error:
        bad = (number for number, line in enumerate(content, 1) if line and not _LIBSVM_LINE.fullmatch(line))
        where = f"line {number}" if (number := next(bad, None)) else "the file"
        raise ValueError(f"{where} is not valid LIBSVM: {error}") from error
    check_columns(values.shape[1], MAX_SPARSE_COLUMNS)
    return Matrix(values, {"label": labels})
