"""Files of several named arrays, of which one is clustered: .npz and MATLAB's older .mat."""

import math
import warnings
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from posixpath import dirname
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from cluprop.files.formats.arrays import Matrix, as_rows, find_array, npy_header, refuse_objects
from cluprop.files.formats.source import Source, damage_reported
from cluprop.files.options import ReadOptions
from cluprop.files.selection import list_names
from cluprop.files.tables.cells import quoted
from cluprop.runtime.memory import require_memory

Axes = tuple[
    dict[str, str], dict[str, str]
]  # for the rows and for the columns: a title, and the list of names


class Stored(NamedTuple):
    """An array that is read only if it is wanted."""

    shape: tuple[int, ...]
    load: Callable[[], Any]

    @property
    def long_axes(self) -> int:
        return sum(size > 1 for size in self.shape)


def choose_array(arrays: dict[str, Stored], wanted: str | None) -> str:
    """The array named ``wanted``, or else the only matrix."""
    if wanted is None:
        most = min(2, max((array.long_axes for array in arrays.values()), default=0))
        fitting = [name for name, array in arrays.items() if array.long_axes >= most]
    else:
        fitting = list(filter(None, [find_array(wanted, list(arrays))]))
    if len(fitting) != 1:
        names = sorted(arrays, key=lambda name: -arrays[name].long_axes)
        raise ValueError(
            f"say which array to cluster with --array: the file holds {list_names(names) or 'none'}"
        )
    return fitting[0]


def read_archive(arrays: dict[str, Stored], name: str, transpose: bool, axes: Axes | None = None) -> Matrix:
    """Without ``axes``, the rows are named by the lists that stand beside the array and could be names."""
    values, notes = as_rows(arrays[name].load(), transpose)
    lists = {
        other: as_text(np.ravel(flat.toarray() if sparse.issparse(flat := array.load()) else flat))
        for other, array in arrays.items()
        if other != name and array.long_axes == 1 and max(array.shape) <= 2 * max(values.shape)
    }
    beside = {other: other for other in lists if dirname(other) == dirname(name) and _are_names(lists[other])}
    rows, columns = (
        {title: lists[at] for title, at in named.items() if len(lists.get(at, ())) == size}
        for named, size in zip(
            axes[:: -1 if transpose else 1] if axes else (beside, {}), (*values.shape, 0), strict=False
        )
    )
    notes = [f"read the array {quoted(name)}"] * (len(arrays) > 1) + notes
    return Matrix(
        values, lists, notes, rows, next((list(map(str, names)) for names in columns.values()), None)
    )


def _are_names(cells: np.ndarray) -> bool:
    """Texts, or whole numbers that all differ."""
    if cells.dtype.kind in "iuf":
        return bool(np.all(cells == cells.round())) and len(np.unique(cells)) == len(cells)
    return isinstance(cells[0], str)


def as_text(cells: np.ndarray) -> np.ndarray:
    """Bytes decoded, and anything else as it is."""
    if not cells.size or not isinstance(cells.flat[0], bytes):
        return cells
    return np.array([cell.decode(errors="replace") for cell in cells.flat], object).reshape(cells.shape)


def read_npz(source: Source, options: ReadOptions) -> Matrix:
    """Also what ``scipy.sparse.save_npz`` wrote."""

    def load(name: str, dtype: np.dtype) -> np.ndarray:
        refuse_objects(dtype)
        with damage_reported(".npz"), archive.open(f"{name}.npy") as member:
            return np.lib.format.read_array(member, allow_pickle=False)

    with source.open() as stream, zipfile.ZipFile(stream) as archive:
        require_memory(sum(member.file_size for member in archive.infolist()), "reading the arrays")
        headers = {name.removesuffix(".npy"): npy_header(archive.open(name)) for name in archive.namelist()}
        if {"format", "shape", "data"} <= set(headers):
            with damage_reported("sparse .npz"), source.open() as again:
                matrix = sparse.load_npz(again)
            return Matrix(as_rows(matrix, options.transpose)[0])
        arrays = {name: Stored(shape, partial(load, name, dtype)) for name, (shape, dtype) in headers.items()}
        chosen = choose_array(arrays, options.array)
        usable = {name: arrays[name] for name in arrays if name == chosen or not headers[name][1].hasobject}
        if pickled := [name for name in arrays if name not in usable]:
            warnings.warn(
                f"not read, as pickled: {list_names(pickled)}; save names with dtype=str", stacklevel=2
            )
        return read_archive(usable, chosen, options.transpose)


def read_mat(source: Source, options: ReadOptions) -> Matrix:
    """Up to version 7. Later files are HDF5."""
    from scipy.io import loadmat, whosmat

    with source.open() as stream, damage_reported("MATLAB .mat"):
        cells = sum(math.prod(shape) for _, shape, kind in whosmat(stream) if kind != "sparse")
        require_memory(cells, "reading the arrays")
        variables = loadmat(stream, simplify_cells=True)
    arrays = dict(_matlab_arrays("", {name: value for name, value in variables.items() if name[0] != "_"}))
    return read_archive(arrays, choose_array(arrays, options.array), options.transpose)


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
