"""Tables that declare their columns' names and types: Parquet, and NumPy's structured arrays."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from cluprop.extras import import_extra
from cluprop.files.formats.source import Source, damage_reported
from cluprop.files.limits import check_shape, check_unpacked
from cluprop.files.options import ReadOptions
from cluprop.files.tables.column import Column
from cluprop.files.tables.grid import Grid
from cluprop.files.tables.layout import Layout
from cluprop.files.tables.table import Table, build_table


class ParquetGrid(Grid):
    def __init__(self, arrow: Any) -> None:
        self.arrow = arrow
        self.numbers = range(1, arrow.num_rows + 1)

    @cached_property
    def rows(self) -> list[tuple[Any, ...]]:  # type: ignore[override]
        """Python values, which only a writer of another format needs."""
        check_shape(self.arrow.num_rows, self.arrow.num_columns, bytes_per_cell=48)
        return list(zip(*map(_python_values, self.arrow.columns), strict=True))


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
    return _table(ParquetGrid(arrow), arrow.column_names, list(map(_arrow_cells, arrow.columns)), options)


def read_records(records: np.ndarray, options: ReadOptions) -> Table:
    """A structured array."""
    names = list(records.dtype.names or ())
    check_shape(len(records), len(names), bytes_per_cell=80)
    fields = [
        records[name].astype(str) if records[name].dtype.kind == "S" else records[name] for name in names
    ]
    rows = list(zip(*(field.tolist() for field in fields), strict=True))
    cells = [field if field.dtype.kind in "iuf" and field.ndim <= 2 else field.tolist() for field in fields]
    return _table(Grid(rows, range(1, len(rows) + 1)), names, cells, options)


def _table(grid: Grid, names: list[str], cells: list[Any], options: ReadOptions) -> Table:
    if not len(grid):
        raise ValueError("the file has no rows of data")
    table = build_table(grid, Layout(None, names, list(range(len(grid))), []), cells, options)
    parts = [
        (part, position)
        for column, position in zip(table.columns, table.positions, strict=True)
        for part in _scalar_columns(column)
    ]
    return replace(table, columns=[part for part, _ in parts], positions=[position for _, position in parts])


def _scalar_columns(column: Column) -> list[Column]:
    if column.values.ndim == 1:
        return [column]
    return [Column(f"{column.name}[{at}]", values, values) for at, values in enumerate(column.values.T)]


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
    try:
        return column.to_pylist()
    except (ValueError, OverflowError):  # nanoseconds, without pandas
        return column.cast("string").to_pylist()
