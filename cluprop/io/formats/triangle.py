"""Distances saved as one triangle, with its diagonal or without, and PHYLIP's matrices."""

from itertools import pairwise, takewhile

import numpy as np

from cluprop.io.cells import missing_words, read_number, text_of
from cluprop.io.columns import build_table, objects
from cluprop.io.formats.arrays import matrix_table
from cluprop.io.grid import Grid
from cluprop.io.options import Request
from cluprop.io.source import check_shape
from cluprop.io.table import Table


def read_triangle(grid: Grid, request: Request) -> Table | None:
    """The square matrix, or None if the grid is an ordinary table.

    In a triangle each row has one number more than the row above, or one fewer. PHYLIP's files begin with
    the number of items, and may be square. The diagonal is absent if the numbers along the edge differ.
    """
    missing, places = missing_words(request.options.na_values), np.flatnonzero(~grid.is_comment).tolist()

    def filled(row: int) -> list[str]:
        return [text for text in map(text_of, grid.cells(row)) if text.lower() not in missing]

    start = list(map(filled, places[:4]))
    is_counted = len(start) == 4 and len(start[0]) == 1 and start[0][0].isdecimal() and int(start[0][0]) > 2
    if len(start) < 4 or (len(start[1]) == len(start[2]) == len(start[3]) and not is_counted):
        return None
    check_shape(len(places), len(places), bytes_per_cell=50)
    rows = list(map(filled, places))
    is_headed = len(start[0]) > 1 and not any(map(read_number, start[0]))
    for head in ([] if is_counted or is_headed else [None]) + [rows[0]]:
        names, numbers = _named(rows[head is not None :], head, is_counted)
        steps = {len(after) - len(before) for before, after in pairwise(numbers)}
        is_square = is_counted and steps == {0} and len(numbers[0]) == len(numbers)
        if is_square or (steps in ({1}, {-1}) and min(map(len, numbers)) <= 1):
            break
    else:
        return None
    distances = _parsed(grid, places, numbers, request)
    is_lower, count = steps == {1}, max(map(len, numbers))
    edge = [row[-is_lower] for row in np.split(distances, np.cumsum(list(map(len, numbers)))) if len(row)]
    lacks_diagonal = not (is_square or np.allclose(edge, edge[0], 0, 1e-5 * np.median(np.abs(distances))))
    count += lacks_diagonal
    if is_counted and count != int(start[0][0]):
        raise ValueError(f"{grid.place(places[0])} promises {start[0][0]} items, but there are {count:,}")
    if not (lacks_diagonal or is_counted) and len({len(grid.cells(row)) for row in places}) == 1:
        return None  # a table with empty cells, which is given back whole
    values = np.zeros((count, count))
    triangle = np.tri(count, k=-lacks_diagonal, dtype=bool)
    values[(triangle if is_lower else triangle.T) | is_square] = distances
    others = [name for name in (head or []) * (not is_counted) if name not in names]
    if not any(names):
        names = others[-count:] if len(others) >= count else list(map(str, range(1, count + 1)))
    elif len(names) < count:  # only the header can name the item that has no row
        names.insert(0 if is_lower else count, others[-1] if others else "")
    notes = [f"read the distances of {count:,} items, as a triangle without its diagonal"] * lacks_diagonal
    values = values if is_square else np.where(np.tri(count, dtype=bool) == is_lower, values, values.T)
    return matrix_table(values, {"name": names}, notes=notes)


def _parsed(grid: Grid, places: list[int], numbers: list[list[str]], request: Request) -> np.ndarray:
    """All rows' numbers, one after the other."""
    lines = np.repeat(grid.numbers[places[-len(numbers) :]], list(map(len, numbers)))
    cells = objects([cell for row in numbers for cell in row])
    table = build_table(["distance"], [cells], request, grid.delimiter, lines=lines, row_word=grid.row_word)
    if table.faults:
        raise ValueError(table.faults["distance"])
    return table.data["distance"].to_numpy(float)


def _named(rows: list[list[str]], head: list[str] | None, wraps: bool) -> tuple[list[str], list[list[str]]]:
    """Each item's name and numbers. Where lines may wrap, one without a name goes on with the one above."""
    firsts = [row[0] for row in rows if row]
    is_numbered = all(map(str.isdecimal, firsts)) and len(set(firsts)) == len(firsts)
    is_numbered = is_numbered and (head is not None or set(np.diff(np.array(firsts, float))) == {1})
    names: list[str] = []
    numbers: list[list[str]] = []
    for row in rows:
        words = row[:1] if is_numbered else list(takewhile(lambda cell: not read_number(cell), row))
        if wraps and not words and any(names[-1:]):
            numbers[-1] += row
        else:
            names.append(" ".join(words))
            numbers.append(row[len(words) :])
    return names, numbers
