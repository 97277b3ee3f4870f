"""Files of arrays: .npy, .npz and MATLAB's older .mat. Nothing is unpickled."""

import math
import zipfile
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from posixpath import dirname
from typing import IO, Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from cluprop.io.columns import build_table, objects
from cluprop.io.names import distinct, find_array, list_names, quoted
from cluprop.io.options import Request
from cluprop.io.source import MAX_SPARSE_COLUMNS, Source, check_shape, damage_reported
from cluprop.io.table import Table
from cluprop.runtime.memory import require_memory


class Stored(NamedTuple):
    """An array that is read only if it is wanted."""

    shape: tuple[int, ...]
    load: Callable[[], Any]

    @property
    def long_axes(self) -> int:
        return sum(size > 1 for size in self.shape)


def matrix_table(
    array: Any, row_names: Mapping[str, Any] = {}, column_names: Any = None, **known: Any
) -> Table:
    """An array with an item on each row of its first axis. ``known`` holds further fields of ``Table``."""
    if array.ndim == 0 or 0 in array.shape:
        raise ValueError(f"the array has shape {array.shape}: there are no rows of numbers")
    if array.dtype.kind not in "biuf":
        raise ValueError(f"the array holds {array.dtype.name} values, not real numbers")
    notes = known.pop("notes", [])
    if sparse.issparse(array):
        with damage_reported("sparse matrix"):
            getattr(array, "check_format", bool)()  # indices out of range would crash what follows
        check_shape(array.shape[0], array.shape[-1], 64 / array.shape[-1], MAX_SPARSE_COLUMNS)
        array = sparse.csr_matrix(array)
    elif array.ndim != 2:
        notes = notes + [f"each item of shape {array.shape[1:]} was flattened to one row"] * (array.ndim > 2)
        array = array.reshape(len(array), -1)
    written = {title: np.asarray(names) for title, names in row_names.items() if len(names) == array.shape[0]}
    is_named = column_names is not None and len(column_names) == array.shape[1]
    return Table(
        array,
        column_names=distinct(map(str, column_names)) if is_named else None,
        row_names=pd.DataFrame(written) if written else None,
        written=written,
        header=list(written),
        notes=notes,
        **known,
    )


def array_table(array: Any, request: Request, **known: Any) -> Table:
    """As ``matrix_table``, but turned if the options say so. An array of records becomes a frame."""
    if array.dtype.names:
        fields = [as_text(array.ravel()[name]) for name in array.dtype.names]
        columns = [cells if cells.ndim == 1 else objects(list(cells)) for cells in fields]
        return build_table(array.dtype.names, columns, request)
    if request.options.transpose and array.ndim:
        array = array.T if array.ndim == 2 else np.moveaxis(array, -1, 0)
    return matrix_table(array, **known)


def as_text(cells: np.ndarray) -> np.ndarray:
    """Bytes decoded, and anything else as it is."""
    if not cells.size or not isinstance(cells.flat[0], bytes):
        return cells
    return np.array([cell.decode(errors="replace") for cell in cells.flat], object).reshape(cells.shape)


def choose_array(arrays: dict[str, Stored], wanted: str | None) -> str:
    """The array named ``wanted``, or else the only matrix."""
    if wanted is None:
        most = min(2, max((array.long_axes for array in arrays.values()), default=0))
        fitting = [name for name, array in arrays.items() if array.long_axes >= most]
    else:
        fitting = list(filter(None, [find_array(wanted, arrays)]))
    if len(fitting) != 1:
        names = list_names(sorted(arrays, key=lambda name: -arrays[name].long_axes)) or "none"
        raise ValueError(f"say which array to cluster with --array: the file holds {names}")
    return fitting[0]


def flat_arrays(arrays: dict[str, Stored], chosen: str) -> dict[str, np.ndarray]:
    """The arrays of one axis that are short enough to say something of the chosen one's rows or columns."""
    longest = 2 * max(arrays[chosen].shape, default=0)
    flat = {name: array for name, array in arrays.items() if array.long_axes == 1 and name != chosen}
    loaded = {name: array.load() for name, array in flat.items() if max(array.shape) <= longest}
    return {name: as_text(np.ravel(a.toarray() if sparse.issparse(a) else a)) for name, a in loaded.items()}


