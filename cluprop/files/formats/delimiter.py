"""Splitting a line of text into cells, and detecting the character that separates them."""

import csv
import io
import re
from collections import Counter
from itertools import islice
from typing import NamedTuple

from cluprop.files.options import BLANK
from cluprop.files.tables.cells import read_number

CANDIDATES = "\t;|,"
_LONGEST_CELL = 2**31 - 1
_SAMPLE_RECORDS = 1000


def split_cells(record: str, delimiter: str, *, strict: bool = False, quotes: bool = True) -> list[str]:
    """The cells of one record, without their quotes."""
    record = record.rstrip("\r\n")
    if '"' not in record or not quotes:
        return record.split() if delimiter == BLANK else record.split(delimiter)
    if delimiter == BLANK:
        record = record.replace("\t", BLANK).strip()
    if len(record) > csv.field_size_limit():
        csv.field_size_limit(_LONGEST_CELL)
    return next(csv.reader([record], delimiter=delimiter, skipinitialspace=True, strict=strict))


def with_double_quotes(lines: list[str], delimiter: str, quote: str) -> list[str]:
    csv.field_size_limit(_LONGEST_CELL)
    text = io.StringIO(newline="")
    csv.writer(text, delimiter=delimiter).writerows(csv.reader(lines, delimiter=delimiter, quotechar=quote))
    return io.StringIO(text.getvalue(), newline="").readlines()


def regular_delimiter(lines: list[str]) -> str | None:
    """The delimiter that gives nine in ten of the first records one number of cells, whatever they hold."""
    csv.field_size_limit(_LONGEST_CELL)
    for delimiter in CANDIDATES:
        for quoting in (csv.QUOTE_MINIMAL, csv.QUOTE_NONE):
            records = filter(None, csv.reader(lines, delimiter=delimiter, quoting=quoting))
            widths = Counter(map(len, islice(records, _SAMPLE_RECORDS)))
            if any(width > 1 and count >= 0.9 * widths.total() for width, count in widths.items()):
                return delimiter
    return None


class _Fit(NamedTuple):
    """How well a delimiter explains some lines."""

    delimiter: str
    regular_lines: int  # those with the commonest number of cells
    digits: int  # in the cells that then read as numbers


def detect_delimiter(lines: list[str]) -> str:
    """The delimiter under which most of ``lines`` is numbers in regular columns."""
    fits = [fit for delimiter in CANDIDATES if (fit := _fit(lines, delimiter))]
    # One that also explains the header beats one that only finds numbers inside a column of text.
    best = max(
        fits, key=lambda fit: (fit.digits > 0 and fit.regular_lines == len(lines), fit.digits), default=None
    )
    blank = _fit(lines, BLANK)
    if best is None:
        spaced_thousands = BLANK not in "".join(lines[:1]).strip() and all(map(read_number, lines[1:]))
        return BLANK if blank and not spaced_thousands else ","
    if (
        blank
        and blank.digits >= max(1, best.digits)
        and (blank.regular_lines, blank.digits) > (best.regular_lines, best.digits)
    ):
        return BLANK
    return ";" if best.delimiter == "," and _is_one_column_with_commas(lines) else best.delimiter


def _fit(lines: list[str], delimiter: str) -> _Fit | None:
    rows = []
    for line in lines:
        is_stray = delimiter in ("\t", BLANK) and line.count('"') % 2 == 1
        try:
            rows.append(split_cells(line, delimiter, quotes=not is_stray))
        except csv.Error:
            continue
    split = [row for row in rows if len(row) > 1]
    if len(split) <= len(rows) / 3:
        return None
    width, regular = Counter(map(len, split)).most_common(1)[0]
    numbers = (cell for row in split if len(row) == width for cell in row if read_number(cell))
    return _Fit(delimiter, regular, sum(character.isdigit() for cell in numbers for character in cell))


def _is_one_column_with_commas(lines: list[str]) -> bool:
    """One name above lines such as ``1,5``."""
    return (
        len(lines) > 1
        and not re.search(r"[,\d]", lines[0])
        and all("," not in line or (read_number(line) and line.count(",") == 1) for line in lines[1:])
    )
