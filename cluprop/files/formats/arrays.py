"""A bare matrix, and the files that hold just one: .npy and Matrix Market. Nothing is unpickled."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any

import numpy as np
from scipy import sparse

from cluprop.files.formats.source import Source, damage_reported
from cluprop.files.limits import MAX_SPARSE_COLUMNS, check_columns
from cluprop.files.options import ReadOptions
from cluprop.files.selection import list_names
from cluprop.files.tables.cells import quoted
from cluprop.runtime.memory import require_memory


@dataclass(frozen=True)
class Matrix:
    """Rows of numbers, and what else the file says about them."""

    values: Any
    lists: dict[str, np.ndarray] = field(default_factory=dict)  # its flat arrays, which may be labels
    notes: list[str] = field(default_factory=list)
    row_names: dict[str, Any] = field(default_factory=dict)  # columns that identify the rows
    column_names: list[str] | None = None
    target: str | None = None  # the list that the source itself calls the classes
    declared: dict[int, str] = field(default_factory=dict)  # what some columns are, if not the main features
    annotated: Source | None = None  # the .h5ad file whose observations the rows are

    def labels_named(self, wanted: str) -> dict[str, np.ndarray]:
        """The list of that name, under its full name. Empty if a column of the matrix is meant."""
        name = find_array(wanted, list(self.lists))
        rows, columns = self.values.shape
        if name is None:
            is_column = wanted.lower().removeprefix("column").lstrip("-").isdecimal()
            if self.lists and not is_column and wanted not in (self.column_names or ()):
                raise ValueError(
                    f"--label-column: give a column's number, or one of {list_names(list(self.lists))}"
                )
            return {}
        if (count := len(self.lists[name])) != rows:
            hint = "; it has as many columns, so try --transpose" if count == columns else ""
            raise ValueError(f"--label-column: {quoted(name)} has {count:,} entries for {rows:,} rows{hint}")
        return {name: self.lists[name]}


def find_array(wanted: str, names: list[str]) -> str | None:
    """The one name that is ``wanted``, or else is so in another letter case, or else without its group."""
    wanted = wanted.strip("/")
    for form in (str, str.casefold, lambda name: name.casefold().rpartition("/")[2]):
        found = [name for name in names if form(name) in (wanted, form(wanted))]
        depth = min((name.count("/") for name in found), default=0)
        if len(found := [name for name in found if name.count("/") == depth]) == 1:
            return found[0]
    return None


def as_rows(array: Any, transpose: bool) -> tuple[Any, list[str]]:
    """An array as a matrix with a row for each item, and notes on what that took."""
    if array.ndim == 0 or 0 in array.shape:
        raise ValueError(f"the array has shape {array.shape}: there are no rows of numbers")
    if array.dtype.names:
        return array.ravel(), []
    if array.dtype.kind not in "biuf":
        raise ValueError(f"the array holds {array.dtype.name} values, not real numbers")
    if sparse.issparse(array):
        with damage_reported("sparse matrix"):
            if hasattr(array, "check_format"):
                array.check_format(full_check=True)
        array = array.T if transpose else array
        check_columns(array.shape[-1], MAX_SPARSE_COLUMNS)
        require_memory(64 * array.shape[0], f"reading {array.shape[0]:,} rows")
        return sparse.csr_matrix(array), []
    array = np.moveaxis(array, -1, 0) if transpose else array
    notes = [f"each item of shape {array.shape[1:]} was flattened to one row"] if array.ndim > 2 else []
    return array.reshape(len(array), -1), notes


def read_npy(source: Source, options: ReadOptions) -> Matrix:
    values, notes = as_rows(load_npy(source), options.transpose)
    return Matrix(values, notes=notes)


def load_npy(source: Source) -> np.ndarray:
    """Mapped, if it is a file."""
    with source.open() as stream:
        refuse_objects(npy_header(stream)[1])
    with damage_reported(".npy"):
        if isinstance(source.content, Path):
            return np.load(source.content, mmap_mode="r", allow_pickle=False)
        return np.load(source.open(), allow_pickle=False)


def npy_header(stream: IO[bytes]) -> tuple[tuple[int, ...], np.dtype]:
    with damage_reported(".npy"):
        version = np.lib.format.read_magic(stream)
        read = (
            np.lib.format.read_array_header_1_0 if version == (1, 0) else np.lib.format.read_array_header_2_0
        )
        shape, _, dtype = read(stream)
    return shape, dtype


def refuse_objects(dtype: np.dtype) -> None:
    if dtype.hasobject:
        raise ValueError(
            "the array holds pickled objects, which are never loaded; save it with a numeric dtype"
        )


def read_matrix_market(source: Source, options: ReadOptions) -> Matrix:
    from scipy.io import mminfo, mmread

    content = source.read()
    with damage_reported("Matrix Market"):
        entries = mminfo(Source(content).open())[2]
        require_memory(32 * entries, f"reading {entries:,} entries")
        array = mmread(Source(content).open())
    notes = (
        [] if options.transpose else ["each row is an item; if each column is, as in 10x, give --transpose"]
    )
    return Matrix(as_rows(array, options.transpose)[0], notes=notes)
