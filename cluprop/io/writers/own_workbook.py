"""Giving a workbook back with new columns, and with its formulas, charts and formats."""

import re
from itertools import filterfalse
from typing import IO, Any
from xml.sax.saxutils import escape
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np
import pandas as pd
from openpyxl.packaging.relationship import get_dependents, get_rels_path
from openpyxl.reader.excel import ExcelReader
from openpyxl.utils import column_index_from_string, get_column_letter, range_boundaries
from openpyxl.worksheet.table import Table, TableColumn
from openpyxl.xml.constants import XLSX
from openpyxl.xml.functions import fromstring, tostring

from cluprop.io.formats.workbook import SheetGrid
from cluprop.io.source import damage_reported
from cluprop.io.writers.result import Result

# .xlsx may hold no macros, and a spreadsheet program rebuilds the order of calculation.
_LEFT_OUT = re.compile("vbaProject|calcChain")
_MENTIONS_LEFT_OUT = re.compile(rb"<[^<>]*(?:vbaProject|calcChain)[^<>]*/>")
_WORKBOOK_TYPE = re.compile(rb"application/vnd[\w.-]+\.main\+xml")
_ROW = re.compile(r"<(?P<prefix>(?:\w+:)?)row\b(?P<attributes>[^>]*?)(?:/>|>.*?</(?P=prefix)row>)", re.DOTALL)
_ROW_NUMBER, _SPANS = re.compile(r' r="(\d+)"'), re.compile(r' spans="[^"]*"')
_CELL = re.compile(r"<(?:\w+:)?c\b[^>]*?(?:/>|>.*?</(?:\w+:)?c>)", re.DOTALL)
_ADDRESS, _STYLE = re.compile(r'[^>]* r="([A-Z]+)'), re.compile(r'[^>]*( s="\d+")')
_MERGED = re.compile(r'mergeCell ref="([A-Z\d:]+)"')
_AREA = re.compile(r'(<(?:\w+:)?(?:dimension|autoFilter) ref="\w+:)([A-Z]+)')  # these take in the new columns
_IS_FORMULA = re.compile(r"<(?:\w+:)?f\b").search


def extend_workbook(stream: IO[bytes], result: Result) -> None:
    """A copy of the input in which one sheet gains cells.

    The sheet's XML is edited as text, since openpyxl would lose charts and the results of formulas.
    """
    layout, grid = result.table.origin, result.table.origin.grid
    rows = zip(grid.numbers[layout.rows].tolist(), zip(*result.added.values(), strict=True), strict=True)
    header = None if layout.header is None else int(grid.numbers[layout.header])
    added = dict(rows) | ({header: tuple(result.added)} if header else {})
    with grid.source.open() as source, damage_reported("xlsx"), ZipFile(stream, "w", ZIP_DEFLATED) as copy:
        reader = ExcelReader(source, keep_links=False)
        reader.read_manifest()
        reader.read_workbook()
        target = next(link.target for sheet, link in reader.parser.find_sheets() if sheet.name == grid.title)
        names, xml = reader.archive.namelist(), reader.archive.read(target).decode()
        links = get_dependents(reader.archive, path) if (path := get_rels_path(target)) in names else []
        last, tables = _last_column(xml, grid, min(added), max(added)), {link.target for link in links}
        for name in filterfalse(_LEFT_OUT.search, names):
            content = reader.archive.read(name)
            if name == target:
                content = _with_cells(xml, added, header, grid, last).encode()
            elif name in tables and "/tables/" in name:
                content = _with_columns(content, list(result.added), header, last)
            elif name.endswith(("[Content_Types].xml", ".rels")):
                content = _MENTIONS_LEFT_OUT.sub(b"", _WORKBOOK_TYPE.sub(XLSX.encode(), content))
            copy.writestr(name, content)


def _last_column(xml: str, grid: SheetGrid, top: int, bottom: int) -> int:
    """The last column that a value in these rows takes up, or merged cells, or a formula without a value."""
    spanned = grid.rows[(top <= grid.numbers) & (grid.numbers <= bottom)]
    filled = np.flatnonzero(pd.notna(spanned).any(axis=0)) + 1
    merged = [right for _, _, right, end in map(range_boundaries, _MERGED.findall(xml)) if end >= top]
    rows = (_cells_of(row[0]) for row in _ROW.finditer(xml) if _IS_FORMULA(row[0]))
    return int(max([*filled, *merged, *(at for row in rows for at in row if _IS_FORMULA(row[at]))]))


def _cells_of(row: str) -> dict[int, str]:
    """The XML of each cell in a row's, by column number."""
    cells, column = {}, 0
    for cell in _CELL.findall(row):
        address = _ADDRESS.match(cell)
        column = column_index_from_string(address[1]) if address else column + 1
        cells[column] = cell
    return cells


def _with_columns(xml: bytes, names: list[str], header: int | None, last: int) -> bytes:
    """A formatted table that ends at the ``last`` column takes in the new ones, so that they sort with it."""
    table = Table.from_tree(fromstring(xml))
    if range_boundaries(table.ref)[1:3] != (header, last):
        return xml
    first_id = max(column.id for column in table.tableColumns) + 1
    table.tableColumns += [TableColumn(id=at, name=name) for at, name in enumerate(names, first_id)]
    for area in filter(None, [table, table.autoFilter]):
        area.ref = re.sub(":[A-Z]+", f":{get_column_letter(last + len(names))}", area.ref)
    return tostring(table.to_tree())


def _with_cells(xml: str, added: dict[int, Any], header: int | None, grid: SheetGrid, last: int) -> str:
    """A sheet's XML with the ``added`` cells, by row number, after the ``last`` column."""
    texts, number = dict(zip(grid.numbers.tolist(), grid.rows, strict=True)), 0

    def extended(row: re.Match[str]) -> str:
        nonlocal number
        stated = _ROW_NUMBER.search(row["attributes"])
        number = int(stated[1]) if stated else number + 1
        if number not in added:
            return row[0]
        prefix, cells = row["prefix"], _cells_of(row[0])
        for column, value in enumerate(texts[number], 1):  # a text that some program took for a formula
            if isinstance(value, str) and value.startswith("=") and _IS_FORMULA(cells.get(column, "")):
                cells[column] = _cell(prefix, column, number, value)
        style = _STYLE.match(cells.get(last, "")) if number == header else None
        for column, value in enumerate(added[number], last + 1):
            cells[column] = _cell(prefix, column, number, value, style[1] if style else "")
        attributes, content = _SPANS.sub("", row["attributes"]), "".join(cells[at] for at in sorted(cells))
        return f"<{prefix}row{attributes}>{content}</{prefix}row>"

    def widened(area: re.Match[str]) -> str:
        right = max(column_index_from_string(area[2]), last + len(added[min(added)]))
        return area[1] + get_column_letter(right)

    return _AREA.sub(widened, _ROW.sub(extended, xml))


def _cell(prefix: str, column: int, row: int, value: Any, style: str = "") -> str:
    """The XML of a cell that holds a number, a text or nothing. ``prefix`` is that of the sheet's tags."""
    start = f'<{prefix}c r="{get_column_letter(column)}{row}"{style}'
    if isinstance(value, str):
        text = f'<{prefix}t xml:space="preserve">{escape(value)}</{prefix}t>'
        return f'{start} t="inlineStr"><{prefix}is>{text}</{prefix}is></{prefix}c>'
    return f"{start}/>" if value is None else f"{start}><{prefix}v>{value}</{prefix}v></{prefix}c>"
