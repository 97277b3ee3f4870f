"""A sheet of an xlsx workbook, read by calamine."""

import re
import zipfile
from dataclasses import replace
from typing import Any

import numpy as np

from cluprop.io.cells import read_number, text_of
from cluprop.io.formats.triangle import read_triangle
from cluprop.io.grid import Grid
from cluprop.io.layout import read_grid
from cluprop.io.names import list_names, quoted
from cluprop.io.options import Request
from cluprop.io.source import Source, check_shape, damage_reported
from cluprop.io.table import Table

_NO_RESULT = re.compile(rb'<c r="(\w+)"(?![^>]*t="str")[^>]*><f[^>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>')
_SEARCHED_ROWS, _ROWS_OF_A_TABLE = 200, 3  # a sheet holds a table if so many of its first rows have numbers


class SheetGrid(Grid):
    def __init__(self, cells: np.ndarray, source: Source, title: str) -> None:
        filled = np.flatnonzero(np.not_equal(cells, None).any(axis=1))  # type: ignore[call-overload]
        super().__init__(cells[filled], filled + 1)
        self.source, self.title = source, title


def read_workbook(source: Source, request: Request) -> Table:
    """The sheet that the options name, else the first visible one that holds numbers."""
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    uncalculated = _inspect(source)
    with source.open() as stream, damage_reported("xlsx"):
        workbook = CalamineWorkbook.from_filelike(stream)

    @damage_reported("xlsx")
    def rows(title: str, count: int | None = None) -> list[list[Any]]:
        return workbook.get_sheet_by_name(title, load_merged_cells=False).to_python(
            skip_empty_area=False, nrows=count
        )

    titles, notes = workbook.sheet_names, []
    if wanted := request.options.sheet or (request.like.get("sheet") if titles[1:] else None):
        title = _named_sheet(titles, wanted)
    else:
        shown = [
            sheet.name for sheet in workbook.sheets_metadata if sheet.visible == SheetVisibleEnum.Visible
        ]
        tables = [title for title in shown if shown[1:] and _holds_numbers(rows(title, _SEARCHED_ROWS))]
        title = (tables or shown or titles)[0]
        if tables[1:]:
            notes.append(
                f"read the sheet {quoted(title)}; for another ({list_names(tables[1:])}) give --sheet"
            )
    cells = np.frompyfunc(_as_typed, 1, 1)(np.array(rows(title) or [[""]], object))
    formulas = _show_formulas(source, title, cells, uncalculated) if uncalculated else set()
    grid = SheetGrid(cells, source, title)
    table = (read_triangle(grid, request) if request.distances else None) or read_grid(grid, request)
    for name in table.written if formulas else ():
        for row in [row for row, cell in enumerate(table.cells(name)) if cell in formulas][:1]:
            table.faults[name] = (
                f"column {quoted(name)}: the formula on {table.place(row)} was never calculated; open the "
                "workbook in a spreadsheet program and save it, or --drop the column"
            )
    reading = table.reading | ({"sheet": wanted} if wanted else {})
    return replace(table, notes=notes + table.notes, reading=reading)


def _as_typed(cell: Any) -> Any:
    """calamine gives every number as a float, and an empty cell as an empty text."""
    if isinstance(cell, float):
        return int(cell) if cell.is_integer() and abs(cell) < 2**53 else cell
    return cell if text_of(cell) else None


def _inspect(source: Source) -> set[str]:
    """The addresses of formulas that were saved without a result, which calamine takes for empty cells.

    Also refuses a sheet too large for memory: calamine would allocate it whole, and end the process.
    """
    addresses = set()
    with source.open() as stream, zipfile.ZipFile(stream) as archive:
        for name in filter(re.compile(r".*worksheets/[^/]*\.xml").fullmatch, archive.namelist()):
            with damage_reported("xlsx"):
                xml = archive.read(name)
            filled = re.findall(rb'<c r="([A-Z]+)(\d+)"[^>/]*>', xml) or [(b"A", b"1")]
            letters = max({column for column, _ in filled}, key=lambda column: (len(column), column))
            width = sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters)))
            check_shape(int(filled[-1][1]), width, bytes_per_cell=80)
            addresses |= set(map(bytes.decode, _NO_RESULT.findall(xml) if b"<f" in xml else ()))
    return addresses


def _show_formulas(source: Source, title: str, cells: np.ndarray, addresses: set[str]) -> set[str]:
    """Put the text of the formulas at ``addresses`` in their empty cells, and return those texts."""
    import openpyxl

    with source.open() as stream, damage_reported("xlsx"):
        sheet = openpyxl.load_workbook(stream, keep_links=False)[title]
    formulas = set()
    for cell in map(sheet.__getitem__, addresses):
        at = (cell.row - 1, cell.column - 1)
        if cell.data_type == "f" and np.less(at, cells.shape).all() and cells[at] is None:
            cells[at] = getattr(cell.value, "text", cell.value)
            formulas.add(cells[at])
    return formulas


def _named_sheet(titles: list[str], wanted: str) -> str:
    for title in titles:
        if title.strip().casefold() == wanted.strip().casefold():
            return title
    if wanted.isdecimal() and 1 <= int(wanted) <= len(titles):
        return titles[int(wanted) - 1]
    raise ValueError(f"--sheet: there is no sheet {quoted(wanted)}; the sheets are {list_names(titles)}")


def _holds_numbers(rows: list[list[Any]]) -> bool:
    return sum(any(map(read_number, cells)) for cells in rows) >= _ROWS_OF_A_TABLE
