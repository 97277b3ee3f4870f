"""Finding the row that names a grid's columns, by how it differs from the rows of data."""

import math
import re
from collections import Counter
from itertools import pairwise
from typing import Any

import numpy as np

from cluprop.io.cells import CURRENCIES, UNITS, first_text, read_number, text_of
from cluprop.io.grid import Grid, spread
from cluprop.io.options import BLANK
from cluprop.io.source import check_shape

_UNIT = re.compile(
    rf"[\[(].*[\])]|(?:in )?(?:%|{CURRENCIES}|{UNITS})(?: ?/.+)?|units?|count|percent|a\.u\."
    r"|(?:centi|milli|kilo)?(?:met(?:er|re)s|grams|seconds)|degrees|minutes|dollars|euros"
)
_SAMPLE_ROWS, _SAMPLE_CELLS = 200, 20_000
_SEARCHED_ROWS = 1000  # for the first row of data
_TOO_MANY_TO_RISE_BY_CHANCE = 8
_YEARS = range(1900, 2101)


class Profile:
    """What a row of data looks like: its width and its columns of numbers, learnt from a sample of rows."""

    def __init__(self, grid: Grid, rows: np.ndarray, missing: frozenset[str]) -> None:
        self.grid, self.missing = grid, missing
        widest = max(len(grid.cells(row)) for row in spread(rows, 3))
        check_shape(1, widest, 0)
        size = max(8, min(_SAMPLE_ROWS, _SAMPLE_CELLS // widest))
        sample = {row: grid.cells(row) for row in spread(rows, size)}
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

    def numbers(self, row: int) -> list[float]:
        """The numbers that this row has where numbers belong."""
        cells = self.grid.padded(row, self.width)
        found = filter(None, (read_number(cells[at]) for at in self.numeric))
        return [number.comma if math.isnan(number.point) else number.point for number in found]

    def words(self, row: int) -> list[str]:
        """The words that this row has where numbers belong."""
        cells = self.grid.padded(row, self.width)
        return [text_of(cells[at]) for at in self.numeric if self.is_word(cells[at])]

    def filled(self, row: int) -> int:
        return sum(bool(text_of(cell)) for cell in self.grid.padded(row, self.width))

    def is_sparse(self, row: int) -> bool:
        return self.filled(row) <= self._usually_filled / 2

    def is_data(self, row: int) -> bool:
        return 2 * len(self.numbers(row)) > len(self.numeric) and not (self.words(row) or self.is_sparse(row))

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


def header_of_words(profile: Profile, rows: np.ndarray) -> int | None:
    """The row above the data that has the most names, with words where the data has numbers."""
    if not profile.numeric:
        return rows[0]
    grid, names = profile.grid, {}  # type: ignore[var-annotated]
    for row in rows[:_SEARCHED_ROWS]:
        cells, words, numbers = grid.cells(row), len(profile.words(row)), len(profile.numbers(row))
        is_title = profile.filled(row) == 1 < len(profile.numeric) and text_of(cells[0])
        is_prose = grid.delimiter == BLANK and not profile.width - 1 <= len(cells) <= profile.width
        if words > numbers and 2 * words >= len(profile.numeric):
            if not (is_title or is_prose or profile.is_rule(row)):
                has_unnamed_index = not text_of(cells[0]) or len(cells) == profile.width - 1
                names[row] = profile.filled(row) + has_unnamed_index
        elif profile.is_data(row) or (numbers and names.get(row - 1, 0) >= profile.width):
            break
    # Titles and group headings fill fewer cells. Of adjacent equals the first has names, the next units.
    fullest = [row for row, count in names.items() if count == max(names.values())]
    header = fullest.pop() if fullest else None
    while header is not None and fullest and _belongs_under(profile, header, fullest[-1]):
        header = fullest.pop()
    return header


def _belongs_under(profile: Profile, lower: int, upper: int) -> bool:
    """Whether ``upper`` is the header over ``lower``, rather than a title or group headings over a header."""
    grid, headings, names = profile.grid, profile.words(upper), profile.words(lower)
    is_prose = [", " in grid.record(row) for row in (upper, lower)] == [True, False]  # "Flowers, 2024"
    if is_prose or len(set(headings)) < len(headings) == len(set(names)):
        return False
    if profile.is_units(lower) or grid.numbers[lower] != grid.numbers[upper] + 1:
        return profile.is_units(lower)
    if profile.width == 1:
        return BLANK not in first_text(grid.cells(upper))
    # Otherwise it is data with stray words, unless it has a name of its own for each of several columns.
    own = set(filter(profile.is_word, map(text_of, grid.cells(lower))))
    return len(names) < 2 or len(own) < profile.width


def header_of_numbers(profile: Profile, rows: np.ndarray) -> int | None:
    """The first full row, if it counts up as years or wavelengths do and the rows below it do not.

    Raises ValueError if that is so, but the row is short and could as well be data.
    """
    row = next((row for row in rows[:_SEARCHED_ROWS] if not profile.is_sparse(row)), rows[0])
    values = profile.numbers(row)
    if not (order := _orderliness(values)):
        return None
    below = [profile.numbers(at) for at in profile.sample if at != row]
    is_long = len(values) >= _TOO_MANY_TO_RISE_BY_CHANCE
    if not below or sum(_orderliness(other) >= order for other in below) > is_long * len(below) // 20:
        return None
    data = np.concatenate(below)
    is_unlike = np.mean(data != data.round()) > 1 / 2 or data.max() < min(values) or data.min() > max(values)
    if is_long or (is_unlike and len(values) > 2) or (order == 3 and not np.isin(data, _YEARS).any()):
        return row
    raise ValueError(
        f"{profile.grid.place(row)} counts up like a header of numbers, but could be data; give "
        f"--header-row {profile.grid.numbers[row]} if it names the columns, or --header-row 0 if not"
    )


def _orderliness(values: list[float]) -> int:
    """3 for years, 2 for even steps such as pandas' 0, 1, 2, and 1 for a long run such as wavelengths."""
    steps = {round(after - before, 9) for before, after in pairwise(values)}
    if not steps or not (min(steps) > 0 or max(steps) < 0):
        return 0
    if all(value in _YEARS for value in values):
        return 3
    is_long = len(values) >= _TOO_MANY_TO_RISE_BY_CHANCE
    counts_up = (
        all(map(float.is_integer, values)) and min(steps) > 0 and (len(values) > 2 or values == [0, 1])
    )
    return 2 if len(steps) == 1 and (counts_up or is_long) else int(is_long)
