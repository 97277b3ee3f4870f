"""What a row of data looks like in a grid, and how other rows differ from it."""

import re
from collections import Counter
from typing import Any

from cluprop.files.limits import MAX_COLUMNS, check_columns
from cluprop.files.tables.cells import CURRENCIES, UNITS, read_number, text_of
from cluprop.files.tables.grid import Grid, spread

_UNIT = re.compile(
    rf"[\[(].*[\])]|(?:in )?(?:%|{CURRENCIES}|{UNITS})(?: ?/.+)?|units?|count|percent|a\.u\."
    r"|(?:centi|milli|kilo)?(?:met(?:er|re)s|grams|seconds)|degrees|minutes|dollars|euros"
)


class Profile:
    """The usual width and the columns of numbers, learnt from a sample of ``rows``."""

    def __init__(self, grid: Grid, rows: list[int], missing: frozenset[str]) -> None:
        self.grid = grid
        self.missing = missing
        widest = max(len(grid.cells(row)) for row in spread(rows, 3))
        check_columns(widest, MAX_COLUMNS)
        sample = {row: grid.cells(row) for row in spread(rows, max(8, min(200, 20_000 // widest)))}
        numbers = {row: [at for at, cell in enumerate(sample[row]) if read_number(cell)] for row in sample}
        self.sample = {row: cells for row, cells in sample.items() if numbers[row]} or sample
        self.width = Counter(map(len, reversed(self.sample.values()))).most_common(1)[0][0]
        counts = Counter(at for found in numbers.values() for at in found if at < self.width)
        self.numeric = [
            at
            for at, count in sorted(counts.items())
            if count > sum(at < len(cells) and self.is_word(cells[at]) for cells in self.sample.values())
        ]
        self._usually_filled = max(map(self.filled, list(self.sample)[-3:]))

    def is_word(self, cell: Any) -> bool:
        return text_of(cell).lower() not in self.missing and not read_number(cell)

    def in_number_columns(self, row: int) -> list[Any]:
        cells = self.grid.padded(row, self.width)
        return [cells[at] for at in self.numeric]

    def numbers(self, row: int) -> int:
        """How many of the number columns hold a number in this row."""
        return sum(read_number(cell) is not None for cell in self.in_number_columns(row))

    def words(self, row: int) -> list[str]:
        """The words that this row has where numbers belong."""
        return [text_of(cell) for cell in self.in_number_columns(row) if self.is_word(cell)]

    def filled(self, row: int) -> int:
        return sum(bool(text_of(cell)) for cell in self.grid.padded(row, self.width))

    def is_sparse(self, row: int) -> bool:
        return self.filled(row) <= self._usually_filled / 2

    def is_data(self, row: int) -> bool:
        return self.numbers(row) > len(self.numeric) / 2 and not self.words(row) and not self.is_sparse(row)

    def is_rule(self, row: int) -> bool:
        """A line drawn with dashes."""
        return all(re.fullmatch(r"[-=:+ ]{3,}|", text_of(cell)) for cell in self.grid.cells(row))

    def is_units(self, row: int) -> bool:
        cells, words = self.grid.cells(row), self.words(row)
        if any(read_number(cell) and text_of(cell) != "1" for cell in cells):
            return False
        if not words:
            return all(text_of(cell) in ("", "-", "\N{EN DASH}") for cell in cells)
        if sum(bool(_UNIT.fullmatch(word)) for word in words) > len(words) / 2:
            return True
        # Units that we do not know: a word over every number column, and no name of a row beside them.
        return len(words) == sum(map(self.is_word, cells)) == len(self.numeric) > 1
