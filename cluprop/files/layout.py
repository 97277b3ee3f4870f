"""Finding the header and the data among titles, units, totals and footnotes."""

import re
import warnings
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from cluprop.files.cells import CURRENCIES, MISSING_WORDS, UNITS, quoted, read_number, text_of
from cluprop.files.grid import Grid, spread
from cluprop.files.limits import MAX_COLUMNS, check_columns
from cluprop.files.options import BLANK, ReadOptions

TOTAL = re.compile(
    r"(?:(?:grand|sub|column)[ -]?)?"
    r"(?:totals?|total[ei]|totaa?lt?|sum|summe|summa|suma|somme|gesamt(?:summe|ergebnis)?|insgesamt|razem"
    r"|итого|всего|合计|合計|总计|mean|average|avg|median|mittelwert|moyenne)"
    r"(?: (?:général|general|geral)| ?\(.*\))? ?:?",
    re.IGNORECASE,
)
_UNIT = re.compile(
    rf"[\[(].*[\])]|(?:in )?(?:%|{CURRENCIES}|{UNITS})(?: ?/.+)?|units?|count|percent|text|a\.u\.|1"
    r"|(?:centi|milli|kilo)?(?:met(?:er|re)s|grams|seconds)|degrees|minutes|dollars|euros"
)
_FOOTNOTE = re.compile(r"[#*(†©].*|.*:.*|\S+(?:\s+\S+){3,}", re.DOTALL)


@dataclass
class Layout:
    """Where the table lies in a grid. ``names`` has one entry a column, empty where the file gives none."""

    header: int | None
    names: list[str]
    rows: list[int]
    notes: list[str]


def find_layout(grid: Grid, options: ReadOptions) -> Layout:
    """Detect what ``options`` leaves open."""
    ranges = options.row_ranges()
    rows = [row for row in range(len(grid)) if not grid.is_comment(row)]
    header = None
    if options.header_row:
        if options.header_row not in grid.numbers:
            raise ValueError(f"--header-row: {grid.row_word} {options.header_row} is empty or past the end")
        header = grid.numbers.index(options.header_row)
        rows = [row for row in rows if row > header]
    stated = sorted({row for span in ranges for row, at in enumerate(grid.numbers) if at in span} - {header})
    if not (stated if ranges else rows):
        raise ValueError("--rows names no row of the table" if ranges else "the file has no rows of data")

    shape = _Shape(grid, stated or rows, options)
    if options.header_row is None:
        header = shape.find_header(rows)
    rows = [row for row in stated or rows if header is None or row > header]
    if not ranges:
        rows = shape.trim(rows, header)
    if not rows:
        raise ValueError("the file has a header but no rows of data")
    return Layout(header, shape.names(header, rows), rows, _describe(grid, header, rows))


def _describe(grid: Grid, header: int | None, rows: list[int]) -> list[str]:
    notes = [] if header is not None else [f"no header: {grid.place(rows[0])} is data (see --header-row)"]
    left_out = sorted(set(range(len(grid))) - {header, *rows})
    if left_out:
        shown = [f"{grid.place(row)} {quoted(_first_text(grid.cells(row)))}" for row in left_out[:4]]
        more = f" and {len(left_out) - 4:,} more" if len(left_out) > 4 else ""
        notes.append(f"not data (see --rows): {', '.join(shown)}{more}")
    return notes


def _first_text(cells: list[Any]) -> str:
    return next(filter(None, map(text_of, cells)), "")


def _filled_width(cells: list[Any]) -> int:
    return next((at + 1 for at in reversed(range(len(cells))) if text_of(cells[at])), 0)


