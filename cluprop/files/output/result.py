"""A table with its clusters, as the writers see it: a header and the rows of data."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import compress, count
from typing import Any

import numpy as np

from cluprop.files.dataset import Dataset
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
    scores: dict[str, np.ndarray] = field(default_factory=dict)
    dataset: Dataset | None = None  # for a format that holds the clustered numbers

    @cached_property
    def name(self) -> str:
        """``cluster``, unless the table has such a column already."""
        return free_name(column.name for column in (self.table.columns if self.table else ()))

    @cached_property
    def added(self) -> dict[str, list[Any]]:
        """The new columns. A row that was skipped has no score."""
        scores = {
            f"{self.name}_{name}": [None if math.isnan(value) else float(f"{value:.6g}") for value in values]
            for name, values in self.scores.items()
        }
        return {self.name: self.clusters.tolist(), **scores}

    @cached_property
    def _columns(self) -> dict[int, Column]:
        return dict(zip(self.table.positions, self.table.columns, strict=True)) if self.table else {}

    def header(self) -> list[str]:
        names = self.table.layout.names if self.table else []
        own = [names[at] if any(names) else column.source for at, column in self._columns.items()]
        return [*own, *self.added]

    def rows(self) -> Iterator[list[Any]]:
        """Each row's cells as the file had them, and the new ones."""
        added = zip(*self.added.values(), strict=True)
        if self.table is None:
            yield from map(list, added)
            return
        grid, layout = self.table.grid, self.table.layout
        width = len(layout.names)
        for row, new in zip(layout.rows, added, strict=True):
            cells = grid.padded(row, width)
            yield [*(cells if len(self._columns) == width else (cells[at] for at in self._columns)), *new]

    def typed_columns(self) -> list[tuple[list[Any], bool]]:
        """Each column, and whether it is numbers: text becomes numbers only where nothing is lost."""
        written = map(list, zip(*self.rows(), strict=True))
        return [*map(_typed, written, self._columns.values()), *((new, True) for new in self.added.values())]


def free_name(names: Iterable[str]) -> str:
    taken = {name.casefold() for name in names}
    candidates = ("cluster" if number == 1 else f"cluster_{number}" for number in count(1))
    return next(name for name in candidates if name not in taken)


def _typed(cells: list[Any], column: Column) -> tuple[list[Any], bool]:
    present = ~np.isnan(column.values)
    if column.vector or column.words or not column.is_numeric:
        return cells, False
    written = "\n".join(map(text_of, compress(cells, present)))
    if _MORE_THAN_A_NUMBER.search(written) or (column.ambiguous is not None and "," in written):
        return cells, False
    values = column.values[present]
    whole = np.all(np.abs(values) < _EXACT_INTEGERS) and np.all(values % 1 == 0)
    numbers = iter((values.astype(np.int64) if whole else values).tolist())
    return [next(numbers) if is_present else None for is_present in present.tolist()], True
