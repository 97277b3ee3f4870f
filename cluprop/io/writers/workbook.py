"""Writing a result as an xlsx workbook. No cell that is written can be a formula."""

import datetime
import math
import re
import warnings
from copy import copy
from decimal import Decimal
from typing import IO, Any

import openpyxl

from cluprop.io.formats.workbook import SheetGrid
from cluprop.io.source import damage_reported
from cluprop.io.writers.result import EXACT_INTEGERS, Result

_MAX_CHARACTERS = 32_767
_ILLEGAL_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def write_workbook(stream: IO[bytes], result: Result) -> None:
    if isinstance(getattr(result.table.origin, "grid", None), SheetGrid):
        return _extend_workbook(stream, result)
    # All is checked before openpyxl starts, which would leave a temporary file behind.
    rows = [
        list(map(_storable, row)) for row in ([*result.table.header, *result.added], *result.typed_rows())
    ]
    workbook = openpyxl.Workbook(write_only=True)
    sheet = workbook.create_sheet("clusters")
    sheet.freeze_panes = "A2"
    for row in rows:
        sheet.append([_store(openpyxl.cell.WriteOnlyCell(sheet), value) for value in row])
    workbook.save(stream)


def _extend_workbook(stream: IO[bytes], result: Result) -> None:
    """The input's sheets and formats, with its formulas replaced by their results."""
    layout, grid = result.table.origin, result.table.origin.grid
    added = dict(
        zip(grid.numbers[layout.rows].tolist(), zip(*result.added.values(), strict=True), strict=True)
    )
    added |= {} if layout.header is None else {int(grid.numbers[layout.header]): tuple(result.added)}
    # openpyxl warns of styles and extensions that it skips.
    with grid.source.open() as source, damage_reported("xlsx"), warnings.catch_warnings(action="ignore"):
        workbook = openpyxl.load_workbook(source, keep_links=False, data_only=True)
    sheet = workbook[grid.title]
    for number, values in zip(grid.numbers.tolist(), grid.rows, strict=True):
        for at, value in enumerate(values, 1):
            if isinstance(value, str) and value.startswith("="):  # among them formulas with no result
                _store(sheet.cell(number, at), value)
    merged = [cells.max_col for cells in sheet.merged_cells.ranges if cells.max_row >= min(added)]
    rows = sheet.iter_rows(min(added), max(added), values_only=True)
    filled = (at for values in rows for at, value in enumerate(values, 1) if value is not None)
    last = max([*filled, *merged])
    for number, values in added.items():
        beside = sheet.cell(number, last)
        for column, value in enumerate(values, last + 1):
            cell = sheet.cell(number, column)
            if beside.has_style:
                cell.font, cell.fill, cell.border = map(copy, (beside.font, beside.fill, beside.border))
            cell.number_format = "General"
            _store(cell, _storable(value))
    workbook.save(stream)


def _storable(value: Any) -> Any:
    value = value.tolist() if hasattr(value, "tolist") else value  # NumPy would print a vector cut short
    if value is None or value == "":
        return None
    if isinstance(value, float | Decimal):
        return value if math.isfinite(value) else None
    if isinstance(value, int) and abs(value) < EXACT_INTEGERS:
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
