"""Rows of cells, before anyone knows which is the header and which are data."""

from collections.abc import Sequence
from typing import Any

import numpy as np


class Grid:
    """The rows of a sheet that are not empty. ``numbers`` holds what an editor calls each."""

    row_word = "row"
    delimiter: str | None = None

    def __init__(self, rows: Any, numbers: np.ndarray) -> None:
        self.rows = rows  # here an array of objects, with None for an empty cell
        self.numbers = numbers
        self.is_comment = np.zeros(len(numbers), bool)

    def __len__(self) -> int:
        return len(self.numbers)

    def cells(self, row: int) -> list[Any]:
        return list(self.rows[row])

    def record(self, row: int) -> str:
        """The row as a text file has it. A sheet has no such thing."""
        return ""

    def padded(self, row: int, width: int) -> list[Any]:
        cells = self.cells(row)
        return cells[:width] + [None] * (width - len(cells))

    def column(self, rows: np.ndarray, at: int) -> Any:
        return self.rows[rows, at]

    def check_widths(self, rows: np.ndarray, width: int) -> list[str]:
        """Refuse rows whose cells may have slipped into the wrong columns, and give notes on short ones."""
        return []

    def place(self, row: int) -> str:
        return f"{self.row_word} {self.numbers[row]}"


def spread(items: Sequence[Any] | np.ndarray, wanted: int) -> list[Any]:
    """About ``wanted`` items, evenly spaced."""
    return list(items[:: max(1, len(items) // wanted)])
