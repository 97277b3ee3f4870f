"""Tables that declare their columns' names, and so need no guess about their layout."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from cluprop.files.formats.archives import as_text
from cluprop.files.formats.source import Source, damage_reported
from cluprop.files.limits import check_shape, check_unpacked
from cluprop.files.options import ReadOptions
from cluprop.files.tables.column import CATEGORIES, INDEX
from cluprop.files.tables.grid import Grid
from cluprop.files.tables.layout import Layout
from cluprop.files.tables.table import Table, build_table
from cluprop.runtime.extras import import_extra

_BATCH_ROWS = 4096


class ColumnGrid(Grid):
    """Stored by column. Rows of Python values are made only for a writer."""

    def __init__(self, stored: list[Any], lines: Sequence[int] | None = None) -> None:
        self.stored = stored
        self.numbers = lines or range(1, len(stored[0]) + 1 if stored else 0)
        self.row_word = "line" if lines else "row"

    @cached_property
    def rows(self) -> list[tuple[Any, ...]]:  # type: ignore[override]
        check_shape(len(self), len(self.stored), bytes_per_cell=48)
        return list(zip(*map(_python_values, self.stored), strict=True))

    def written(self, rows: list[int], positions: list[int]) -> list[list[Any]]:
        return [_python_values(self.stored[at]) for at in positions]


class ParquetGrid(ColumnGrid):
    def __init__(self, arrow: Any, more: list[Any]) -> None:
        super().__init__([*arrow.columns, *more])
        self.arrow = arrow


def named_table(
    names: list[str],
    columns: list[Any],
    options: ReadOptions,
    *,
    lines: Sequence[int] | None = None,
    declared: dict[int, str] | None = None,
) -> Table:
    """``lines`` says where each row stands in a text file; ``declared``, what a column is if no measure."""
    return _table(ColumnGrid(columns, lines), names, columns, options, declared or {})


def read_parquet(source: Source, options: ReadOptions) -> Table:
    parquet = import_extra("pyarrow.parquet", "parquet")
    with source.open() as stream:
        with damage_reported("Parquet"):
            reader = parquet.ParquetFile(stream)
        metadata = reader.metadata
        groups = [metadata.row_group(at) for at in range(metadata.num_row_groups)]
        check_unpacked(sum(group.total_byte_size for group in groups), source.size)
        check_shape(metadata.num_rows, metadata.num_columns, bytes_per_cell=24)
        with damage_reported("Parquet"):
            # In batches, as decoding lists takes several times their size.
            arrow = import_extra("pyarrow", "parquet").Table.from_batches(
                reader.iter_batches(_BATCH_ROWS), reader.schema_arrow
            )
    declared = {at: CATEGORIES for at, kind in enumerate(arrow.schema.types) if hasattr(kind, "index_type")}
    names, ranges = arrow.column_names, []
    for index in (arrow.schema.pandas_metadata or {}).get("index_columns", []):
        is_range = isinstance(index, dict) and index["name"] is not None  # of which only the ends are stored
        if is_range and len(steps := range(index["start"], index["stop"], index["step"])) == len(arrow):
            index, ranges = str(index["name"]), [np.array(steps)]
            names.append(index)
        declared |= {names.index(index): INDEX} if index in names else {}
    return _table(
        ParquetGrid(arrow, ranges), names, [*map(_arrow_cells, arrow.columns), *ranges], options, declared
    )


def read_records(records: np.ndarray, options: ReadOptions) -> Table:
    """A structured array."""
    names = list(records.dtype.names or ())
    check_shape(len(records), len(names), bytes_per_cell=80)
    cells = [as_text(records[name]) if records[name].ndim <= 2 else list(records[name]) for name in names]
    return named_table(names, cells, options)


def _table(
    grid: Grid, names: list[str], cells: list[Any], options: ReadOptions, declared: dict[int, str]
) -> Table:
    if not len(grid) or not cells:
        raise ValueError("the file has no rows of data")
    return build_table(grid, Layout(None, names, range(len(grid)), [], declared), cells, options)


def _arrow_cells(column: Any) -> Any:
    arrow = import_extra("pyarrow", "parquet")

    def is_number(kind: Any) -> bool:
        return arrow.types.is_integer(kind) or arrow.types.is_floating(kind)

    kind = column.type
    if is_number(kind):
        return column.to_numpy()
    if hasattr(kind, "storage_type") and hasattr(kind, "shape"):  # a tensor
        return _arrow_cells(arrow.chunked_array([chunk.storage for chunk in column.chunks]))
    if not isinstance(kind, arrow.ListType | arrow.LargeListType | arrow.FixedSizeListType):
        return _python_values(column)
    lengths = {length for chunk in column.chunks for length in chunk.value_lengths().unique().to_pylist()}
    if is_number(kind.value_type) and len(lengths) == 1 and all(lengths):
        check_shape(len(column), max(lengths), bytes_per_cell=8)
        entries = [chunk.flatten().to_numpy(zero_copy_only=False) for chunk in column.chunks]
        return np.concatenate(entries).reshape(len(column), -1)
    return _python_values(column)


def _python_values(column: Any) -> list[Any]:
    if not hasattr(column, "to_pylist"):
        return column.tolist() if isinstance(column, np.ndarray) else list(column)
    try:
        return column.to_pylist()
    except (ValueError, OverflowError):  # nanoseconds, without pandas
        return column.cast("string").to_pylist()
