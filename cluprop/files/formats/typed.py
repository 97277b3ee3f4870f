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
from cluprop.runtime.memory import require_memory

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

    def written(self, rows: Sequence[int], positions: list[int]) -> list[list[Any]]:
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
    pyarrow, parquet = (import_extra(name, "parquet") for name in ("pyarrow", "pyarrow.parquet"))
    with source.open() as stream:
        with damage_reported("Parquet"):
            reader = parquet.ParquetFile(stream, buffer_size=2**20, pre_buffer=False)
        metadata = reader.metadata
        groups = [metadata.row_group(at) for at in range(metadata.num_row_groups)]
        check_unpacked(sum(group.total_byte_size for group in groups), source.size)
        check_shape(metadata.num_rows, metadata.num_columns, bytes_per_cell=24)
        cells = sum(group.column(at).num_values for group in groups for at in range(group.num_columns))
        require_memory(8 * cells, f"reading {cells:,} values")
        with damage_reported("Parquet"):
            # Decoding lists takes several times their size, so it goes in batches.
            batches = reader.iter_batches(_BATCH_ROWS, use_threads=False)
            arrow = pyarrow.Table.from_batches(batches, reader.schema_arrow).combine_chunks()
    pyarrow.default_memory_pool().release_unused()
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
    lists = column.chunk(0) if column.num_chunks == 1 else None
    lists = lists.storage if lists is not None and hasattr(kind, "shape") else lists  # of a tensor
    if isinstance(lists, arrow.ListArray | arrow.LargeListArray | arrow.FixedSizeListArray):
        lengths = lists.value_lengths().unique().to_pylist()
        if is_number(lists.type.value_type) and len(lengths) == 1 and lengths[0]:
            return lists.flatten().to_numpy(zero_copy_only=False).reshape(len(lists), -1)
        if any(lengths) and arrow.types.is_floating(lists.type.value_type):  # some are missing, or ragged
            return lists.to_numpy(zero_copy_only=False)
    return _python_values(column)


def _python_values(column: Any) -> list[Any]:
    if not hasattr(column, "to_pylist"):
        return column.tolist() if isinstance(column, np.ndarray) else list(column)
    try:
        return column.to_pylist()
    except (ValueError, OverflowError):  # nanoseconds, without pandas
        return column.cast("string").to_pylist()
