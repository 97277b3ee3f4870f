"""Writing a result as an xlsx workbook. No cell that is written can be a formula."""

import datetime
import math
import re
from decimal import Decimal
from typing import IO, Any

import openpyxl

from cluprop.io.formats.workbook import SheetGrid
from cluprop.io.writers.own_workbook import extend_workbook
from cluprop.io.writers.result import EXACT_INTEGERS, Result

_MAX_CHARACTERS = 32_767
_ILLEGAL_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def write_workbook(stream: IO[bytes], result: Result) -> None:
    if isinstance(getattr(result.table.origin, "grid", None), SheetGrid):
        added = {name: list(map(_storable, cells)) for name, cells in result.added.items()}
        return extend_workbook(stream, Result(result.table, added))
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
