"""Distances saved as one triangle, with its diagonal or without, and PHYLIP's matrices."""

from itertools import pairwise, takewhile

import numpy as np

from cluprop.files.formats.arrays import Matrix
from cluprop.files.limits import check_shape
from cluprop.files.options import ReadOptions
from cluprop.files.tables.cells import missing_words, quoted, read_number, text_of
from cluprop.files.tables.column import read_columns
from cluprop.files.tables.grid import Grid


def read_triangle(grid: Grid, options: ReadOptions) -> Matrix | None:
    """Rows that each have one number more, or one fewer, or that follow their count. None for any other."""
    missing, places = missing_words(options.na_values), grid.uncommented()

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
    (column,) = read_columns(["distance"], [[cell for row in numbers for cell in row]], options)
    if column.words:
        raise ValueError(f"{quoted(column.cells[column.words[0]])} is among the distances, but is no number")
    is_lower, count = steps == {1}, max(map(len, numbers))
    edge = [row[-is_lower] for row in np.split(column.values, np.cumsum(list(map(len, numbers)))) if len(row)]
    lacks_diagonal = not (is_square or np.allclose(edge, edge[0], 0, 1e-5 * np.median(np.abs(column.values))))
    count += lacks_diagonal
    if is_counted and count != int(start[0][0]):
        raise ValueError(f"{grid.place(places[0])} promises {start[0][0]} items, but there are {count:,}")
    if not (lacks_diagonal or is_counted) and len({len(grid.cells(row)) for row in places}) == 1:
        return None  # a table with empty cells, which is given back whole
    values = np.zeros((count, count))
    triangle = np.tri(count, k=-lacks_diagonal, dtype=bool)
    values[(triangle if is_lower else triangle.T) | is_square] = column.values
    others = [name for name in (head or []) * (not is_counted) if name not in names]
    if not any(names):
        names = others[-count:] if len(others) >= count else list(map(str, range(1, count + 1)))
    elif len(names) < count:  # only the header can name the item that has no row
        names.insert(0 if is_lower else count, others[-1] if others else "")
    notes = [f"read the distances of {count:,} items, as a triangle without its diagonal"] * lacks_diagonal
    values = values if is_square else np.where(np.tri(count, dtype=bool) == is_lower, values, values.T)
    return Matrix(values, notes=notes, row_names={"name": names})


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
