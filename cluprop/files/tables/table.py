"""A table: named columns over the data rows of a grid."""

import warnings
from dataclasses import dataclass, replace

import numpy as np

from cluprop.files.options import ReadOptions
from cluprop.files.tables.cells import quoted, text_of
from cluprop.files.tables.column import Column, read_columns
from cluprop.files.tables.grid import Grid
from cluprop.files.tables.layout import TOTAL, Layout, find_layout


@dataclass(frozen=True)
class Table:
    """``columns`` leaves out those with neither a name nor a cell; ``positions`` says where the rest are."""

    grid: Grid
    layout: Layout
    columns: list[Column]
    positions: list[int]

    def place(self, row: int) -> str:
        """What an editor calls a row of data."""
        return self.grid.place(self.layout.rows[row])


def read_table(grid: Grid, options: ReadOptions) -> Table:
    """The table in a grid of text or spreadsheet cells."""
    layout = find_layout(grid, options)
    cells = grid.columns(layout.rows, len(layout.names), options.decimal)
    table = build_table(grid, layout, cells, options)
    if options.rows is None:
        table = _without_unlabelled_total(table)
        _warn_of_subtotals(table)
    return table


def build_table(grid: Grid, layout: Layout, cells: list, options: ReadOptions) -> Table:
    """The table whose columns hold ``cells``. Those without a name are called column1, column2 and so on."""
    positions = [
        at
        for at, name in enumerate(layout.names)
        if name or isinstance(cells[at], np.ndarray) or any(map(text_of, cells[at]))
    ]
    names = [layout.names[at] or f"column{number}" for number, at in enumerate(positions, 1)]
    columns = read_columns(names, [cells[at] for at in positions], options)
    columns = [
        replace(column, named=bool(layout.names[at])) for column, at in zip(columns, positions, strict=True)
    ]
    return Table(grid, layout, columns, positions)


def _without_unlabelled_total(table: Table) -> Table:
    """A last row that is the sum of the others is a total, in whatever language it says so."""
    count = len(table.layout.rows) - 1
    filled = [
        column.values for column in table.columns if column.is_numeric and np.isfinite(column.values[-1])
    ]
    if count < 4 or sum(map(_ends_in_its_sum, filled)) <= len(filled) / 2:
        return table
    note = f"not data (see --rows): {table.place(count)}, the sum of the rows above it"
    layout = replace(table.layout, rows=table.layout.rows[:-1], notes=[*table.layout.notes, note])
    return replace(table, layout=layout, columns=[column.head(count) for column in table.columns])


def _ends_in_its_sum(values: np.ndarray) -> bool:
    rest, last = values[:-1][np.isfinite(values[:-1])], values[-1]
    if np.count_nonzero(rest) < 4 or last == 0:
        return False
    # Cells are often shown rounded. That is allowed for only where chance cannot explain the match.
    tolerance = 1e-2 if abs(last) > 3 * np.abs(rest).max() else 1e-6
    return bool(abs(rest.sum() - last) <= tolerance * abs(last))


def _warn_of_subtotals(table: Table) -> None:
    for column in table.columns[:3]:
        texts = [] if column.is_numeric else list(map(text_of, column.cells))
        suspects = (
            text for text in dict.fromkeys(texts) if TOTAL.fullmatch(text) or text.startswith("Total ")
        )
        total = next(suspects, None)
        if total and texts.count(total) <= len(texts) / 4:  # any more, and it is a category
            warnings.warn(
                f"{table.place(texts.index(total))} says {quoted(total)} but was clustered; "
                "if such rows are not data, leave them out with --rows",
                stacklevel=2,
            )
            return
