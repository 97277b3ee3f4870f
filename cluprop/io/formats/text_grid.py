"""Delimited text as a grid. pandas' and Arrow's CSV readers give no line numbers, and fail on a title."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice, repeat
from operator import le
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cluprop.io.cells import MISSING_WORDS, read_number
from cluprop.io.formats.delimiter import split_lines
from cluprop.io.grid import Grid, spread
from cluprop.io.names import quoted
from cluprop.io.options import BLANK, NO_QUOTE
from cluprop.io.source import Text

SEPARATOR_HINT = re.compile(r'"?sep=(.)"?[,;\s]*')  # Excel's own convention for the first line
# Markdown's fences, and the lines round a table of the Gene Expression Omnibus.
_NEVER_DATA = re.compile(r"```|!(?:series|sample|platform|dataset|subset)_", re.IGNORECASE)
_BATCH_CHARACTERS = 2**15


class TextGrid(Grid):
    """A record is a row's text, of one line or more. It runs from line ``numbers`` to line ``ends``."""

    row_word = "line"
    delimiter: str

    def __init__(self, text: Text, delimiter: str, quote: str | None, comments: bool = True) -> None:
        self.text, self.delimiter = text, delimiter
        widths = Counter(map(len, split_lines(spread(text.lines, 100), delimiter, NO_QUOTE)))
        self._usual_width = max(widths, key=lambda width: (widths[width], width))
        self.quote = quote or (NO_QUOTE if self._quotes_are_letters() else '"')
        rows, ends = self._split()
        starts = np.r_[0, ends[:-1]]
        for record in np.flatnonzero(ends - starts > 1) if quote is None else ():
            self._check_quotes(starts[record], ends[record])
        has_content = re.compile(rf'[^\s"\x00\x1a{re.escape(delimiter)}]').search
        is_filled = np.fromiter(map(bool, map(has_content, text.lines)), bool)[starts] | (ends - starts > 1)
        is_filled[0] &= not SEPARATOR_HINT.fullmatch(text.lines[0])
        super().__init__(rows if is_filled.all() else rows.filter(is_filled), starts[is_filled] + 1)
        self.ends, self.widths = ends[is_filled], np.diff(self.rows.offsets)
        is_marked = np.fromiter(map(str.startswith, text.lines, repeat(("#", "```", "!"))), bool)
        for row in np.flatnonzero(is_marked[self.numbers - 1]).tolist():
            is_remark = comments and self._is_remark(row)
            self.is_comment[row] = is_remark or bool(_NEVER_DATA.match(self.record(row)))

    def _split(self) -> tuple[Any, np.ndarray]:
        """An Arrow array of each record's cells, and the number of each record's last line."""
        lines, kind = self.text.lines, pa.large_string()
        if self.delimiter != BLANK and not any(map(str.__contains__, lines, repeat(self.quote))):
            bare = pc.utf8_rtrim(pa.array(lines, kind), "\r\n")  # without quotes, Arrow can do it faster
            return pc.split_pattern(bare, self.delimiter), np.arange(len(lines)) + 1
        ends: list[int] = []
        records = self._records(ends)
        size = 1 + _BATCH_CHARACTERS // max(map(len, lines))  # as Python strings, cells take much room
        batches = iter(lambda: list(islice(records, size)), [])
        return pa.concat_arrays([pa.array(batch, pa.list_(kind)) for batch in batches]), np.array(ends)

    def _records(self, ends: list[int]) -> Iterator[list[str]]:
        reader, width = split_lines(self.text.lines, self.delimiter, self.quote), self._usual_width
        sample = split_lines(spread(self.text.lines, 20), self.delimiter, NO_QUOTE)
        is_word_list = self.delimiter == BLANK and width > 4
        is_word_list = is_word_list and bool(np.mean(list(map(_is_word_vector, sample))) > 1 / 2)
        for cells in reader:
            ends.append(reader.line_num)
            # In GloVe's files a word may have blanks in it, or be one.
            if is_word_list and len(cells) != width and _is_word_vector(["", *cells[1 - width :]]):
                word = cells[: 1 - width]
                is_word = not _is_word_vector(word) if word else self.text.lines[ends[-1] - 1][0].isspace()
                cells = [BLANK.join(word), *cells[1 - width :]] if is_word else cells
            yield cells

    def _quotes_are_letters(self) -> bool:
        """Files with tabs or blanks seldom quote. Then quotes do not pair up, yet each line is a row."""
        if self.delimiter not in ("\t", BLANK) or self._usual_width < 2:
            return False
        lines = [line for line in self.text.lines if '"' in line and not line.startswith(("# ", "!"))]
        widths = set(map(len, split_lines(lines, self.delimiter, NO_QUOTE)))
        return widths == {self._usual_width} and not all(self._is_well_quoted([line]) for line in lines)

    def _is_well_quoted(self, lines: list[str]) -> bool:
        try:
            return bool(list(split_lines(lines, self.delimiter, '"', strict=True)))
        except csv.Error:
            return False

    def _check_quotes(self, start: int, end: int) -> None:
        """Refuse a record of several lines that stray quotes have made: its lines look like rows."""
        lines, remedy = self.text.lines[start:end], "remove the quote, or give --quote none"
        if not self._is_well_quoted(lines):
            raise ValueError(f"line {start + 1} opens a quote that is never closed; {remedy}")
        first, *others = split_lines([line.replace('"', "") for line in lines], self.delimiter, NO_QUOTE)
        words = _where_words_stand(first)
        patterns = [pattern for pattern in map(_where_words_stand, others) if len(pattern) == len(words)]
        # Sentences may have commas at like places too, so without a number in the row all must be alike.
        has_numbers, is_all_words = any(map(read_number, first)), all(words)
        if has_numbers:  # a row has no word where the first has a number
            are_rows = 2 * sum(all(map(le, pattern, words)) for pattern in patterns) > len(others)
        else:
            are_rows = is_all_words and patterns.count(words) == len(others) > 2
        if are_rows and len(first) == self._usual_width > 1:
            raise ValueError(
                f"quotes make one row of lines {start + 1} to {end}, though each looks like a row; {remedy}, "
                "or --quote '\"' if they are one"
            )

    def _is_remark(self, row: int) -> bool:
        """Whether a line that begins with # is a comment. It may also be a row called "#7" or "#"."""
        record, cells = self.record(row), self.cells(row)
        if self.delimiter == BLANK:
            is_row = len(cells) == self._usual_width > 2 and all(map(read_number, cells[1:]))
            return record[0] == "#" and not record[1:2].isdigit() and not is_row
        return record[0] == "#" and (len(cells) == 1 or bool(re.match(r"#+ \D", record)))

    def cells(self, row: int) -> list[Any]:
        return self.rows[row].as_py()

    def record(self, row: int) -> str:
        return "".join(self.text.lines[self.numbers[row] - 1 : self.ends[row]])

    def column(self, rows: np.ndarray, at: int) -> Any:
        positions = self.rows.offsets.to_numpy()[rows] + at
        return self.rows.values.take(pa.array(positions, mask=self.widths[rows] <= at))

    def check_widths(self, rows: np.ndarray, width: int) -> list[str]:
        for row in rows[self.widths[rows] != width]:
            if "".join(self.cells(row)[width:]).strip() or self.delimiter == BLANK:
                raise ValueError(
                    f"{self.place(row)} has {self.widths[row]} cells where the table has {width}: "
                    f"{quoted(self.record(row))}; put quotes round cells that hold {self.delimiter!r}, "
                    "or give --delimiter, --header-row or --rows"
                )
        short = rows[self.widths[rows] < width]
        return [f"{len(short):,} of the lines end early, first {self.place(row)}" for row in short[:1]]


def _where_words_stand(cells: list[str]) -> list[bool]:
    return [cell.strip().lower() not in MISSING_WORDS and not read_number(cell) for cell in cells]


def _is_word_vector(cells: list[str]) -> bool:
    return "." in "".join(cells[1:]) and not read_number(cells[0]) and all(map(read_number, cells[1:]))
