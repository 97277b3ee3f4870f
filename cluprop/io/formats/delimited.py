"""Delimited text, and text with a sentence on each line."""

import re
from dataclasses import replace

from cluprop.io.columns import build_table, objects
from cluprop.io.formats.delimiter import CANDIDATES, detect_delimiter, regular_delimiter, split_lines
from cluprop.io.formats.text_grid import SEPARATOR_HINT, TextGrid
from cluprop.io.formats.triangle import read_triangle
from cluprop.io.layout import read_grid
from cluprop.io.names import folded
from cluprop.io.options import WHOLE_LINE, Request
from cluprop.io.source import Text
from cluprop.io.table import Table

_MARKUP = re.compile(r"\s*<(?:\?xml|!doctype|html|table)", re.IGNORECASE)
_SEARCHED_LINES = 20  # for the name of the column of text


def read_delimited(text: Text, request: Request) -> Table:
    options, lines = request.options, text.lines
    delimiter = request.delimiter(lines)
    if hint := SEPARATOR_HINT.fullmatch(lines[0]):
        delimiter = delimiter or hint[1]
    if delimiter != WHOLE_LINE and _MARKUP.match("".join(lines[:9]).removeprefix("```")):
        raise ValueError("the file is HTML or XML, not a table; save it as CSV or .xlsx")
    if request.text_column is not None or delimiter == WHOLE_LINE:
        return _read_prose(text, request, delimiter)
    grid = TextGrid(text, delimiter or detect_delimiter(lines, options.quote), options.quote)
    return (read_triangle(grid, request) if request.distances else None) or read_grid(grid, request)


def _read_prose(text: Text, request: Request, delimiter: str | None) -> Table:
    """A table if its header names the column of text or its records are alike, else a text on each line."""
    lines, options = text.lines, request.options
    header, beside = _find_name(lines, str(request.text_column), delimiter or CANDIDATES)
    delimiter = delimiter or beside or regular_delimiter(lines)
    if options.header_row is None:
        options = replace(options, header_row=header)
    request = replace(request, options=options)
    if delimiter not in (None, WHOLE_LINE) and any(delimiter in line for line in lines[:_SEARCHED_LINES]):
        return read_grid(TextGrid(text, delimiter, options.quote, comments=False), request)
    # One column of a CSV file has quotes round its commas.
    if options.header_row and delimiter != WHOLE_LINE and max(map(len, split_lines(lines, ",", '"'))) == 1:
        return read_grid(TextGrid(text, ",", options.quote, comments=False), request)
    # An empty line keeps its place, so that labels in a second file stay in step.
    header = options.header_row or 0
    last = max((number for number, line in enumerate(lines, 1) if line.strip()), default=0)
    spans = options.row_ranges() or [range(last + 1)]
    numbers = [number for number in range(header + 1, last + 1) if any(number in span for span in spans)]
    name = lines[header - 1].strip().strip('"') if 0 < header <= last else "text"
    texts = objects([lines[number - 1].rstrip("\r\n") for number in numbers])
    return build_table([name], [texts], request, lines=numbers, row_word="line")


def _find_name(lines: list[str], name: str, delimiters: str) -> tuple[int | None, str | None]:
    """The number of the line that has ``name`` as a cell, and its delimiter if it has other cells."""
    for number, line in enumerate([] if name.lstrip("-").isdecimal() else lines[:_SEARCHED_LINES], 1):
        for delimiter in delimiters:
            cells = [line] if delimiter == WHOLE_LINE else next(split_lines([line], delimiter, '"'))
            if folded(name) in map(folded, cells):
                return number, delimiter if len(cells) > 1 else None
    return None, None
