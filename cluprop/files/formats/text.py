"""Delimited text as a grid. It keeps each record as written, so that the file can be given back unchanged."""

import csv
import re
import warnings
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import compress, repeat
from typing import Any

import numpy as np

from cluprop.files.formats.delimiter import detect_delimiter, regular_delimiter, split_cells
from cluprop.files.formats.encoding import Text
from cluprop.files.limits import MAX_COLUMNS, check_columns, check_shape
from cluprop.files.options import BLANK
from cluprop.files.tables.cells import quoted
from cluprop.files.tables.grid import Grid, spread, where, without

_PLAIN_NUMBER = re.compile(r"\s*[-+]?(?:(?:0|[1-9]\d*)(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?\s*")
_MAYBE_THOUSANDS = re.compile(r"\s*-?\d{1,3}(?:\.\d{3})?\s*")
_COMMA_IN_NUMBER = re.compile(r"\d,\d")
_SAMPLE_CHARACTERS = 50_000


class TextGrid(Grid):
    row_word = "line"
    delimiter: str

    def __init__(self, text: Text, delimiter: str | None, comments: bool = True) -> None:
        self.text = text
        self.has_comments = comments
        lines, sample = text.lines, _sample_lines(text.lines)
        hint = re.fullmatch(r'"?sep=(.)"?[,;\s]*', lines[0]) if lines else None  # Excel's own convention
        self.delimiter = delimiter or (hint[1] if hint else _detect(lines, sample))
        self.usual_width = Counter(map(self._plain_width, sample or [""])).most_common(1)[0][0]
        words = [line.split() for line in sample if self.delimiter == BLANK and self.usual_width > 4]
        self.is_word_list = 2 * sum(_is_word_and_fractions(cells) for cells in words) > len(sample)
        self.quoted_lines = where(str.__contains__, lines, '"')
        self.has_quotes = not self._quotes_are_letters()
        self.spans = dict(self._spans(first=1 if hint else 0))  # the first line of a record, and its count
        records = [""] * bool(hint) + lines[bool(hint) :]
        for first, count in self.spans.items():
            records[first : first + count] = ["".join(lines[first : first + count])] + [""] * (count - 1)
        filled = list(map(bool, map(re.compile(rf'[^\s"{re.escape(self.delimiter)}]').search, records)))
        super().__init__(list(compress(records, filled)), list(compress(range(1, len(lines) + 1), filled)))

    def _plain_width(self, line: str) -> int:
        return len(split_cells(line, self.delimiter, quotes=False))

    def _quotes_are_letters(self) -> bool:
        """Files with tabs or blanks seldom quote. Then quotes do not pair up, yet each line is a row."""
        if self.delimiter not in ("\t", BLANK) or self.usual_width < 2:
            return False
        with_quotes = [self.text.lines[at] for at in self.quoted_lines]
        return all(self._plain_width(line) == self.usual_width for line in with_quotes) and any(
            map(self._is_badly_quoted, with_quotes)
        )

    def _is_badly_quoted(self, line: str) -> bool:
        try:
            split_cells(line, self.delimiter, strict=True)
        except csv.Error:
            return True
        return False

    def _spans(self, first: int) -> Iterator[tuple[int, int]]:
        """Where a quoted cell spans lines: the record's first line, and how many it has."""
        lines, last = self.text.lines, first - 1
        separator = r"\s" if self.delimiter == BLANK else re.escape(self.delimiter)
        opening = re.compile(rf'(?:^|{separator}) *"')
        odd = (at for at in self.quoted_lines if self.has_quotes and lines[at].count('"') % 2)
        for first in odd:
            if first > last and opening.search(lines[first]) and self._ends_in_quotes(lines[first]):
                last = next(odd, len(lines) - 1)
                try:
                    split_cells("".join(lines[first : last + 1]), self.delimiter, strict=True)
                except csv.Error:
                    raise ValueError(f"line {first + 1} opens a quote that is never closed") from None
                if all(self._plain_width(line) == self.usual_width > 2 for line in lines[first : last + 1]):
                    warnings.warn(
                        f"quotes make one row of lines {first + 1} to {last + 1}, though each looks like a "
                        "row; if they are, remove the quotes",
                        stacklevel=2,
                    )
                yield first, last + 1 - first

    def _ends_in_quotes(self, line: str) -> bool:
        probe = line.rstrip("\r\n") + self.delimiter + "x"
        return not line.startswith("# ") and split_cells(probe, self.delimiter)[-1] != "x"

    def cells(self, row: int) -> list[Any]:
        cells = split_cells(self.rows[row], self.delimiter, quotes=self.has_quotes)
        # In a list of words with their vectors, a word may have blanks in it, or be one.
        end = len(cells) - self.usual_width + 1
        is_odd = self.is_word_list and (end > 1 or (end == 0 and self.rows[row][0].isspace()))
        if is_odd and _is_word_and_fractions(["", *cells[end:]]) and not _is_word_and_fractions(cells[:end]):
            return [BLANK.join(cells[:end]), *cells[end:]]
        return cells

    def empty_between(self, first: int, last: int) -> int:
        within = range(self.numbers[first] - 1, self.numbers[last] - 1)
        return super().empty_between(first, last) - sum(n - 1 for at, n in self.spans.items() if at in within)

    def uncommented(self) -> list[int]:
        return without(
            range(len(self)), filter(self.is_comment, where(str.startswith, self.rows, ("#", "```")))
        )

    def is_comment(self, row: int) -> bool:
        record = self.rows[row]
        if not (self.has_comments and record.startswith("#")):
            return record.startswith("```")  # the fence round a table that was pasted from Markdown
        if self.delimiter == BLANK:
            cells = record.split()  # in a list of words with their vectors, # is one of the words
            is_row = len(cells) == self.usual_width > 2 and all(map(_PLAIN_NUMBER.fullmatch, cells[1:]))
            return not record[1:2].isdigit() and not is_row
        return self.delimiter not in record or bool(re.match(r"#+ \D", record))  # "# 7" may name a row

    @cached_property
    def widths(self) -> np.ndarray:
        """Each row's number of cells."""
        if self.delimiter == BLANK:
            widths = np.fromiter(map(len, map(str.split, self.rows)), int, len(self))
        else:
            widths = 1 + np.fromiter(map(str.count, self.rows, repeat(self.delimiter)), int, len(self))
        unsure = where(str.__contains__, self.rows, '"') if self.quoted_lines else []
        for row in unsure + np.flatnonzero((widths != self.usual_width) & self.is_word_list).tolist():
            widths[row] = len(self.cells(row))
        return widths

    def columns(self, rows: Sequence[int], width: int, decimal: str | None) -> list[Any]:
        check_shape(len(rows), width, bytes_per_cell=24)
        if self._check_widths(rows, width) and self.delimiter != ";" and decimal != ",":
            return self._columns_by_numpy(rows, width) or super().columns(rows, width, decimal)
        return super().columns(rows, width, decimal)

    def _check_widths(self, rows: Sequence[int], width: int) -> bool:
        """Refuse rows whose cells may have slipped into the wrong columns. True if none is short."""
        short = []
        for row in np.compress(self.widths[rows] != width, rows).tolist():
            found = self.widths[row]
            spills = found > width and any(cell.strip() for cell in self.cells(row)[width:])
            if spills or (found < width and self.delimiter == BLANK):
                raise ValueError(
                    f"{self.place(row)} has {found} cells where the table has {width}: "
                    f"{quoted(self.rows[row])}; put quotes round cells that hold {self.delimiter!r}, "
                    "or give --delimiter, --header-row or --rows"
                )
            if found < width:
                short.append(row)
        if short:
            warnings.warn(
                f"{len(short):,} of the lines have fewer than {width} cells (first {self.place(short[0])}); "
                "their last cells were taken to be empty",
                stacklevel=2,
            )
        return not short

    def _columns_by_numpy(self, rows: Sequence[int], width: int) -> list[Any] | None:
        """NumPy's parser for columns of plain numbers: several times faster, in a tenth of the memory."""
        sample = zip(*(self.cells(row)[:width] for row in spread(rows, 50)), strict=True)
        plain = [_are_plain_numbers(cells, self.delimiter) for cells in sample]
        if not any(plain):
            return None
        records = list(map(self.rows.__getitem__, rows))
        if self.has_quotes and any(
            ' "' in self.text.lines[at] for at in self.quoted_lines
        ):  # NumPy misses it
            return None
        row_type = np.dtype(
            [(str(at), np.float64 if is_plain else object) for at, is_plain in enumerate(plain)]
        )
        try:
            parsed = np.loadtxt(
                records,
                dtype=row_type,
                delimiter=None if self.delimiter == BLANK else self.delimiter,
                usecols=range(width),
                quotechar='"' if self.has_quotes else None,
                comments=None,
                ndmin=1,
            )
        except (ValueError, TypeError):
            return None
        columns = [parsed[str(at)] if plain[at] else parsed[str(at)].tolist() for at in range(width)]
        # A decimal comma elsewhere would change what 1.234 means here.
        rest = (cells for cells in columns if isinstance(cells, list))
        if len(parsed) != len(rows) or any(_COMMA_IN_NUMBER.search("\n".join(cells)) for cells in rest):
            return None
        return columns


