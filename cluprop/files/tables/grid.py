"""Rows of cells, before anyone knows which is the header and which are data."""

from collections.abc import Callable, Iterable, Sequence
from itertools import compress, count, filterfalse, repeat
from typing import Any

from cluprop.files.limits import check_shape

_BYTES_PER_OBJECT = 80


class Grid:
    """The rows of a file that are not empty. ``numbers`` holds what an editor would call each."""

    row_word = "row"
    delimiter: str | None = None

    def __init__(self, rows: Sequence[Any], numbers: Sequence[int]) -> None:
        self.rows = rows
        self.numbers = numbers

    def __len__(self) -> int:
        return len(self.numbers)

    def cells(self, row: int) -> list[Any]:
        return list(self.rows[row])

    def padded(self, row: int, width: int) -> list[Any]:
        cells = self.cells(row)
        return cells[:width] + [None] * (width - len(cells))

    def place(self, row: int) -> str:
        return f"{self.row_word} {self.numbers[row]}"

    def empty_between(self, first: int, last: int) -> int:
        """How many empty rows the file has between two rows of the grid."""
        return self.numbers[last] - self.numbers[first] - (last - first)

    def is_comment(self, row: int) -> bool:
        return False

    def uncommented(self) -> list[int]:
        return list(range(len(self)))

    def columns(self, rows: Sequence[int], width: int, decimal: str | None) -> list[Any]:
        """The first ``width`` columns of ``rows``, each a sequence of cells or an array of numbers."""
        check_shape(len(rows), width, _BYTES_PER_OBJECT)
        return list(zip(*(self.padded(row, width) for row in rows), strict=True))

    def written(self, rows: Sequence[int], positions: list[int]) -> list[list[Any]]:
        """Some columns of ``rows``, with their cells as the file has them."""
        width = max(positions, default=0) + 1
        picked = ([cells[at] for at in positions] for cells in (self.padded(row, width) for row in rows))
        return list(map(list, zip(*picked, strict=True))) if positions else []


def where(test: Callable[..., Any], items: Iterable[Any], *arguments: Any) -> list[int]:
    """The positions of the items that pass a built-in ``test``, several times faster than by a loop."""
    return list(compress(count(), map(test, items, *map(repeat, arguments))))


def without(items: Iterable[int], unwanted: Iterable[int]) -> list[int]:
    return list(filterfalse(set(unwanted).__contains__, items))


def spread(items: Sequence[Any], wanted: int) -> list[Any]:
    """About ``wanted`` items, evenly spaced."""
    return list(items[:: max(1, len(items) // wanted)])
