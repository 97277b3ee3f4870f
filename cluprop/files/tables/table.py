"""A table: named columns over the data rows of a grid."""

import re
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from cluprop.files.options import ReadOptions
from cluprop.files.tables.cells import quoted, text_of
from cluprop.files.tables.column import Column, read_columns
from cluprop.files.tables.grid import Grid
from cluprop.files.tables.layout import TOTAL, Layout, find_layout

_BY_CHANCE = 1e-4
_FLAGS = re.compile(r"^:.*|(?<=\d) +[a-z]+$")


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

    def written(self, columns: Iterable[int]) -> list[list[Any]]:
        """The cells of some columns, as the file has them."""
        return self.grid.written(self.layout.rows, [self.positions[at] for at in columns])


def read_table(grid: Grid, options: ReadOptions, trim: bool = True) -> Table:
    """The table in a grid of text or spreadsheet cells. ``trim`` looks for units, totals and footnotes."""
    layout = find_layout(grid, options, trim)
    cells = grid.columns(layout.rows, len(layout.names), options.decimal)
    if grid.delimiter and "\\" in layout.names[0] and "," in layout.names[0]:
        layout, cells = _without_eurostat_flags(layout, cells)
    table = build_table(grid, layout, cells, options)
    if trim and options.rows is None:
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
    entries = [
        (entry, at)
        for column, at in zip(columns, positions, strict=True)
        for entry in replace(column, named=bool(layout.names[at]), declared=layout.declared.get(at)).entries()
    ]
    return Table(grid, layout, [entry for entry, _ in entries], [at for _, at in entries])


def _without_eurostat_flags(layout: Layout, cells: list) -> tuple[Layout, list]:
    """Eurostat's tables begin like ``unit,geo\\time``, put letters after a figure, and a colon for none."""
    bare = [
        column if isinstance(column, np.ndarray) else [_FLAGS.sub("", text_of(cell)) for cell in column]
        for column in cells[1:]
    ]
    note = "read as Eurostat's: flags such as the p of '10.2 p' were passed over, and ':' is missing"
    return replace(layout, notes=[*layout.notes, note]), [cells[0], *bare]


def _without_unlabelled_total(table: Table) -> Table:
    """A last row that is the sum or the mean of the others is no data, in whatever language it says so."""
    count = len(table.layout.rows) - 1
    filled = [
        column.values for column in table.columns if column.is_numeric and np.isfinite(column.values[-1])
    ]
    if count < 4:
        return table
    chances = [chance for chance in map(_chance_of_its_mean, filled) if chance < 1]
    if sum(map(_ends_in_its_sum, filled)) > len(filled) / 2:
        summary = "sum"
    elif len(chances) > len(filled) / 2 and np.prod(chances) < _BY_CHANCE:
        summary = "mean"
    else:
        return table
    note = f"not data (see --rows): {table.place(count)}, the {summary} of the rows above it"
    layout = replace(table.layout, rows=table.layout.rows[:-1], notes=[*table.layout.notes, note])
    return replace(table, layout=layout, columns=[column.head(count) for column in table.columns])


def _chance_of_its_mean(values: np.ndarray) -> float:
    """How likely data is to end as near its mean as this does; 1 unless it ends in the mean, rounded."""
    rest, last = values[:-1][np.isfinite(values[:-1])], values[-1]
    if len(rest) < 4 or not rest.std():
        return 1
    decimals = next((places for places in range(9) if round(last, places) == last), 9)
    rounding = 0.51 * 10.0**-decimals
    alike = np.mean(np.abs(rest - last) <= rounding)  # counts and codes often equal their mean
    return min(1, max(alike, rounding / rest.std())) if abs(rest.mean() - last) <= rounding else 1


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