class _Shape:
    """What a row of data looks like in this grid, learnt from a sample; other rows are judged against it."""

    def __init__(self, grid: Grid, rows: list[int], options: ReadOptions) -> None:
        self.grid = grid
        self.missing = MISSING_WORDS | {word.strip().lower() for word in options.na_values}
        widest = max(len(grid.cells(row)) for row in spread(rows, 3))
        check_columns(widest, MAX_COLUMNS)
        sample = {row: grid.cells(row) for row in spread(rows, max(8, min(200, 20_000 // widest)))}
        numbers = {
            row: [at for at, cell in enumerate(cells) if read_number(cell)] for row, cells in sample.items()
        }
        self.sample = {row: cells for row, cells in sample.items() if numbers[row]} or sample
        self.width = Counter(map(len, reversed(self.sample.values()))).most_common(1)[0][0]
        counts = Counter(at for found in numbers.values() for at in found if at < self.width)
        self.numeric = [
            at
            for at, count in sorted(counts.items())
            if count > sum(at < len(cells) and self._is_word(cells[at]) for cells in self.sample.values())
        ]

    def _is_word(self, cell: Any) -> bool:
        return text_of(cell).lower() not in self.missing and not read_number(cell)

    def _in_number_columns(self, row: int) -> list[Any]:
        cells = self.grid.padded(row, self.width)
        return [cells[at] for at in self.numeric]

    def _numbers(self, row: int) -> int:
        return sum(read_number(cell) is not None for cell in self._in_number_columns(row))

    def _words(self, row: int) -> int:
        return sum(map(self._is_word, self._in_number_columns(row)))

    def _filled(self, row: int) -> int:
        return sum(bool(text_of(cell)) for cell in self.grid.padded(row, self.width))

    def _is_sparse(self, row: int) -> bool:
        return self._filled(row) <= max(map(self._filled, list(self.sample)[-3:])) / 2

    def _is_data(self, row: int) -> bool:
        return (
            self._numbers(row) > len(self.numeric) / 2 and not self._words(row) and not self._is_sparse(row)
        )

    def find_header(self, rows: list[int]) -> int | None:
        if not self.numeric:
            return rows[0]
        first_data = next((row for row in rows[:1000] if self._is_data(row)), rows[min(len(rows), 20) - 1])
        above = [row for row in rows[:1000] if row < first_data]
        candidates = [row for row in above if self._could_be_header(row)]
        if not candidates:
            numbered = [row for row in [*above, first_data] if not self._is_sparse(row)][:1]
            if numbered and self._is_header_of_numbers(numbered[0]):
                return numbered[0]
            return self._commented_header(rows[0])
        # Titles and group headings fill fewer cells. Of adjacent equals the first has names, the next units.
        fills = {row: self._name_count(row) for row in candidates}
        fullest = [row for row in candidates if fills[row] == max(fills.values())]
        header = fullest.pop()
        while fullest and self._continues(fullest[-1], header):
            header = fullest.pop()
        return header

    def _name_count(self, row: int) -> int:
        cells = self.grid.padded(row, self.width)
        return self._filled(row) + (not text_of(cells[0]) or len(self.grid.cells(row)) == self.width - 1)

    def _could_be_header(self, row: int) -> bool:
        cells = self.grid.cells(row)
        if self.grid.delimiter == BLANK and not self.width - 1 <= len(cells) <= self.width:
            return False
        if self._filled(row) == 1 < self.width and text_of(cells[0]) and len(self.numeric) > 1:
            return False
        return self._words(row) > self._numbers(row) and self._words(row) >= len(self.numeric) / 2

    def _continues(self, upper: int, lower: int) -> bool:
        """Whether ``upper`` is part of the table that ``lower`` is in, rather than a title over it."""
        if self.grid.numbers[lower] != self.grid.numbers[upper] + 1 and not self._is_units(lower):
            return False
        words = {text_of(cell) for cell in self.grid.cells(lower) if self._is_word(cell)}
        if len(words) == self.width > len(self.numeric) > 1 and not self._is_units(lower):
            return False  # a name for every column, under a row of group headings
        if self.width == 1:
            return " " not in _first_text(self.grid.cells(upper)) or self._is_units(lower)
        prose = [any(str(cell).startswith(" ") for cell in self.grid.cells(row)) for row in (upper, lower)]
        return prose != [True, False]

    def _is_header_of_numbers(self, row: int) -> bool:
        """Years, wavelengths, or the 0, 1, 2 that pandas writes."""
        if not self._counts_up(row) or any(self._counts_up(other) for other in self.sample if other != row):
            return False
        warnings.warn(
            f"{self.grid.place(row)} counts up like a header of numbers and was taken for one; "
            "if it is data, give --header-row 0",
            stacklevel=2,
        )
        return True

    def _counts_up(self, row: int) -> bool:
        cells = self._in_number_columns(row)
        texts = [text_of(cell) for cell in cells if read_number(cell)]
        if len(texts) < 2 or not all(text.isdecimal() for text in texts):
            return False
        values = [int(text) for text in texts]
        steps = {after - before for before, after in pairwise(values)}
        years = min(steps) > 0 and values[0] >= 1900 and values[-1] <= 2100
        return years or (len(steps) == 1 and min(steps) > 0 and (len(values) > 2 or values == [0, 1]))

    def _commented_header(self, first: int) -> int | None:
        """The ``# x y`` that ``numpy.savetxt`` writes."""
        if first and len(self._header_cells(first - 1)) == self.width > 1:
            return first - 1
        return None

    def _header_cells(self, row: int) -> list[str]:
        names = [text_of(cell) for cell in self.grid.cells(row)]
        if self.grid.is_comment(row):
            names[0] = names[0].lstrip("# ")
            return names if names[0] else names[1:]
        return names

    def trim(self, rows: list[int], header: int | None) -> list[int]:
        """``rows`` without what stands above and below the data, and without repeats of the header."""
        if not self.numeric:
            return rows
        if header is not None:
            rows = [row for row in rows if self.grid.rows[row] != self.grid.rows[header]]
        start, stop = 0, len(rows)
        while start < stop and self._is_preamble(rows[start], header):
            start += 1
        while stop > start + 1 and self._is_footer(rows[stop - 1]):
            stop -= 1
        return rows[start:stop]

    def _is_preamble(self, row: int, header: int | None) -> bool:
        if header is None:
            return not self._numbers(row) and (self._is_sparse(row) or self.grid.delimiter == BLANK)
        if all(re.fullmatch(r"[-=:+ ]{3,}|", text_of(cell)) for cell in self.grid.cells(row)):
            return True
        return row == header + 1 and self._is_units(row)

    def _is_units(self, row: int) -> bool:
        cells = self.grid.cells(row)
        words = [text_of(cell) for cell in cells if self._is_word(cell)]
        if any(read_number(cell) and text_of(cell) != "1" for cell in cells):
            return False
        if not words:
            return all(text_of(cell) in ("", "-", "\N{EN DASH}") for cell in cells)
        if sum(bool(_UNIT.fullmatch(word)) for word in words) > len(words) / 2 and self._words(row):
            return True
        # Units that we do not know: a word over every number column, and no name of a row beside them.
        return self._words(row) == len(self.numeric) > 1 and len(words) == len(self.numeric)

    def _is_footer(self, row: int) -> bool:
        cells = self.grid.cells(row)
        text = _first_text(cells)
        if TOTAL.fullmatch(text):
            return not any(
                _first_text(other) == text for at, other in self.sample.items() if at < row - 3
            ) or not self._numbers(row)
        if self.grid.delimiter == BLANK:
            return not self._is_data(row) and bool(re.match(r"[*(†©]|\D*:", " ".join(cells)))
        if self._numbers(row) or not self._is_word(text):
            return False
        after_gap = self.grid.numbers[row] > self.grid.numbers[row - 1] + 1
        if self._filled(row) == 1 and text_of(cells[0]):
            unlike_data = " " in text and (len(cells) < self.width or 0 in self.numeric)
            return after_gap or unlike_data or bool(_FOOTNOTE.fullmatch(text))
        return bool(re.match(r"[*†©]|\w+:", text)) and len(cells) != self.width

    def names(self, header: int | None, rows: list[int]) -> list[str]:
        # In text a cell past the usual width means a slipped row; in a sheet it is a remark at the side.
        ragged = self.grid.delimiter is None
        width = max(_filled_width(self.grid.cells(row)) for row in rows) if ragged else self.width
        if header is None:
            return [""] * width
        names = self._header_cells(header)
        if ragged or len(names) >= width:
            return names + [""] * (width - len(names))
        filled = max(_filled_width(self.grid.cells(row)) for row in spread(rows, 200))
        if filled <= len(names):
            return names + [""] * (width - len(names))
        if filled == len(names) + 1 and len({self.grid.cells(row)[0] for row in rows}) == len(rows):
            return ["", *names] + [""] * (width - filled)  # R leaves out the name of its row names
        raise ValueError(
            f"the header on {self.grid.place(header)} has {len(names)} names "
            f"but the rows have {filled} cells; check --delimiter and --header-row"
        )
