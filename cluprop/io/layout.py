"""Telling a table's rows of data from the titles, units and footnotes round them."""

import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from cluprop.io.cells import first_text, missing_words, text_of
from cluprop.io.columns import build_table, objects
from cluprop.io.formats.orange import orange_header
from cluprop.io.grid import Grid, spread
from cluprop.io.header import Profile, header_of_numbers, header_of_words
from cluprop.io.names import quoted
from cluprop.io.options import BLANK, Request
from cluprop.io.source import check_shape
from cluprop.io.table import Table
from cluprop.io.totals import STATISTIC, TOTAL, find_totals

_FOOTNOTE = re.compile(r"[#*(†©].*|.*:.*|\S+(?:\s+\S+){3,}", re.DOTALL)
_EUROSTAT_CORNER, _EUROSTAT_FLAGS = re.compile(r"\w+,.*\\\w+"), re.compile(r"^:.*|(?<=\d) +[a-z]+$")
_SHOWN_ROWS = 4


@dataclass(frozen=True)
class Layout:
    """Where a table lies in a grid: the positions of its header and of its rows of data."""

    grid: Grid
    header: int | None
    rows: np.ndarray
    width: int


def read_grid(grid: Grid, request: Request) -> Table:
    """The table in a grid of text or spreadsheet cells. What the options leave open is detected."""
    options = request.options
    is_wanted = ~grid.is_comment
    if spans := options.row_ranges():
        is_wanted = np.any([(span.start <= grid.numbers) & (grid.numbers < span.stop) for span in spans], 0)
    rows = np.flatnonzero(is_wanted)
    below_header = rows[grid.numbers[rows] > (options.header_row or 0)]
    if not len(below_header):
        raise ValueError("--rows names no row of the table" if spans else "the file has no rows of data")
    profile = Profile(grid, below_header, missing_words(options.na_values))
    roles: dict[int, str] = {}
    if options.header_row in (None, 1) and (orange := orange_header(grid)):
        names, height, roles = orange
        header: int | None = 0
        rows = rows[grid.numbers[rows] > height]
    else:
        header = _find_header(profile, request)
        rows = rows if header is None else rows[rows > header]
        names = []
    # Sentences say nothing about the layout, and --rows overrules every guess.
    is_guessed = bool(profile.numeric) and not spans and request.text_column is None
    rows = _trimmed(profile, rows, header) if is_guessed else rows
    if not len(rows):
        raise ValueError("the file has a header but no rows of data")
    names = names or _column_names(profile, header, rows)
    stated = {"roles": roles, "units": _units(profile, header, rows)}
    table = _table(Layout(grid, header, rows, len(names)), names, request, stated)
    if is_guessed and (totals := find_totals(table)):
        table = _table(replace(table.origin, rows=np.delete(rows, totals)), names, request, stated)
    return table


def _find_header(profile: Profile, request: Request) -> int | None:
    """The position of the header: as stated, else as stated of an earlier file, else as it looks."""
    grid, number = profile.grid, request.options.header_row
    rows = np.flatnonzero(~grid.is_comment)
    if number is None and len(rows):
        found = header_of_words(profile, rows)
        is_plain = found == rows[0] and profile.numeric and rows[1:].size and profile.is_data(rows[1])
        number = None if is_plain else request.like.get("header_row")
        if number is None and found is None:
            found = header_of_numbers(profile, rows)
        if found is None and rows[0] and len(_names_in(grid, rows[0] - 1)) == profile.width > 1:
            found = rows[0] - 1  # numpy.savetxt writes its header as a comment
        if number is None:
            return found
    if number and number not in grid.numbers:
        raise ValueError(f"--header-row: {grid.row_word} {number} is empty or past the end")
    return int(np.searchsorted(grid.numbers, number)) if number else None


def _names_in(grid: Grid, row: int) -> list[str]:
    names = list(map(text_of, grid.cells(row)))
    if grid.is_comment[row]:
        names[0] = names[0].lstrip("# ")
        return names if names[0] else names[1:]
    return names


def _column_names(profile: Profile, header: int | None, rows: np.ndarray) -> list[str]:
    """One name for each column, empty where the file gives none."""
    grid, width = profile.grid, profile.width
    names = [] if header is None else _names_in(grid, header)
    if header is not None and len(names) < width:
        sample = (grid.padded(row, width) for row in spread(rows, 20))
        filled = max(at + 1 for cells in sample for at, cell in enumerate(cells) if text_of(cell))
        if filled == len(names) + 1 and len(set(grid.column(rows, 0).tolist())) == len(rows):
            names.insert(0, "")  # R leaves out the name of its row names
        elif filled > len(names):
            raise ValueError(
                f"the header on {grid.place(header)} has {len(names)} names "
                f"but the rows have {filled} cells; check --delimiter and --header-row"
            )
    return names + [""] * (width - len(names))


