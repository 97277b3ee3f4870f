"""Text files that hold sentences, whose commas, quotes and hash signs say nothing about the layout."""

from dataclasses import replace

from cluprop.files.formats.delimiter import CANDIDATES, regular_delimiter, split_cells
from cluprop.files.formats.encoding import Text
from cluprop.files.formats.text import TextGrid
from cluprop.files.formats.typed import named_table
from cluprop.files.options import WHOLE_LINE, ColumnSpec, ReadOptions
from cluprop.files.selection import folded
from cluprop.files.tables.table import Table, read_table

_SEARCHED_LINES = 20


def read_prose(text: Text, options: ReadOptions, column: ColumnSpec | None) -> Table:
    """A table if its header names ``column`` or its records are all alike, and else a text on each line."""
    lines = text.lines
    header, delimiter = _find_name(lines, str(column), options.delimiter or CANDIDATES)
    delimiter = options.delimiter or delimiter or regular_delimiter(lines)
    options = replace(options, header_row=header if options.header_row is None else options.header_row)
    if delimiter not in (None, WHOLE_LINE) and any(delimiter in line for line in lines[:_SEARCHED_LINES]):
        return read_table(TextGrid(text, delimiter, comments=False), options, trim=False)
    if options.header_row and delimiter != WHOLE_LINE:
        grid = TextGrid(text, ",", comments=False)  # one column of a CSV file has quotes round its commas
        if (grid.widths == 1).all():
            return read_table(grid, options, trim=False)
    return _lines_as_table(lines, options)


def _find_name(lines: list[str], name: str, delimiters: str) -> tuple[int | None, str | None]:
    """The number of the line that has ``name`` as a cell, and its delimiter if it has other cells."""
    for number, line in enumerate([] if name.lstrip("-").isdecimal() else lines[:_SEARCHED_LINES], 1):
        for delimiter in delimiters:
            cells = [line] if delimiter == WHOLE_LINE else split_cells(line, delimiter)
            if folded(name) in map(folded, cells):
                return number, delimiter if len(cells) > 1 else None
    return None, None


def _lines_as_table(lines: list[str], options: ReadOptions) -> Table:
    """An empty line keeps its place, so that labels in a second file stay in step."""
    header = options.header_row or 0
    last = max((number for number, line in enumerate(lines, 1) if line.strip()), default=0)
    spans = options.row_ranges() or [range(last + 1)]
    numbers = [number for number in range(header + 1, last + 1) if any(number in span for span in spans)]
    name = lines[header - 1].strip().strip('"') if 0 < header <= last else "text"
    return named_table(
        [name], [[lines[number - 1].rstrip("\r\n") for number in numbers]], options, lines=numbers
    )
