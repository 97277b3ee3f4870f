"""Parquet or .npy files as one table, which is read a few rows at a time."""

import json
import os
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from cluprop.io.formats.arrays import load_npy
from cluprop.io.formats.parquet import UNNAMED_INDEX, arrow_table, saved_index
from cluprop.io.names import list_names
from cluprop.io.options import Request
from cluprop.io.shard_files import NPY, find_shards
from cluprop.io.source import Source, damage_reported
from cluprop.io.table import Table

_BATCH_VALUES = 1 << 21
BATCH_ROWS = 1 << 16
_TASK_ROWS = 1 << 15
_TEXT_BYTES = 16  # of a column of text, that count as one value


@dataclass(frozen=True)
class Shard:
    """One file.

    Attributes
    ----------
    name, path : Path
        What the user calls it, and where a Dask worker finds it.
    cuts : list of int
        The rows at which decoding can start, and then the number of rows.
    implied : dict
        The columns that it does not store: the value of a ``key=value`` folder, or the range of an index.
    """

    name: Path
    path: Path
    cuts: list[int]
    implied: dict[str, Any]

    def __len__(self) -> int:
        return self.cuts[-1]


@contextmanager
def naming(path: Path) -> Iterator[None]:
    try:
        yield
    except (ValueError, pa.ArrowNotImplementedError) as error:
        raise ValueError(f"{path}: {error}") from error


