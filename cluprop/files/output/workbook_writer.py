"""Writing a result as an xlsx workbook. No cell that is written can be a formula."""

import datetime
import math
import re
from copy import copy
from decimal import Decimal
from typing import IO, Any

from cluprop.files.formats.workbook import SheetGrid, open_workbook
from cluprop.files.output.result import Result

_MAX_ROWS, _MAX_COLUMNS, _MAX_CHARACTERS = 1_048_576, 16_384, 32_767
_ILLEGAL_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def check_fits_a_sheet(rows: int, columns: int) -> None:
    """For a table that gains a header and a column."""
    if rows >= _MAX_ROWS or columns >= _MAX_COLUMNS:
        raise ValueError(f"a sheet holds only {_MAX_ROWS:,} rows and {_MAX_COLUMNS:,} columns; write .csv")


def write_workbook(stream: IO[bytes], result: Result) -> None:
    if result.table and isinstance(result.table.grid, SheetGrid):
        _extend_workbook(stream, result, result.table.grid)
        return
    import openpyxl

    columns = [
        [_storable(cell) for cell in (name, *cells)]
        for name, (cells, _) in zip(result.header(), result.typed_columns(), strict=True)
    ]
    workbook = openpyxl.Workbook(write_only=True)
    sheet = workbook.create_sheet("clusters")
    sheet.freeze_panes = "A2"
    for row in zip(*columns, strict=True):
        sheet.append([_store(openpyxl.cell.WriteOnlyCell(sheet), value) for value in row])
    workbook.save(stream)


def _extend_workbook(stream: IO[bytes], result: Result, grid: SheetGrid) -> None:
    """The input's sheets and formats, with its formulas replaced by their results."""
    assert result.table is not None
    layout = result.table.layout
    added = dict(zip(layout.rows, zip(*result.added.values(), strict=True), strict=True))
    added |= {} if layout.header is None else {layout.header: tuple(result.added)}
    with open_workbook(grid.source, data_only=True) as workbook:
        sheet = workbook[grid.title]
        for number, values in zip(grid.numbers, grid.rows, strict=True):
            for at, value in enumerate(values, 1):
                if isinstance(value, str) and value.startswith("="):  # among them formulas with no result
                    _store(sheet.cell(number, at), value)
        last = max([result.table.positions[-1] + 1, *_merged_ends(sheet, grid.numbers[min(added)])])
        for row, values in added.items():
            beside = sheet.cell(grid.numbers[row], last)
            for column, value in enumerate(values, last + 1):
                cell = sheet.cell(grid.numbers[row], column)
                if beside.has_style:
                    cell.font, cell.fill, cell.border = map(copy, (beside.font, beside.fill, beside.border))
                cell.number_format = "General"
                _store(cell, value)
        workbook.save(stream)


def _merged_ends(sheet: Any, first_row: int) -> list[int]:
    return [cells.max_col for cells in sheet.merged_cells.ranges if cells.max_row >= first_row]


def _storable(value: Any) -> Any:
    if value is None or value == "":
        return None
    if isinstance(value, float | Decimal):
        return value if math.isfinite(value) else None
    if isinstance(value, int) and abs(value) < 10**15:
        return value
    if isinstance(value, datetime.date | datetime.time) and getattr(value, "tzinfo", None) is None:
        return value
    text = _ILLEGAL_IN_XML.sub(lambda match: f"_x{ord(match[0]):04X}_", str(value))  # Excel's own escape
    if len(text) > _MAX_CHARACTERS:
        raise ValueError(
            f"a cell has more than the {_MAX_CHARACTERS:,} characters that xlsx allows; write .csv"
        )
    return text


def _store(cell: Any, value: Any) -> Any:
    cell.value = value
    if isinstance(value, str):
        cell.data_type = "s"  # openpyxl makes a formula of "=..." and an error of "#N/A"
        if value[0] in "=+-@":
            cell.quotePrefix = True  # and it stays text when someone edits the cell
    return cell
