"""Writing delimited text and JSON Lines, so that no cell runs as a formula or commands a terminal."""

import csv
import json
import math
import re
from codecs import getincrementalencoder
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
from types import SimpleNamespace
from typing import IO, Any

import numpy as np
import pyarrow.compute as pc

from cluprop.io.cells import read_number
from cluprop.io.formats.text_grid import TextGrid
from cluprop.io.options import BLANK, NO_QUOTE
from cluprop.io.writers.result import Result

_STARTS_A_FORMULA = re.compile(r"\s*[-+=@]").match
# Dashes for a gap, and lists of numbers.
_IS_HARMLESS = re.compile(
    r"[-+\s]*|[-+](?:[\d.,; ]|(?<=\d)[eE][-+]?|(?<=[ ,;])-)*|-nan", re.IGNORECASE
).fullmatch
# All control codes but tab and line feed, and those that reverse the direction of writing.
_COMMANDS_A_TERMINAL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_BATCH_LINES = 1000


def write_delimited(stream: IO[bytes], result: Result, delimiter: str, header: bool) -> None:
    """A header and the rows of data, in UTF-8, for other programs to read."""
    record, head = _recorder(delimiter, '"'), [[*result.table.header, *result.added]] * header
    _write_lines(stream, (record(map(_inert, cells)) + "\n" for cells in chain(head, result.rows())))


def write_json_lines(stream: IO[bytes], result: Result) -> None:
    """A record for each row. Inner records that were read as ``size.width`` keep that flat name."""
    names = result.names
    records = (dict(zip(names, map(_finite, cells), strict=True)) for cells in result.typed_rows())
    _write_lines(stream, (json.dumps(record, ensure_ascii=False, default=str) + "\n" for record in records))


def write_as_it_came(stream: IO[bytes], result: Result, is_for_spreadsheets: bool) -> None:
    """The input with the new cells on each row of its table: same encoding, quotes, titles and totals."""
    layout = result.table.origin
    grid: TextGrid = layout.grid
    delimiter, lines, record = grid.delimiter, list(grid.text.lines), _recorder(grid.delimiter, grid.quote)
    inert = _inert if is_for_spreadsheets or delimiter != BLANK else str
    # Totals and the like get empty cells, if they are as wide as the table.
    is_padded = (grid.widths == layout.width) & (delimiter != BLANK)
    added = np.where(is_padded, delimiter * len(result.added), "").astype(object)
    added[layout.rows] = list(_new_cells(result, delimiter, record))
    widths = grid.widths.copy()
    widths[layout.rows] = layout.width
    if layout.header is not None:
        added[layout.header] = delimiter.join(["", *result.added])
        # R's header is one cell short, and must stay so.
        is_short = not result.table.header[0] and grid.cells(layout.header)[0].strip()
        widths[layout.header] = widths[layout.header] if delimiter == BLANK else layout.width - bool(is_short)
    is_rewritten = widths != grid.widths
    is_rewritten[-1] |= lines[grid.ends[-1] - 1].count('"') % 2 == 1  # a quote may be left open
    is_rewritten[_rows_with_formulas(grid) if inert is _inert else []] = True
    for row in np.flatnonzero(is_rewritten).tolist():
        first, end = grid.numbers[row] - 1, grid.ends[row]
        ending = lines[end - 1][len(lines[end - 1].rstrip("\r\n")) :]
        lines[first:end] = [""] * (end - first - 1) + [
            record(map(inert, grid.padded(row, widths[row]))) + ending
        ]
    for end, cells in zip(grid.ends.tolist(), added, strict=True):
        body = lines[end - 1].rstrip("\r\n")
        lines[end - 1] = (body.rstrip() if delimiter == BLANK else body) + cells + lines[end - 1][len(body) :]
    _write_lines(stream, lines, grid.text.encoding)


def _new_cells(result: Result, delimiter: str, record: Callable[[Iterable[Any]], str]) -> Iterator[str]:
    """What is appended to each row of data, with the file's own decimal mark."""
    mark = result.table.reading.get("decimal", ".") if delimiter != "," else "."

    def text(cell: Any) -> str:
        if cell is None:
            return delimiter + "NA" * (delimiter == BLANK)
        return delimiter + (record([_inert(cell)]) if isinstance(cell, str) else str(cell).replace(".", mark))

    return map("".join, zip(*(map(text, cells) for cells in result.added.values()), strict=True))


def _rows_with_formulas(grid: TextGrid) -> list[int]:
    cells = grid.rows.values
    found = np.flatnonzero(pc.match_substring_regex(cells, r"(?s)^\s*([=@]|[-+].*[^\d.,\s])"))
    risky = [at for at, cell in zip(found, cells.take(found).tolist(), strict=True) if _inert(cell) != cell]
    return (np.searchsorted(grid.rows.offsets, risky, "right") - 1).tolist()


def _inert(cell: Any) -> Any:
    """A cell for CSV. An apostrophe keeps a spreadsheet from running a text as a formula; -3 needs none."""
    if not isinstance(cell, str):
        return cell.tolist() if isinstance(cell, np.ndarray) else cell  # NumPy would print it cut short
    if _STARTS_A_FORMULA(cell) and not _IS_HARMLESS(cell.strip()) and ("=" in cell or not read_number(cell)):
        return f"'{cell}"
    return cell


def _finite(cell: Any) -> Any:
    """JSON has no NaN and no infinity."""
    if isinstance(cell, list | np.ndarray):
        return list(map(_finite, cell if isinstance(cell, list) else cell.tolist()))
    return None if isinstance(cell, float) and not math.isfinite(cell) else cell


def _recorder(delimiter: str, quote: str) -> Callable[[Iterable[Any]], str]:
    """A function from a row's cells to its record, without a line ending."""
    if quote == NO_QUOTE:
        return lambda cells: delimiter.join("" if cell is None else cell for cell in cells)
    # csv returns what ``write`` does. It quotes only the line endings that it writes, so it is given both.
    cut = SimpleNamespace(write=lambda line: line[:-2])
    return csv.writer(cut, delimiter=delimiter, quotechar=quote, lineterminator="\r\n").writerow


def _write_lines(stream: IO[bytes], lines: Iterable[str], encoding: str = "utf-8") -> None:
    encode, lines = getincrementalencoder(encoding)("backslashreplace").encode, iter(lines)
    while batch := list(islice(lines, _BATCH_LINES)):
        text = "".join(batch)
        if stream.isatty():
            text = _COMMANDS_A_TERMINAL.sub(lambda match: ascii(match[0])[1:-1], text)
        stream.write(encode(text))
