"""Tables that declare their columns' names, and so need no guess about their layout."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from cluprop.files.formats.source import Source, damage_reported
from cluprop.files.limits import check_shape, check_unpacked
from cluprop.files.options import ReadOptions
from cluprop.files.tables.grid import Grid
from cluprop.files.tables.layout import Layout
from cluprop.files.tables.roles import CATEGORIES
from cluprop.files.tables.table import Table, build_table
from cluprop.runtime.extras import import_extra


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
    def __init__(self, arrow: Any) -> None:
        super().__init__(arrow.columns)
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
    """A column of equally long lists of numbers, such as embeddings, counts as that many columns."""
    parquet = import_extra("pyarrow.parquet", "parquet")
    with source.open() as stream:
        with damage_reported("Parquet"):
            reader = parquet.ParquetFile(stream)
        metadata = reader.metadata
        groups = [metadata.row_group(at) for at in range(metadata.num_row_groups)]
        check_unpacked(sum(group.total_byte_size for group in groups), source.size)
        check_shape(metadata.num_rows, metadata.num_columns, bytes_per_cell=24)
        with damage_reported("Parquet"):
            arrow = reader.read()
    factors = {at: CATEGORIES for at, kind in enumerate(arrow.schema.types) if hasattr(kind, "index_type")}
    cells = list(map(_arrow_cells, arrow.columns))
    return _table(ParquetGrid(arrow), arrow.column_names, cells, options, factors)


def read_records(records: np.ndarray, options: ReadOptions) -> Table:
    """A structured array."""
    names = list(records.dtype.names or ())
    check_shape(len(records), len(names), bytes_per_cell=80)
    fields = [
        records[name].astype(str) if records[name].dtype.kind == "S" else records[name] for name in names
    ]
    cells = [field if field.dtype.kind in "iuf" and field.ndim <= 2 else field.tolist() for field in fields]
    return named_table(names, cells, options)


def _table(
    grid: Grid, names: list[str], cells: list[Any], options: ReadOptions, declared: dict[int, str]
) -> Table:
    if not len(grid) or not cells:
        raise ValueError("the file has no rows of data")
    table = build_table(grid, Layout(None, names, list(range(len(grid))), []), cells, options)
    columns = [
        replace(column, declared=declared.get(at))
        for column, at in zip(table.columns, table.positions, strict=True)
    ]
    return replace(table, columns=columns)


def _arrow_cells(column: Any) -> Any:
    arrow = import_extra("pyarrow", "parquet")

    def is_number(kind: Any) -> bool:
        return arrow.types.is_integer(kind) or arrow.types.is_floating(kind)

    kind = column.type
    if is_number(kind):
        return column.to_numpy()
    if isinstance(kind, arrow.ListType | arrow.LargeListType | arrow.FixedSizeListType):
        lists = column.combine_chunks()
        lengths = lists.value_lengths().drop_null().unique().to_pylist()
        if is_number(kind.value_type) and len(lengths) == 1:
            check_shape(len(lists), lengths[0], bytes_per_cell=24)
            values = np.full((len(lists), lengths[0]), np.nan)
            present = lists.is_valid().to_numpy(zero_copy_only=False)
            values[present] = (
                lists.flatten().to_numpy(zero_copy_only=False).reshape(present.sum(), lengths[0])
            )
            return values
    return _python_values(column)


def _python_values(column: Any) -> list[Any]:
    if not hasattr(column, "to_pylist"):
        return column.tolist() if isinstance(column, np.ndarray) else list(column)
    try:
        return column.to_pylist()
    except (ValueError, OverflowError):  # nanoseconds, without pandas
        return column.cast("string").to_pylist()
