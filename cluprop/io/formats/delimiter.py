"""Detecting what separates a file's cells. The libraries' sniffers misread decimal commas and titles."""

import csv
import re
from collections import Counter
from collections.abc import Iterable
from itertools import islice
from typing import Any, NamedTuple

from cluprop.io.cells import read_number
from cluprop.io.grid import spread
from cluprop.io.options import BLANK, NO_QUOTE

CANDIDATES = "\t;|,"
_SAMPLE_RECORDS, _SAMPLE_CHARACTERS, _SAMPLE_CELLS = 1000, 500_000, 50


def split_lines(lines: list[str], delimiter: str, quote: str | None, strict: bool = False) -> Any:
    """A ``csv.reader``. A run of blanks and tabs counts as one ``BLANK``."""
    csv.field_size_limit(2**31 - 1)
    records: Iterable[str] = lines
    if delimiter == BLANK:
        records = (line.replace("\t", BLANK).strip(" \r\n") + "\n" for line in lines)
    spaced = (line for line in lines if ' "' in line)
    is_spaced = delimiter == BLANK or any(map(re.compile(f'(?:^|{re.escape(delimiter)}) +"').search, spaced))
    quoting: Any = {"quoting": csv.QUOTE_NONE} if quote == NO_QUOTE else {"quotechar": quote or '"'}
    return csv.reader(records, delimiter=delimiter, skipinitialspace=is_spaced, strict=strict, **quoting)


def regular_delimiter(lines: list[str]) -> str | None:
    """The delimiter that gives nine in ten of the first records one number of cells, whatever they hold."""
    for delimiter in CANDIDATES:
        for quote in ('"', NO_QUOTE):
            records = islice(filter(None, split_lines(lines, delimiter, quote)), _SAMPLE_RECORDS)
            widths = Counter(map(len, records))
            if any(width > 1 and count >= 0.9 * widths.total() for width, count in widths.items()):
                return delimiter
    return None


class _Fit(NamedTuple):
    """How well a delimiter explains some lines."""

    delimiter: str
    regular: float  # the share of records that have the commonest number of cells
    digits: float  # the share of the digits that then stand in numbers


def detect_delimiter(lines: list[str], quote: str | None) -> str:
    """The delimiter under which most of the first lines are numbers in regular columns."""
    count = max(5, min(_SAMPLE_RECORDS, _SAMPLE_CHARACTERS // max(map(len, lines))))
    lines = (
        list(islice((line for line in lines if line.strip() and line[0] not in "#`!"), count))
        or lines[:count]
    )
    fits = [fit for delimiter in CANDIDATES if (fit := _fit(lines, delimiter, quote))]
    # One that also explains the header beats one that only finds numbers inside a column of text.
    best = max(fits, key=lambda fit: (fit.digits > 0 and fit.regular == 1, fit.digits), default=None)
    blank = _fit(lines, BLANK, quote)
    is_one_column = not re.search(r"[,\d]", lines[0]) and all(
        read_number(x) or "," not in x for x in lines[1:]
    )
    if best is None:
        has_spaced_thousands = BLANK not in lines[0].strip() and all(map(read_number, lines[1:]))
        return BLANK if blank and not has_spaced_thousands else ","
    if blank and 0 < blank.digits >= best.digits and blank[1:] > best[1:]:
        return BLANK
    return ";" if best.delimiter == "," and is_one_column else best.delimiter  # a name above 1,5 and 2,25


def _fit(lines: list[str], delimiter: str, quote: str | None) -> _Fit | None:
    if delimiter in ("\t", BLANK):  # such files have stray quotes more often than cells of several lines
        lines = [line.replace('"', "") if line.count('"') % 2 else line for line in lines]
    rows = spread(list(split_lines(lines, delimiter, quote)), 100)
    widths = Counter(len(row) for row in rows if len(row) > 1)
    if widths.total() <= len(rows) / 3:
        return None
    width, regular = widths.most_common(1)[0]
    cells = [(cell, len(row) == width) for row in rows for cell in row[:_SAMPLE_CELLS]]
    digits = [(len(re.findall(r"\d", cell)), is_regular and read_number(cell)) for cell, is_regular in cells]
    in_numbers = sum(count for count, is_number in digits if is_number)
    return _Fit(delimiter, regular / len(rows), in_numbers / max(1, sum(count for count, _ in digits)))
