"""Reading a sheet of an xlsx workbook."""

import warnings
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import islice
from typing import Any

from cluprop.files.formats.source import Source, damage_reported
from cluprop.files.limits import check_shape
from cluprop.files.selection import list_names
from cluprop.files.tables.cells import quoted, read_number, text_of
from cluprop.files.tables.grid import Grid


class SheetGrid(Grid):
    def __init__(self, rows: dict[int, list[Any]], source: Source, title: str) -> None:
        super().__init__(list(rows.values()), list(rows))
        self.source = source
        self.title = title


@contextmanager
def open_workbook(source: Source, **options: bool) -> Iterator[Any]:
    """An openpyxl workbook."""
    import openpyxl

    with source.open() as stream, warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions that it skips
        with damage_reported("xlsx"):
            workbook = openpyxl.load_workbook(stream, keep_links=False, **options)
        with closing(workbook):
            yield workbook


def read_sheet(source: Source, wanted: str | None) -> SheetGrid:
    """The sheet named or numbered ``wanted``, else the first visible one that holds numbers."""
    with open_workbook(source, read_only=True, data_only=True) as workbook:
        sheet = _named_sheet(workbook.worksheets, wanted) if wanted else _first_table(workbook.worksheets)
        rows, blanks, width = {}, set(), 0
        for number, cells in _rows(sheet):
            values = [cell.value for cell in cells]
            blanks |= {(number, at) for at, cell in enumerate(cells) if _may_be_formula(cell)}
            while values and not text_of(values[-1]):
                values.pop()
            if values:
                rows[number] = values
                if len(values) > width or len(rows) % 1000 == 0:
                    width = max(width, len(values))
                    check_shape(len(rows), width, bytes_per_cell=80)
    if blanks:
        _show_formulas(source, sheet.title, rows, blanks)
    # Empty cells at a row's end are left out of the file, so they say nothing about the row's width.
    width = max(map(len, rows.values()), default=0)
    rows = {number: rows[number] + [None] * (width - len(rows[number])) for number in sorted(rows)}
    return SheetGrid(rows, source, sheet.title)


def _rows(sheet: Any) -> Iterator[tuple[int, tuple[Any, ...]]]:
    sheet.reset_dimensions()  # the declared size is often wrong
    with damage_reported("xlsx"):
        yield from enumerate(sheet.iter_rows(), 1)


def _may_be_formula(cell: Any) -> bool:
    return cell.value is None and cell.data_type == "n" and hasattr(cell, "row")


def _show_formulas(
    source: Source, title: str, rows: dict[int, list[Any]], blanks: set[tuple[int, int]]
) -> None:
    """Programs save formulas without results. Put their text in place, so that they do not pass for empty."""
    found = []
    with open_workbook(source, read_only=True) as workbook:
        for number, cells in _rows(workbook[title]):
            for at, cell in enumerate(cells):
                if cell.data_type == "f" and (number, at) in blanks:
                    row = rows.setdefault(number, [])
                    row += [None] * (at + 1 - len(row))
                    row[at] = getattr(cell.value, "text", cell.value)
                    found.append(cell.coordinate)
    if found:
        warnings.warn(
            f"formulas that were never calculated count as text ({list_names(found, 3)}); "
            "to use them, open the workbook in a spreadsheet program and save it",
            stacklevel=2,
        )


def _named_sheet(sheets: list[Any], wanted: str) -> Any:
    for sheet in sheets:
        if sheet.title.strip().casefold() == wanted.strip().casefold():
            return sheet
    if wanted.isdecimal() and 1 <= int(wanted) <= len(sheets):
        return sheets[int(wanted) - 1]
    titles = list_names([sheet.title for sheet in sheets])
    raise ValueError(f"--sheet: there is no sheet {quoted(wanted)}; the sheets are {titles}")


def _first_table(sheets: list[Any]) -> Any:
    visible = [sheet for sheet in sheets if sheet.sheet_state == "visible"] or sheets
    if not visible:
        raise ValueError("the workbook has no sheet of cells")
    tables = [sheet for sheet in visible if _holds_numbers(sheet)] or visible[:1]
    if len(tables) > 1:
        warnings.warn(
            f"read the sheet {quoted(tables[0].title)}; for another "
            f"({list_names([sheet.title for sheet in tables[1:]])}) give --sheet",
            stacklevel=2,
        )
    return tables[0]


def _holds_numbers(sheet: Any) -> bool:
    return sum(any(read_number(cell.value) for cell in cells) for _, cells in islice(_rows(sheet), 200)) >= 3