class Shards:
    """The rows of the files that ``given`` names. Each file's header and end are checked at once.

    Attributes
    ----------
    files : list of Shard
    schema : Arrow schema or None
        The types that hold the values of all Parquet files. None for .npy.
    starts : list of int
        Each file's first row, and then the number of all rows.
    width : int
        About how many values a row holds.
    """

    def __init__(self, given: Sequence[Path]) -> None:
        paths, self.format, root = find_shards(given)
        self.schema: Any = None
        self._values: Counter[str] = Counter()  # about how many each column holds, by its path in Parquet
        if self.format == NPY:
            self.files, self._dtype = _open_npy(paths, self._values)
        else:
            self.files, self.schema = _open_parquet(paths, root, self._values)
        self.starts = np.cumsum([0, *map(len, self.files)]).tolist()
        if not len(self):
            raise ValueError("the shards have no rows")
        self.width = self._values.total() // len(self)

    def __len__(self) -> int:
        return self.starts[-1]

    def file_of(self, row: int) -> tuple[Shard, int]:
        """The file that holds a row, and the row's position in it."""
        at = int(np.searchsorted(self.starts, row, "right")) - 1
        return self.files[at], row - self.starts[at]

    def holder_of(self, name: str) -> str:
        """The stored column from which a frame gets this one: itself, or a struct of which it is a field."""
        stored = self.schema.names
        return name if name in stored else next((own for own in stored if name.startswith(f"{own}.")), "")

    def spans(self) -> list[tuple[int, int]]:
        """Ranges of rows to read side by side. Each starts with a row group, so none is decoded twice."""
        cuts = np.hstack([np.add(file.cuts[:-1], self.starts[at]) for at, file in enumerate(self.files)])
        spaced = cuts[np.unique(cuts // _TASK_ROWS, return_index=True)[1]].astype(int)
        return list(pairwise([*spaced.tolist(), len(self)]))

    def read(self, start: int, stop: int, columns: Sequence[str] | None = None) -> Iterator[tuple[int, Any]]:
        """Batches of a range of rows, as Arrow tables or arrays, each after the number of its first row."""
        schema, width = self.schema, self.width
        if schema and columns is not None:
            schema, starts = (
                pa.schema(map(schema.field, columns), schema.metadata),
                tuple(f"{c}." for c in columns),
            )
            width = sum(n for path, n in self._values.items() if f"{path}.".startswith(starts)) // len(self)
        size = min(_BATCH_VALUES // max(width, 1) + 1, BATCH_ROWS)
        while start < stop:
            file, first = self.file_of(start)
            last = min(len(file), first + stop - start)
            with naming(file.name):
                for batch in (
                    _parquet_batches(file, schema, first, last, size)
                    if schema
                    else _npy_batches(file, self._dtype, first, last, size)
                ):
                    yield start, batch
                    start += len(batch)


@dataclass(frozen=True)
class RowPlaces:
    """For some rows of shards, what stands in a message after the word "row": 51 of part-3.parquet."""

    shards: Shards
    rows: Sequence[int] | np.ndarray

    def __getitem__(self, at: int) -> str:
        file, position = self.shards.file_of(self.rows[at])
        return f"{position + 1:,} of {file.name}"


def batch_table(batch: Any, request: Request, places: Any = None) -> Table:
    """What reading one file with the rows of this batch would give."""
    return (
        Table(batch, lines=places)
        if isinstance(batch, np.ndarray)
        else arrow_table(batch, request, lines=places)
    )


def _open_npy(paths: list[Path], values: Counter[str]) -> tuple[list[Shard], np.dtype]:
    files, widths, dtypes = [], [], set()
    for path in paths:
        with naming(path):
            array = load_npy(Source(path))
            if array.ndim != 2 or array.dtype.kind not in "biuf":
                raise ValueError(f"not rows of numbers, but {array.dtype} of shape {array.shape}")
        files.append(Shard(path, path.resolve(), [*range(0, len(array), _TASK_ROWS), len(array)], {}))
        values[""] += array.size
        widths.append(f"{array.shape[1]:,} columns")
        dtypes.add(array.dtype)
    _check_alike(paths, widths)
    return files, np.result_type(*dtypes)


def _npy_batches(file: Shard, dtype: np.dtype, start: int, stop: int, size: int) -> Iterator[np.ndarray]:
    """The file is mapped anew for each batch, so that its pages do not stay in memory."""
    for first in range(start, stop, size):
        if len(array := load_npy(Source(file.path))) != len(file):
            raise ValueError("it was changed during the run")
        yield np.array(array[first : min(first + size, stop)], dtype)


def _open_parquet(paths: list[Path], root: Path, values: Counter[str]) -> tuple[list[Shard], pa.Schema]:
    files, schemas, indexes = [], [], set()
    for path, keys in zip(paths, _partition_keys(paths, root), strict=True):
        with naming(path), _parquet_file(path) as reader:
            groups = list(map(reader.metadata.row_group, range(reader.num_row_groups)))
            stored = reader.schema_arrow
        cuts = np.cumsum([0, *(group.num_rows for group in groups)]).tolist()
        for chunk in (group.column(at) for group in groups for at in range(group.num_columns)):
            values[chunk.path_in_schema] += max(
                chunk.num_values, chunk.total_uncompressed_size // _TEXT_BYTES
            )
        index = saved_index(stored, cuts[-1])
        indexes |= set(index)
        implied: dict[str, Any] = {
            name: cells for name, cells in (index | keys).items() if name not in stored.names
        }
        types = [(name, pa.int64() if isinstance(c, range) else c.type) for name, c in implied.items()]
        files.append(Shard(path, path.resolve(), cuts, implied))
        schemas.append(pa.schema([*stored, *types]))
    schema = _common_schema(paths, schemas)
    if UNNAMED_INDEX in indexes and all(UNNAMED_INDEX in file.implied for file in files if len(file)):
        schema = schema.remove(schema.get_field_index(UNNAMED_INDEX))  # it merely counts the rows
    return files, schema.with_metadata({"pandas": json.dumps({"index_columns": sorted(indexes)})})


def _partition_keys(paths: list[Path], root: Path) -> list[dict[str, pa.Scalar]]:
    """What the ``key=value`` folders below ``root`` say of each file. A value such as 007 stays text."""
    from pyarrow import dataset

    below = [Path(os.path.abspath(path)).relative_to(root) for path in paths]
    names = dict.fromkeys(part.split("=")[0] for path in below for part in path.parent.parts if "=" in part)
    hive = dataset.HivePartitioning(pa.schema(dict.fromkeys(names, pa.string())))
    keys = [dataset.get_partition_keys(hive.parse(path.as_posix())) for path in below]
    columns = {name: pa.array([own.get(name) for own in keys], pa.string()) for name in names}
    for name, texts in columns.items():
        with suppress(pa.ArrowInvalid):
            numbers = texts.cast(pa.int64())
            columns[name] = numbers if numbers.cast(pa.string()).equals(texts) else texts
    return [{name: cells[at] for name, cells in columns.items()} for at in range(len(paths))]


def _common_schema(paths: list[Path], schemas: list[pa.Schema]) -> pa.Schema:
    """Whole numbers in one file and fractions in another become fractions, and so on."""
    every = [set(schema.names) - {UNNAMED_INDEX} for schema in schemas]
    common = set.intersection(*every)  # named last, where a long list is cut short
    _check_alike(paths, [f"the columns {list_names(sorted(own - common) + sorted(common))}" for own in every])
    unified = pa.schema([])
    for path, schema in zip(paths, schemas, strict=True):
        try:
            unified = pa.unify_schemas([unified, schema], promote_options="permissive")
        except pa.ArrowException as error:
            raise ValueError(f"{path}: its types differ from the shards before it: {error}") from None
    return unified


def _check_alike(paths: list[Path], descriptions: list[str]) -> None:
    usual = Counter(descriptions).most_common(1)[0][0]
    if odd := [at for at, description in enumerate(descriptions) if description != usual]:
        message = (
            f"{paths[odd[0]]} has {descriptions[odd[0]]}, but {paths[descriptions.index(usual)]} has {usual}"
        )
        others = list_names([str(paths[at]) for at in odd[1:]], 5)
        raise ValueError(f"{message} (also unlike it: {others})" if odd[1:] else message)


@contextmanager
def _parquet_file(path: Path) -> Iterator[Any]:
    """It decodes a batch at a time, where a scan of ``pyarrow.dataset`` holds whole row groups."""
    from pyarrow.parquet import ParquetFile

    path.stat()  # a missing file is not a damaged one
    with damage_reported("Parquet"), ParquetFile(path, buffer_size=1 << 20, pre_buffer=False) as reader:
        yield reader


def _parquet_batches(file: Shard, schema: pa.Schema, start: int, stop: int, size: int) -> Iterator[pa.Table]:
    """The file's rows from ``start`` to ``stop``, with the columns and types of ``schema``."""
    for first, batch in _stored_batches(file, schema.names, start, stop, size):
        columns = dict(zip(batch.schema.names, batch.columns, strict=True))
        for name, cells in file.implied.items():
            if isinstance(cells, range):
                columns[name] = pa.array(cells.start + cells.step * np.arange(first, first + len(batch)))
            else:
                columns[name] = pa.repeat(cells, len(batch))
        cast = [columns.get(field.name, pa.nulls(len(batch))).cast(field.type) for field in schema]
        yield pa.table(cast, schema=schema)


def _stored_batches(file: Shard, names: list[str], start: int, stop: int, size: int) -> Iterator[Any]:
    group = int(np.searchsorted(file.cuts, start, "right")) - 1
    row = file.cuts[group]
    with _parquet_file(file.path) as reader:
        stored = [name for name in names if name in reader.schema_arrow.names] or reader.schema_arrow.names[
            :1
        ]
        for batch in reader.iter_batches(size, range(group, len(file.cuts) - 1), stored, use_threads=False):
            if row + len(batch) > start:
                yield max(row, start), batch[max(start - row, 0) : stop - row]
            if (row := row + len(batch)) >= stop:
                return
        raise ValueError("it was changed during the run")
