"""A table with its clusters, as the writers see it: a header and the rows of data."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from typing import Any

import numpy as np

from cluprop.files.cells import text_of
from cluprop.files.column import Column
from cluprop.files.table import Table

_EXACT_INTEGERS = 10**15  # a spreadsheet keeps 15 digits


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
        """Each column, and whether it is numbers: text becomes numbers only where no digit is lost."""
        *written, clusters = map(list, zip(*self.rows(), strict=True))
        return [*map(_typed, written, self._columns.values()), (clusters, True)]


def _typed(cells: list[Any], column: Column) -> tuple[list[Any], bool]:
    if column.words or not column.is_numeric:
        return cells, False
    present = np.isfinite(column.values)
    whole = bool(np.all(column.values[present] % 1 == 0))
    if any(isinstance(cell, list) or _is_code(text_of(cell)) for cell in cells):
        return cells, False
    kind = int if whole and np.all(np.abs(column.values[present]) < _EXACT_INTEGERS) else float
    return [
        kind(value) if ok else None for value, ok in zip(column.values.tolist(), present, strict=True)
    ], True


def _is_code(text: str) -> bool:
    """007, +4420, or more digits than a number keeps."""
    return text.lstrip("+").isdecimal() and len(text) > 1 and (text[0] in "0+" or len(text) > 15)
