"""Telling a table's rows of data from its titles, units, totals and footnotes."""

import re
from bisect import bisect
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from cluprop.files.options import BLANK, ReadOptions
from cluprop.files.tables.cells import first_text, missing_words, quoted, text_of
from cluprop.files.tables.grid import Grid
from cluprop.files.tables.header import column_names, find_header
from cluprop.files.tables.orange import orange_header
from cluprop.files.tables.profile import Profile

TOTAL = re.compile(
    r"(?:(?:grand|sub|column)[ -]?)?"
    r"(?:totals?|total[ei]|totaa?lt?|sum|summe|summa|suma|somme|gesamt(?:summe|ergebnis)?|insgesamt|razem"
    r"|итого|всего|合计|合計|总计|all|overall|mean|average|avg|median|mittelwert|moyenne)"
    r"(?: (?:général|general|geral)| ?\(.*\))? ?:?",
    re.IGNORECASE,
)
# Max is also a name, so these count only beside a total.
_STATISTIC = re.compile(r"(?:min|max|minimum|maximum|count|n|sd|std|st(?:d|andard)?\.? ?dev\w*)[.:]?", re.I)
_FOOTNOTE = re.compile(r"[#*(†©].*|.*:.*|\S+(?:\s+\S+){3,}", re.DOTALL)


@dataclass(frozen=True)
class Layout:
    """Where the table lies in a grid. ``names`` has one entry a column, empty where the file gives none."""

    header: int | None
    names: list[str]
    rows: Sequence[int]
    notes: list[str]
    declared: dict[int, str] = field(
        default_factory=dict
    )  # what the file calls a column that is no measurement


def find_layout(grid: Grid, options: ReadOptions, trim: bool) -> Layout:
    """Detect what ``options`` leaves open."""
    if options.header_row in (None, 1) and not options.rows and (orange := orange_header(grid)):
        rows = [row for row, number in enumerate(grid.numbers) if number > orange[1]]
        if rows:
            return Layout(0, orange[0], rows, ["read as Orange's, with its types and roles"], orange[2])
    rows = grid.uncommented()
    header = None
    if options.header_row:
        if options.header_row not in grid.numbers:
            raise ValueError(f"--header-row: {grid.row_word} {options.header_row} is empty or past the end")
        header = grid.numbers.index(options.header_row)
        rows = rows[bisect(rows, header) :]
    if not rows:
        raise ValueError("the file has no rows of data")
    stated = sorted(
        {row for span in options.row_ranges() for row, at in enumerate(grid.numbers) if at in span}
    )
    if options.rows and not stated:
        raise ValueError("--rows names no row of the table")

    profile = Profile(grid, stated or rows, missing_words(options.na_values))
    if options.header_row is None:
        header = find_header(profile, rows)
    rows = stated or rows
    rows = rows if header is None else rows[bisect(rows, header) :]
    if trim and profile.numeric and not stated:
        rows = _trim(profile, rows, header)
    if not rows:
        raise ValueError("the file has a header but no rows of data")
    return Layout(header, column_names(profile, header, rows), rows, _describe(grid, header, rows))


def _trim(profile: Profile, rows: list[int], header: int | None) -> list[int]:
    """``rows`` without what stands above and below the data, and without repeats of the header."""
    grid = profile.grid
    if header is not None and profile.words(header) and grid.rows.count(grid.rows[header]) > 1:
        rows = [row for row in rows if grid.rows[row] != grid.rows[header]]
    start, stop = 0, len(rows)
    while start < stop and _is_preamble(profile, rows[start], header):
        start += 1
    is_word_list = header is None and grid.delimiter == BLANK  # in which "all" and "total" are just words
    for last in reversed(range(start + 1, len(rows))):
        is_total = not is_word_list and _is_total(profile, rows[last])
        if is_total or (stop == last + 1 and _is_footnote(profile, rows[last])):
            stop = last
        elif not _STATISTIC.fullmatch(first_text(grid.cells(rows[last]))):
            break
    return rows[start:stop]


def _is_preamble(profile: Profile, row: int, header: int | None) -> bool:
    if header is None:
        return not profile.numbers(row) and (profile.is_sparse(row) or profile.grid.delimiter == BLANK)
    return profile.is_rule(row) or (row == header + 1 and profile.is_units(row))


def _is_total(profile: Profile, row: int) -> bool:
    """It says so, and the word is no category, as "average" can be."""
    text = first_text(profile.grid.cells(row))
    earlier = (first_text(cells) for at, cells in profile.sample.items() if at < row)
    return bool(TOTAL.fullmatch(text)) and text not in earlier


def _is_footnote(profile: Profile, row: int) -> bool:
    grid = profile.grid
    cells = grid.cells(row)
    text = first_text(cells)
    if grid.delimiter == BLANK:
        return not profile.is_data(row) and bool(re.match(r"[*(†©]|\D*:", " ".join(cells)))
    if profile.numbers(row) or not profile.is_word(text):
        return False
    if profile.filled(row) == 1 and text_of(cells[0]):
        after_gap = grid.numbers[row] > grid.numbers[row - 1] + 1
        unlike_data = " " in text and (len(cells) < profile.width or 0 in profile.numeric)
        return after_gap or unlike_data or bool(_FOOTNOTE.fullmatch(text))
    return bool(re.match(r"[*†©]|\w+:", text)) and len(cells) != profile.width


def _describe(grid: Grid, header: int | None, rows: list[int]) -> list[str]:
    notes = [] if header is not None else [f"no header: {grid.place(rows[0])} is data (see --header-row)"]
    left_out = [row for row in np.delete(np.arange(len(grid)), rows).tolist() if row != header]
    if left_out:
        shown = [f"{grid.place(row)} {quoted(first_text(grid.cells(row)))}" for row in left_out[:4]]
        more = f" and {len(left_out) - 4:,} more" if len(left_out) > 4 else ""
        notes.append(f"not data (see --rows): {', '.join(shown)}{more}")
    if empty := grid.empty_between(rows[0], rows[-1]):
        notes.append(f"empty rows passed over within the table: {empty:,}")
    return notes
