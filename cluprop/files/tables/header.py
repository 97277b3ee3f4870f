"""Finding the row that names the columns, and reading the names."""

import math
import warnings
from itertools import pairwise
from typing import Any

from cluprop.files.options import BLANK
from cluprop.files.tables.cells import first_text, read_number, text_of
from cluprop.files.tables.grid import Grid, spread
from cluprop.files.tables.profile import Profile

_SEARCHED_ROWS = 1000
_TOO_MANY_TO_RISE_BY_CHANCE = 8


def find_header(profile: Profile, rows: list[int]) -> int | None:
    """The header among the rows above the first row of data, if there is one."""
    if not profile.numeric:
        return rows[0]
    top = rows[:_SEARCHED_ROWS]
    first_data = next(filter(profile.is_data, top), top[:20][-1])
    above = top[: top.index(first_data)]
    candidates = {row: _name_count(profile, row) for row in above if _could_be_header(profile, row)}
    # A full row with numbers under a possible header is data with stray words, and so is all below it.
    flawed = (
        row for row in above if row not in candidates and profile.numbers(row) and not profile.is_sparse(row)
    )
    end = next((row for row in flawed if candidates.get(row - 1, 0) >= profile.width), first_data)
    candidates = {row: count for row, count in candidates.items() if row < end}
    if not candidates:
        first_full = next((row for row in [*above, first_data] if not profile.is_sparse(row)), None)
        if first_full is not None and _is_header_of_numbers(profile, first_full):
            return first_full
        # numpy.savetxt writes its header as a comment.
        commented = rows[0] > 0 and len(_header_cells(profile.grid, rows[0] - 1)) == profile.width > 1
        return rows[0] - 1 if commented else None
    # Titles and group headings fill fewer cells. Of adjacent equals the first has names, the next units.
    fullest = [row for row, count in candidates.items() if count == max(candidates.values())]
    header = fullest.pop()
    while fullest and _belongs_under(profile, header, fullest[-1]):
        header = fullest.pop()
    return header


def _name_count(profile: Profile, row: int) -> int:
    cells = profile.grid.cells(row)
    has_unnamed_index = not text_of(cells[0]) or len(cells) == profile.width - 1
    return profile.filled(row) + has_unnamed_index


def _could_be_header(profile: Profile, row: int) -> bool:
    cells, words = profile.grid.cells(row), len(profile.words(row))
    if profile.grid.delimiter == BLANK and not profile.width - 1 <= len(cells) <= profile.width:
        return False
    is_title = profile.filled(row) == 1 < len(profile.numeric) and bool(text_of(cells[0]))
    if is_title or profile.is_rule(row):
        return False
    return words > profile.numbers(row) and words >= len(profile.numeric) / 2


def _belongs_under(profile: Profile, lower: int, upper: int) -> bool:
    """Whether ``upper`` is the header over ``lower``, rather than a title or group headings over a header."""
    grid = profile.grid
    prose = [any(str(cell).startswith(" ") for cell in grid.cells(row)) for row in (upper, lower)]
    if prose == [True, False]:  # "Flowers, 2024"
        return False
    headings, names = profile.words(upper), profile.words(lower)
    if len(set(headings)) < len(headings) == len(set(names)):
        return False
    if profile.is_units(lower):
        return True
    if grid.numbers[lower] != grid.numbers[upper] + 1:
        return False
    if profile.width == 1:
        return BLANK not in first_text(grid.cells(upper))
    # Otherwise it is data with stray words, unless it has a name of its own for each of several columns.
    return (
        len(names) < 2 or len(set(filter(profile.is_word, map(text_of, grid.cells(lower))))) < profile.width
    )


def _is_header_of_numbers(profile: Profile, row: int) -> bool:
    """It is more orderly than the data. Among many long rows, a few may be as orderly."""
    order = _orderliness(profile, row)
    rivals = sum(_orderliness(profile, at) >= order for at in profile.sample if at != row) if order else 0
    is_long = len(profile.numeric) >= _TOO_MANY_TO_RISE_BY_CHANCE
    if not order or rivals > is_long * len(profile.sample) // 20:
        return False
    warnings.warn(
        f"{profile.grid.place(row)} runs in order like a header of numbers and was taken for one; "
        "if it is data, give --header-row 0",
        stacklevel=2,
    )
    return True


def _orderliness(profile: Profile, row: int) -> int:
    """3 for years, 2 for even steps such as pandas' 0, 1, 2, and 1 for a long run such as wavelengths."""
    numbers = filter(None, map(read_number, profile.in_number_columns(row)))
    values = [number.comma if math.isnan(number.point) else number.point for number in numbers]
    steps = {round(after - before, 9) for before, after in pairwise(values)}
    if not steps or not (min(steps) > 0 or max(steps) < 0):
        return 0
    whole, is_long = all(value.is_integer() for value in values), len(values) >= _TOO_MANY_TO_RISE_BY_CHANCE
    if whole and min(values) >= 1900 and max(values) <= 2100:
        return 3
    counts_up = whole and min(steps) > 0 and (len(values) > 2 or values == [0, 1])
    return 2 if len(steps) == 1 and (counts_up or is_long) else int(is_long)


def _header_cells(grid: Grid, row: int) -> list[str]:
    names = [text_of(cell) for cell in grid.cells(row)]
    if grid.is_comment(row):
        names[0] = names[0].lstrip("# ")
        return names if names[0] else names[1:]
    return names


def column_names(profile: Profile, header: int | None, rows: list[int]) -> list[str]:
    """One name a column, empty where the file gives none."""
    grid, width = profile.grid, profile.width
    names = [] if header is None else _header_cells(grid, header)
    # In a sheet, a cell with no name over it is a remark at the side. In text it means that cells slipped.
    if header is not None and grid.delimiter is not None:
        filled = max(_filled_width(grid.cells(row)[:width]) for row in spread(rows, 20))
        if filled == len(names) + 1 and len({grid.cells(row)[0] for row in rows}) == len(rows):
            names.insert(0, "")  # R leaves out the name of its row names
        elif filled > len(names):
            raise ValueError(
                f"the header on {grid.place(header)} has {len(names)} names "
                f"but the rows have {filled} cells; check --delimiter and --header-row"
            )
    return names + [""] * (width - len(names))


def _filled_width(cells: list[Any]) -> int:
    return next((at + 1 for at in reversed(range(len(cells))) if text_of(cells[at])), 0)