def read_archive(arrays: dict[str, Stored], name: str, request: Request) -> Table:
    """One of several arrays. Its rows are named by the lists beside it: texts, or distinct whole numbers."""
    lists = flat_arrays(arrays, name)
    beside = {
        key: cells for key, cells in lists.items() if dirname(key) == dirname(name) and _are_names(cells)
    }
    notes = [f"read the array {quoted(name)}"] * (len(arrays) > 1)
    return array_table(arrays[name].load(), request, row_names=beside, lists=lists, notes=notes)


def _are_names(cells: np.ndarray) -> bool:
    if cells.dtype.kind in "iuf":
        return bool(np.all(cells == cells.round())) and len(np.unique(cells)) == len(cells)
    return isinstance(cells[0], str)


def read_npy(source: Source, request: Request) -> Table:
    return array_table(load_npy(source), request)


def load_npy(source: Source) -> np.ndarray:
    """Mapped, if it is a file."""
    with source.open() as stream:
        _refuse_objects(_npy_header(stream)[1])
    with damage_reported(".npy"):
        return np.load(source.content, "r") if isinstance(source.content, Path) else np.load(source.open())


def _npy_header(stream: IO[bytes]) -> tuple[tuple[int, ...], np.dtype]:
    with damage_reported(".npy"):
        npy = np.lib.format
        read = npy.read_array_header_1_0 if npy.read_magic(stream) == (1, 0) else npy.read_array_header_2_0
        return read(stream)[::2]


def _refuse_objects(dtype: np.dtype) -> None:
    if dtype.hasobject:
        raise ValueError(
            "the array holds pickled objects, which are never loaded; save it with a numeric dtype"
        )


def read_npz(source: Source, request: Request) -> Table:
    """Also what ``scipy.sparse.save_npz`` wrote."""
    with source.open() as stream, zipfile.ZipFile(stream) as archive:
        require_memory(sum(member.file_size for member in archive.infolist()), "reading the arrays")
        headers = {name.removesuffix(".npy"): _npy_header(archive.open(name)) for name in archive.namelist()}
    with source.open() as stream:
        if {"format", "shape", "data"} <= set(headers):
            return array_table(damage_reported("sparse .npz")(sparse.load_npz)(stream), request)
        load = damage_reported(".npz")(np.load(stream).__getitem__)
        arrays = {name: Stored(shape, partial(load, name)) for name, (shape, _) in headers.items()}
        chosen = choose_array(arrays, request.options.array)
        _refuse_objects(headers[chosen][1])
        pickled = [name for name, (_, dtype) in headers.items() if dtype.hasobject]
        table = read_archive({name: arrays[name] for name in arrays if name not in pickled}, chosen, request)
    notes = [f"not read, as pickled: {list_names(pickled)}; save names with dtype=str"] * bool(pickled)
    return replace(table, notes=table.notes + notes)


def read_mat(source: Source, request: Request) -> Table:
    """Up to version 7. Later files are HDF5."""
    from scipy.io import loadmat, whosmat

    with source.open() as stream, damage_reported("MATLAB .mat"):
        cells = sum(math.prod(shape) for _, shape, kind in whosmat(stream) if kind != "sparse")
        require_memory(cells, "reading the arrays")
        variables = loadmat(stream, simplify_cells=True)
    arrays = dict(_matlab_arrays("", {name: value for name, value in variables.items() if name[0] != "_"}))
    return read_archive(arrays, choose_array(arrays, request.options.array), request)


def _matlab_arrays(name: str, value: Any) -> Iterator[tuple[str, Stored]]:
    """A structure's fields are named ``data/X``, and the matrices in a cell array ``X/1``, ``X/2``."""
    is_cells = isinstance(value, np.ndarray) and value.dtype.hasobject
    if is_cells and any(np.ndim(cell) > 1 for cell in value.flat):
        value = dict(enumerate(value.flat, 1))
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from _matlab_arrays(f"{name}/{key}".lstrip("/"), inner)
    elif hasattr(value, "shape"):
        yield name, Stored(value.shape, lambda: value)