def _are_plain_numbers(cells: tuple[str, ...], delimiter: str) -> bool:
    with_and_without_point = len({"." in cell for cell in cells}) == 2
    if delimiter != "," and with_and_without_point and all(map(_MAYBE_THOUSANDS.fullmatch, cells)):
        return False  # 987 and 1.234
    return all(map(_PLAIN_NUMBER.fullmatch, cells))


def _is_word_and_fractions(cells: list[str]) -> bool:
    numbers = [bool(_PLAIN_NUMBER.fullmatch(cell)) for cell in cells]
    return len(cells) > 1 and not numbers[0] and all(numbers[1:]) and "." in "".join(cells[1:])


def _detect(lines: list[str], sample: list[str]) -> str:
    # Where cells span lines, as printed arrays do, a line alone says little.
    spans_lines = sum(line.count('"') % 2 for line in lines[:1000]) > min(len(lines), 1000) / 200 + 2
    return (regular_delimiter(lines) if spans_lines else None) or detect_delimiter(sample)


def _sample_lines(lines: list[str]) -> list[str]:
    some = spread(lines, 10_000)
    filled = [line for line in some if not line.isspace() and not line.startswith(("#", "```"))] or some
    longest = max(filled, key=len, default="")
    check_columns(max(map(longest.count, ",;\t")) + 1 if len(longest) > MAX_COLUMNS else 0, MAX_COLUMNS)
    sample = spread(filled, max(4, min(100, _SAMPLE_CHARACTERS // (len(longest) + 1))))
    return [line.rstrip("\r\n") for line in sample]
