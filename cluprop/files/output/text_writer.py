"""Writing a result as delimited text."""

import csv
import io
import json
import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import IO, Any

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
        text.writelines(record + "\n" for record in _records(result, delimiter))


def _records(result: Result, delimiter: str) -> Iterator[str]:
    added = (_joined(cells, delimiter) for cells in zip(*result.added.values(), strict=True))
    grid, rows = (result.table.grid, result.table.layout.rows) if result.table else (None, [])
    width = len(result.header()) - len(result.added)
    if (
        isinstance(grid, TextGrid)
        and grid.delimiter == delimiter
        and all('"' not in grid.rows[row] and grid.width(row) == width for row in rows)
    ):
        records = (grid.rows[row].rstrip("\r\n") for row in rows)
        return map(f"{{}}{delimiter}{{}}".format, records, added)
    return (_record(cells, delimiter) for cells in result.rows())


def _joined(cells: Sequence[Any], delimiter: str) -> str:
    absent = "NA" if delimiter == BLANK else ""
    return delimiter.join(absent if cell is None else str(cell) for cell in cells)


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
    layout, added = result.table.layout, result.added_by_row()
    mark = (
        ","
        if grid.delimiter != "," and any(column.decimal == "," for column in result.table.columns)
        else "."
    )
    lines, written = grid.text.lines, 0
    with _as_text(stream, grid.text.encoding) as text:
        text.write(BYTE_ORDER_MARK if grid.text.marked else "")
        for row, record in enumerate(grid.rows):
            text.writelines(lines[written : grid.numbers[row] - 1])
            written = grid.numbers[row] - 1 + grid.line_count(row)
            width = len(layout.names)
            if row == layout.header and not layout.names[0] and grid.cells(row)[0].strip():
                width -= 1  # R's header is one cell short, and must stay so
            if row in added or (grid.width(row) == width and grid.delimiter != BLANK):
                cells = _joined(added.get(row, [None] * len(result.added)), grid.delimiter)
                record = _extended(grid, row, width, cells.replace(".", mark))
            text.write(record)
        text.writelines(lines[written:])


def _extended(grid: TextGrid, row: int, width: int, cell: str) -> str:
    record = grid.rows[row].rstrip("\r\n")
    ending = grid.rows[row][len(record) :]
    if grid.delimiter == BLANK:
        return f"{record.rstrip()} {cell}{ending}"
    if grid.width(row) != width:
        record = _record(grid.padded(row, width), grid.delimiter)
    return record + grid.delimiter + cell + ending
