"""A table with its clusters, as the writers see it: a header and the rows of data."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import compress, count
from typing import Any

import numpy as np

from cluprop.files.tables.cells import text_of
from cluprop.files.tables.column import Column
from cluprop.files.tables.table import Table

_EXACT_INTEGERS = 10**15  # a spreadsheet keeps 15 digits
# A unit, a code such as 007 or +4420, or more digits than a number keeps.
_MORE_THAN_A_NUMBER = re.compile(r"[^-+.,eE\d\s]|^[0+]\d+$|^-?\d{16,}$", re.MULTILINE)


@dataclass(frozen=True)
class Result:
    """``table`` is None for a bare matrix, of which only the clusters are written."""

    table: Table | None
    clusters: np.ndarray

    @cached_property
    def name(self) -> str:
        """``cluster``, unless the table has such a column already."""
        taken = {column.name.casefold() for column in self.table.columns} if self.table else set()
        names = ("cluster" if number == 1 else f"cluster_{number}" for number in count(1))
        return next(name for name in names if name not in taken)

    @cached_property
    def _columns(self) -> dict[int, Column]:
        return dict(zip(self.table.positions, self.table.columns, strict=True)) if self.table else {}

    def header(self) -> list[str]:
        if self.table is None:
            return [self.name]
        layout = self.table.layout
        unnamed = not any(layout.names)
        return [column.name if unnamed else layout.names[at] for at, column in self._columns.items()] + [
            self.name
        ]

    def rows(self) -> Iterator[list[Any]]:
        """Each row's cells as the file had them, and its cluster."""
        if self.table is None:
            yield from ([cluster] for cluster in self.clusters.tolist())
            return
        grid, layout = self.table.grid, self.table.layout
        width = len(layout.names)
        for row, cluster in zip(layout.rows, self.clusters.tolist(), strict=True):
            cells = grid.padded(row, width)
            yield [*(cells if len(self._columns) == width else (cells[at] for at in self._columns)), cluster]

    def typed_columns(self) -> list[tuple[list[Any], bool]]:
        """Each column, and whether it is numbers: text becomes numbers only where nothing is lost."""
        *written, clusters = map(list, zip(*self.rows(), strict=True))
        return [*map(_typed, written, self._columns.values()), (clusters, True)]


def _typed(cells: list[Any], column: Column) -> tuple[list[Any], bool]:
    present = ~np.isnan(column.values)
    if column.words or not column.is_numeric:
        return cells, False
    written = "\n".join(map(text_of, compress(cells, present)))
    if _MORE_THAN_A_NUMBER.search(written) or (column.ambiguous is not None and "," in written):
        return cells, False
    values = column.values[present]
    whole = np.all(np.abs(values) < _EXACT_INTEGERS) and np.all(values % 1 == 0)
    numbers = iter((values.astype(np.int64) if whole else values).tolist())
    return [next(numbers) if is_present else None for is_present in present.tolist()], True
