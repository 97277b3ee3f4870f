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
    options, rows = request.options, np.flatnonzero(~grid.is_comment)
    if options.rows:
        spans = options.row_ranges()
        rows = np.flatnonzero(
            sum((span.start <= grid.numbers) & (grid.numbers < span.stop) for span in spans)
        )
    below_header = rows[grid.numbers[rows] > (options.header_row or 0)]
    if not len(below_header):
        raise ValueError(
            "--rows names no row of the table" if options.rows else "the file has no rows of data"
        )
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
    is_guessed = bool(profile.numeric) and not options.rows and request.text_column is None
    rows = _trimmed(profile, rows, header) if is_guessed else rows
    if not len(rows):
        raise ValueError("the file has a header but no rows of data")
    names = names or _column_names(profile, header, rows)
    table = _table(Layout(grid, header, rows, len(names)), names, roles, request)
    if is_guessed and (totals := find_totals(table)):
        table = _table(replace(table.origin, rows=np.delete(rows, totals)), names, roles, request)
    return table


def _find_header(profile: Profile, request: Request) -> int | None:
    grid, number, earlier = profile.grid, request.options.header_row, request.like.get("header_row")
    if number is None:
        rows = np.flatnonzero(~grid.is_comment)
        found = header_of_words(profile, rows) if len(rows) else None
        # What was stated of an earlier file holds, unless this one plainly has a header and no title.
        is_plain = found is not None and profile.numeric and found == rows[0] and profile.is_data(found + 1)
        if earlier is not None and not is_plain:
            number = earlier
        elif found is not None or not len(rows) or (found := header_of_numbers(profile, rows)) is not None:
            return found
        else:  # numpy.savetxt writes its header as a comment
            return rows[0] - 1 if rows[0] and len(_names_in(grid, rows[0] - 1)) == profile.width > 1 else None
    if number and number not in grid.numbers:
        raise ValueError(f"--header-row: {grid.row_word} {number} is empty or past the end")
    return int(np.searchsorted(grid.numbers, number)) if number else None


def _names_in(grid: Grid, row: int) -> list[str]:
    # A sheet has the year 2020 as 2020.0.
    names = [f"{cell:.15g}" if isinstance(cell, float) else text_of(cell) for cell in grid.cells(row)]
    if grid.is_comment[row]:
        names[0] = names[0].lstrip("# ")
        return names if names[0] else names[1:]
    return names


def _column_names(profile: Profile, header: int | None, rows: np.ndarray) -> list[str]:
    """One name for each column, empty where the file gives none."""
    grid, width = profile.grid, profile.width
    names = [] if header is None else _names_in(grid, header)
    if header is not None and len(names) < width:
        filled = [
            at + 1 for row in spread(rows, 20) for at, c in enumerate(grid.padded(row, width)) if text_of(c)
        ]
        if max(filled) == len(names) + 1 and len(set(grid.column(rows, 0).tolist())) == len(rows):
            names.insert(0, "")  # R leaves out the name of its row names
        elif max(filled) > len(names):
            raise ValueError(
                f"the header on {grid.place(header)} has {len(names)} names "
                f"but the rows have {max(filled)} cells; check --delimiter and --header-row"
            )
    return names + [""] * (width - len(names))


def _trimmed(profile: Profile, rows: np.ndarray, header: int | None) -> np.ndarray:
    """``rows`` without what stands above and below the data, and without repeats of the header."""
    grid = profile.grid
    if header is not None and profile.words(header):
        alike = rows[np.asarray(grid.column(rows, 0)) == grid.cells(header)[0]]
        rows = np.delete(
            rows, np.searchsorted(rows, [r for r in alike if grid.cells(r) == grid.cells(header)])
        )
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


def _table(layout: Layout, names: list[str], roles: dict[int, str], request: Request) -> Table:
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
        columns[1:] = [
            objects([_EUROSTAT_FLAGS.sub("", text_of(c)) for c in cs.tolist()]) for cs in columns[1:]
        ]
        notes.append(
            "read as Eurostat's: flags such as the p of '10.2 p' were passed over, and ':' is missing"
        )
    places = {"lines": grid.numbers[rows], "row_word": grid.row_word}
    return build_table(
        names, columns, request, grid.delimiter, roles=roles, notes=notes, origin=layout, **places
    )
