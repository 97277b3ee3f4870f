"""Writing a result as delimited text."""

import csv
import io
import json
import math
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import repeat
from typing import IO, Any

import numpy as np

from cluprop.files.formats.encoding import BYTE_ORDER_MARK
from cluprop.files.formats.text import TextGrid
from cluprop.files.formats.typed import ColumnGrid
from cluprop.files.options import BLANK
from cluprop.files.output.result import Result


@contextmanager
def _as_text(stream: IO[bytes], encoding: str) -> Iterator[IO[str]]:
    text = io.TextIOWrapper(stream, encoding, newline="")
    try:
        yield text
    finally:
        text.detach()  # flushes, and leaves the stream open


def _record(cells: list[Any], delimiter: str) -> str:
    line = io.StringIO()
    # csv quotes only the line endings that it writes itself, so it is given both.
    csv.writer(line, delimiter=delimiter, lineterminator="\r\n").writerow(cells)
    return line.getvalue().removesuffix("\r\n")


def write_delimited(stream: IO[bytes], result: Result, delimiter: str) -> None:
    """A header and the rows of data, in UTF-8, for other programs to read."""
    with _as_text(stream, "utf-8") as text:
        text.write(_record(result.header(), delimiter) + "\n")
        text.writelines(map("{}\n".format, _records(result, delimiter)))


def _records(result: Result, delimiter: str) -> Iterator[str]:
    if result.table and isinstance(grid := result.table.grid, TextGrid) and grid.delimiter == delimiter:
        rows, width = result.table.layout.rows, len(result.header()) - len(result.added)
        if not grid.quoted_lines and (grid.widths[rows] == width).all():
            records = map(str.rstrip, map(grid.rows.__getitem__, rows), repeat("\r\n"))
            return map(str.__add__, records, _new_cells(result, delimiter))
    return (_record(cells, delimiter) for cells in result.rows())


def _new_cells(result: Result, delimiter: str, mark: str = ".") -> Iterator[str]:
    """What is appended to each row of data."""
    absent = "NA" if delimiter == BLANK else ""
    clusters, *scores = result.added.values()
    scores = [
        [absent if cell is None else str(cell).replace(".", mark) for cell in cells] for cells in scores
    ]
    return map(delimiter.join, zip(repeat(""), map(str, clusters), *scores, strict=False))


def write_json_lines(stream: IO[bytes], result: Result) -> None:
    """A record for each row. Inner records that were read as ``size.width`` keep that flat name."""
    names, is_text = result.header(), result.table and not isinstance(result.table.grid, ColumnGrid)
    rows = zip(*(cells for cells, _ in result.typed_columns()), strict=True) if is_text else result.rows()
    with _as_text(stream, "utf-8") as text:
        for row in rows:
            cells = (None if isinstance(cell, float) and not math.isfinite(cell) else cell for cell in row)
            record = dict(zip(names, cells, strict=True))
            text.write(json.dumps(record, ensure_ascii=False, default=str) + "\n")


def write_text_as_it_came(stream: IO[bytes], result: Result, grid: TextGrid) -> None:
    """The input with the new cells on each row of its table: same encoding, quotes, titles and totals."""
    assert result.table is not None
    layout, delimiter, lines = result.table.layout, grid.delimiter, list(grid.text.lines)
    width, has_commas = len(layout.names), any(column.decimal == "," for column in result.table.columns)
    # Totals and the like get empty cells, if they are as wide as the table.
    added = np.where((grid.widths == width) & (delimiter != BLANK), delimiter * len(result.added), "").astype(
        object
    )
    added[layout.rows] = list(_new_cells(result, delimiter, "," if has_commas and delimiter != "," else "."))
    widths = np.full(len(grid), width)
    if layout.header is not None:
        added[layout.header] = delimiter.join(["", *result.added])
        # R's header is one cell short, and must stay so.
        widths[layout.header] -= bool(not layout.names[0] and grid.cells(layout.header)[0].strip())
    for first, count in grid.spans.items():
        lines[first + 1 : first + count] = [""] * (count - 1)
    is_ragged = ((grid.widths != widths) & (delimiter != BLANK)).tolist()
    for row, (number, record, cells) in enumerate(zip(grid.numbers, grid.rows, added, strict=True)):
        if cells:
            body = record.rstrip("\r\n")
            ending = record[len(body) :]
            body = _record(grid.padded(row, widths[row]), delimiter) if is_ragged[row] else body
            record = (body.rstrip() if delimiter == BLANK else body) + cells + ending
        lines[number - 1] = record
    with _as_text(stream, grid.text.encoding) as text:
        text.write(BYTE_ORDER_MARK if grid.text.marked else "")
        text.writelines(lines)