def _trimmed(profile: Profile, rows: np.ndarray, header: int | None) -> np.ndarray:
    """``rows`` without what stands above and below the data, and without repeats of the header."""
    grid = profile.grid
    if header is not None and profile.words(header):
        names = grid.cells(header)
        alike = np.flatnonzero(np.asarray(grid.column(rows, 0)) == names[0])
        rows = np.delete(rows, [at for at in alike if grid.cells(rows[at]) == names])
    start, stop = 0, len(rows)
    while start < stop and _is_preamble(profile, rows[start], header):
        start += 1
    is_word_list = header is None and grid.delimiter == BLANK  # in which "all" and "total" are just words
    for last in reversed(range(start + 1, len(rows))):
        label = first_text(grid.cells(rows[last]))
        earlier = (first_text(cells) for row, cells in profile.sample.items() if row < rows[last])
        is_total = TOTAL.fullmatch(label) and not is_word_list and label not in earlier  # or it is a category
        if is_total or (stop == last + 1 and _is_footnote(profile, rows[last])):
            stop = last
        elif not STATISTIC.fullmatch(label):
            break
    return rows[start:stop]


def _units(profile: Profile, header: int | None, rows: np.ndarray) -> dict[int, str]:
    """What a row of units under the header says of each column. Its % leaves the numbers as they are."""
    if header is None or header + 1 == rows[0] or not profile.is_units(header + 1):
        return {}
    units = (text_of(cell).strip("[]()-").replace("%", "percent") for cell in profile.grid.cells(header + 1))
    return dict(enumerate(units))


def _is_preamble(profile: Profile, row: int, header: int | None) -> bool:
    if header is None:
        return not profile.numbers(row) and (profile.is_sparse(row) or profile.grid.delimiter == BLANK)
    return profile.is_rule(row) or (row == header + 1 and profile.is_units(row))


def _is_footnote(profile: Profile, row: int) -> bool:
    """A remark, a rule or an end marker, and no row whose numbers are missing."""
    grid, cells = profile.grid, profile.grid.cells(row)
    text = first_text(cells)
    if grid.delimiter == BLANK and len(cells) > 1:
        return not profile.is_data(row) and bool(re.match(r"[*([†©]|\D*:", " ".join(cells)))
    if profile.numbers(row) or not profile.is_word(text):
        return False
    if profile.filled(row) == 1 and text_of(cells[0]):
        after_gap = grid.numbers[row] > grid.numbers[row - 1] + 1
        unlike_data = len(cells) < profile.width or (0 in profile.numeric and (" " in text or len(cells) > 1))
        return bool(after_gap or unlike_data or _FOOTNOTE.fullmatch(text))
    return profile.is_rule(row) or (bool(re.match(r"[*†©]|\w+:", text)) and len(cells) != profile.width)


def _table(layout: Layout, names: list[str], request: Request, stated: dict[str, Any]) -> Table:
    grid, header, rows = layout.grid, layout.header, layout.rows
    check_shape(len(rows), layout.width, bytes_per_cell=24)
    notes = [] if header is not None else [f"no header: {grid.place(rows[0])} is data (see --header-row)"]
    left_out = [row for row in np.delete(np.arange(len(grid)), rows).tolist() if row != header]
    if left_out:
        shown = [f"{grid.place(row)} {quoted(first_text(grid.cells(row)))}" for row in left_out[:_SHOWN_ROWS]]
        more = f" and {len(left_out) - _SHOWN_ROWS:,} more" if left_out[_SHOWN_ROWS:] else ""
        notes.append(f"not data (see --rows): {', '.join(shown)}{more}")
    notes += grid.check_widths(rows, layout.width)
    columns: list[Any] = [grid.column(rows, at) for at in range(layout.width)]
    if _EUROSTAT_CORNER.fullmatch(names[0]):  # such as unit,geo\time
        columns[1:] = map(_without_eurostat_flags, columns[1:])
        notes.append("read as Eurostat's: the p of '10.2 p' and such flags were passed over, and : is a gap")
    known = stated | {"notes": notes, "lines": grid.numbers[rows], "row_word": grid.row_word}
    return build_table(names, columns, request, grid.delimiter, origin=layout, **known)


def _without_eurostat_flags(cells: Any) -> np.ndarray:
    return objects([_EUROSTAT_FLAGS.sub("", text_of(cell)) for cell in cells.tolist()])
