"""A table with its new columns, as the writers see it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from cluprop.io.cells import as_list, text_of
from cluprop.io.table import Table

EXACT_INTEGERS = 10**15  # a spreadsheet keeps 15 digits
# A unit, a code such as 007 or +4420, or more digits than a number keeps.
_MORE_THAN_A_NUMBER = re.compile(r"[^-+.,eE\d\s]|^[0+]\d+$|^-?\d{16,}$", re.MULTILINE)
_BATCH_ROWS = 1000  # as Python values, a column of vectors takes ten times its room


@dataclass(frozen=True)
class Result:
    """Of a matrix, only the columns that name its rows are written."""

    table: Table
    added: dict[str, list[Any]]

    @property
    def names(self) -> list[str]:
        """A distinct name for each column. The file's own, in ``table.header``, may be empty or repeated."""
        return [*self.table.written, *self.added]

    def rows(self, columns: list[Any] | None = None) -> Iterator[tuple[Any, ...]]:
        """Each row's cells as the file had them, or those of ``columns``, and then the new ones."""
        columns = [*(self.table.written.values() if columns is None else columns), *self.added.values()]
        for start in range(0, len(self.table), _BATCH_ROWS):
            batch = (cells[start : start + _BATCH_ROWS] for cells in columns)
            yield from zip(*map(as_list, batch), strict=True)

    def typed(self, name: str) -> Any:
        """A column for a format that has types: text becomes numbers, but only where nothing is lost."""
        table, written = self.table, self.table.written[name]
        is_text = (
            written.dtype.kind in "OU" if isinstance(written, np.ndarray) else "string" in str(written.type)
        )
        if not (is_text and isinstance(table.data, pd.DataFrame) and table.data[name].dtype.kind in "iuf"):
            return written
        values, cells = table.data[name].to_numpy(), as_list(written)
        present = ~np.isnan(values)
        if not present.any() or _MORE_THAN_A_NUMBER.search("\n".join(map(text_of, compress(cells, present)))):
            return written
        is_whole = np.all(np.abs(values[present]) < EXACT_INTEGERS) and np.all(values[present] % 1 == 0)
        return np.where(present, np.nan_to_num(values).astype(np.int64) if is_whole else values, None)

    def typed_rows(self) -> Iterator[tuple[Any, ...]]:
        return self.rows(list(map(self.typed, self.table.written)))
