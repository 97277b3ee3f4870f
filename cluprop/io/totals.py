"""Finding the rows of a table that sum up other rows."""

import re
from itertools import islice
from math import comb, prod

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from cluprop.io.names import quoted
from cluprop.io.table import Table

_SUM = (
    r"(?:(?:grand|sub|sous|column|zwischen)[ -]?)?"
    r"(?:totals?|total[ei]|totaa?lt?|sum|summe|summa|suma|somme|gesamt(?:summe|ergebnis)?|insgesamt|razem"
    r"|итого|всего|合计|合計|总计|小计|小計)"
)
_MEAN = "all|overall|mean|average|avg|median|mittelwert|moyenne"
_ENDING = r"(?: (?:général|general|geral)| ?\(.*\))? ?:?"
TOTAL = re.compile(f"(?:{_SUM}|{_MEAN}){_ENDING}", re.IGNORECASE)
# Max is also a name, so these count only beside a total.
STATISTIC = re.compile(r"(?:min|max|minimum|maximum|count|n|sd|std|st(?:d|andard)?\.? ?dev\w*)[.:]?", re.I)
_SAYS_SUM = re.compile(rf"{_SUM}{_ENDING}|.*\b(?:sub|grand)[ -]?total\b.*", re.IGNORECASE)
_HINTS_AT_TOTAL = re.compile(rf"^(?:{_SUM}|{_MEAN})\b|\b(?:{_SUM}|{_MEAN}|ergebnis)\W*$", re.IGNORECASE)
_LABEL_COLUMNS = 3  # a total's label stands among the first columns of text
_CHECKED_COLUMNS, _LONGEST_LABEL = 50, 80
_FEWEST_ROWS = 4  # whose sum is no coincidence, if no label says that it is one
_SCREENED_COLUMNS, _LONGEST_GROUP = 10, 10_000  # these bound the search for subtotals without a label
_ROUNDING = 1e-2  # the relative error of a sum of cells that are shown rounded
_BY_CHANCE = 1e-4


def find_totals(table: Table, may_stop: bool = True) -> list[int]:
    """The positions of the totals and subtotals, which their numbers prove.

    A row whose label hints at a total, as "North total" does, may be a sum or a mean, and so may the last
    row. Others count if several are each the sum of the rows above them. If it ``may_stop``, a row that
    is called "Total" and does not add up raises ValueError.
    """
    frame, count = table.data, len(table)
    numbers = frame.iloc[:, :_CHECKED_COLUMNS].select_dtypes("number").to_numpy(float)
    is_data = np.ones(count, bool)

    def adds_up(rows: list[int], at: int, is_labelled: bool) -> bool:
        """One of ``rows`` sums up those since the one before it, those up to the next, or all the others."""
        row, before, after = rows[at], rows[at - 1] if at else -1, (*rows[at + 1 : at + 2], count)[0]
        blocks = [np.arange(before + 1, row), np.arange(row + 1, after)]
        blocks += [np.delete(np.arange(count), rows)] if at in (0, len(rows) - 1) else []
        return any(_sums_up(numbers[row], numbers[block[is_data[block]]], is_labelled) for block in blocks)

    texts = (cells for _, cells in frame.select_dtypes(["object", "string", "category"]).items())
    for cells in islice((cells for cells in texts if _could_be_labels(cells)), _LABEL_COLUMNS):
        hinted = _hinted(cells)
        for at, row in enumerate(hinted):
            is_data[row] &= not adds_up(hinted, at, is_labelled=True)
            if may_stop and is_data[row] and _SAYS_SUM.fullmatch(str(cells[row]).strip()):
                raise ValueError(_doubt(table, row, cells[row]))
    if is_data.all():
        is_data[_running_sums(numbers)] = False
    is_data[-1] &= not adds_up([count - 1], 0, is_labelled=False)
    return np.flatnonzero(~is_data).tolist()


def _could_be_labels(cells: pd.Series) -> bool:
    return cells.dtype != object or all(map(pd.api.types.is_scalar, cells))  # and so no vectors


def _hinted(cells: pd.Series) -> list[int]:
    """The rows whose cell hints at a total. A common cell is a category."""
    codes, unique = pd.factorize(cells, use_na_sentinel=False)
    texts = pa.array(
        [text[:_LONGEST_LABEL].encode(errors="replace") for text in map(str, unique)], pa.string()
    )
    is_hint = np.array(pc.match_substring_regex(texts, f"(?i){_SUM}|{_MEAN}|ergebnis"))  # a quick screen
    for at in np.flatnonzero(is_hint):
        text = str(unique[at])
        is_hint[at] = len(text) < _LONGEST_LABEL and bool(_HINTS_AT_TOTAL.search(text))
    return np.flatnonzero((is_hint & (np.bincount(codes) <= len(cells) / 3))[codes]).tolist()


def _running_sums(numbers: np.ndarray) -> list[int]:
    """The rows that are the sum of all rows since the last such row, whatever they are called."""
    first, found = np.nan_to_num(numbers[:, :_SCREENED_COLUMNS], posinf=0, neginf=0), [-1]
    while len(rest := first[(start := found[-1] + 1) :][:_LONGEST_GROUP]):
        is_near = np.abs(rest[:-1].cumsum(axis=0) - rest[1:]) < _ROUNDING * np.abs(rest[1:])
        rows = (start + 1 + np.flatnonzero(is_near.sum(axis=1) > 1)).tolist()
        row = next(
            (row for row in rows[:_FEWEST_ROWS] if _sums_up(numbers[row], numbers[start:row], False)), None
        )
        if row is None:
            break
        found.append(row)
    return found[1:] if found[2:] else []  # one alone may be chance


def _sums_up(row: np.ndarray, block: np.ndarray, is_labelled: bool) -> bool:
    """Whether enough of a row's numbers are the sums, or the means, of the columns of ``block``."""
    filled = np.flatnonzero(np.isfinite(row))
    sums, chances = 0, []
    for value, rest in zip(row[filled].tolist(), block.T[filled], strict=True):
        rest = rest[np.isfinite(rest)]
        if np.count_nonzero(rest) < (2 if is_labelled else _FEWEST_ROWS):
            continue
        # Cells are often shown rounded. That is allowed for only where chance cannot explain the match.
        tolerance = _ROUNDING if abs(value) > 3 * np.abs(rest).max() else 1e-6
        is_telling = is_labelled or abs(value) > np.abs(rest).max() or not value.is_integer()
        sums += is_telling and value != 0 and abs(rest.sum() - value) <= tolerance * abs(value)
        rounding = 0.51 * 10.0 ** -next((places for places in range(9) if round(value, places) == value), 9)
        if abs(rest.mean() - value) <= rounding and rest.std():  # counts and codes often equal their mean
            chances.append(min(1, max(np.mean(np.abs(rest - value) <= rounding), rounding / rest.std())))
    is_mean = len(chances) > len(filled) / 2 and comb(len(filled), len(chances)) * prod(chances) < _BY_CHANCE
    # A row that is called a total may have ratios and means among its sums.
    return bool(is_mean or sums > np.count_nonzero(row[filled]) / (4 if is_labelled else 2))


def _doubt(table: Table, row: int, label: str) -> str:
    assert table.lines is not None
    spans = [f"{lines[0]}-{lines[-1]}" for lines in (table.lines[:row], table.lines[row + 1 :]) if len(lines)]
    return (
        f"{table.place(row)} says {quoted(label)}, but is not the sum of the rows beside it; "
        f"give --rows {','.join(spans)} to leave it out, "
        f"or --rows {table.lines[0]}-{table.lines[-1]} if it is data"
    )
