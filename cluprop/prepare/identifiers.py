"""Telling identifiers, counters and dates from measurements, by the numbers alone.

A measurement may be whole, sorted or free of ties, so none of these decides. Each test below looks for
a pattern that measurements show by chance in about one column of a thousand, or less.
"""

from collections.abc import Callable

import numpy as np
from scipy.spatial.distance import cdist
from scipy.stats import rankdata

IDENTIFIER, COUNTER, DATES = "identifier", "counter", "dates"

_SAMPLE = 500  # rows
_LEAST_VALUES = 10  # fewer distinct numbers may be a rating or a category
_COMMONEST = 0.25  # a column in which one value has more of the rows is a count or a measurement
_STEPS_OF_ONE = 0.75  # the share of rows in which a counter goes up by one
_LOG_ODDS = 7  # a chance of exp(-7) is about one in a thousand
_LEAST_KEYS, _KEY_RANGE = 30, 10**4  # keys drawn at random are known from so many, over so wide a range
_KUIPER_BOUND = 2.0  # which Kuiper's statistic of a uniform sample passes once in a hundred times
_NEIGHBORS, _RELATED = 5, 0.25  # see ``is_related``
_EPOCH_SECONDS = 8e8, 2.2e9  # 1995 to 2039
_TICKS_PER_SECOND = 1, 10**3, 10**6, 10**9
_LEAST_SECONDS = 60
_SPREADSHEET_DAYS = 34_700, 51_000  # the same years
_DIGIT_DATES = 1900_01_01, 2100_01_01
_MOST_COORDINATES = 3


def reason_to_leave_out(
    values: np.ndarray, position: int, columns: int, others: Callable[[np.ndarray], np.ndarray]
) -> str | None:
    """``IDENTIFIER``, ``COUNTER`` or ``DATES``, or None for a measurement.

    Parameters
    ----------
    values : array of shape (rows,)
        The column, with NaN for its gaps.
    position, columns : int
        The column's place in its table, and how many columns of numbers the table has.
    others : function
        Gives the table's other numbers in some of its rows.
    """
    sample = values[:: len(values) // _SAMPLE + 1]
    sample = sample[np.isfinite(sample)]
    if len(values) < _LEAST_VALUES:
        counts_up = len(sample) >= 3 and sample[0] in (0, 1) and np.all(np.diff(sample) == 1)
        return IDENTIFIER if position == 0 and counts_up else None
    if np.any(sample % 1):  # a clock that ticks in fractions; among few columns, a coordinate
        is_clock = columns > _MOST_COORDINATES and _has_equal_steps(values)
        return DATES if is_clock or (_are_timestamps(sample) and _is_sorted(sample)) else None
    if not len(sample) or (np.mean(sample == np.median(sample)) > _COMMONEST and sample.max() < _KEY_RANGE):
        return None
    rows = np.flatnonzero(np.isfinite(values))
    known = values[rows]
    distinct, counts = np.unique(known, return_counts=True)
    if _are_timestamps(distinct) or _are_digit_dates(distinct):
        return DATES
    if len(distinct) < _LEAST_VALUES:
        return None
    if len(distinct) == len(known) and (_has_equal_steps(distinct) or _avoids_ties(distinct)):
        return IDENTIFIER
    if _starts_anew(known, distinct, counts):
        return COUNTER
    are_days = _SPREADSHEET_DAYS[0] <= distinct[0] and distinct[-1] <= _SPREADSHEET_DAYS[1]
    if (are_days or distinct[-1] - distinct[0] >= _KEY_RANGE) and _is_uniform(distinct):
        rows = rows[:: len(rows) // _SAMPLE + 1]
        if _is_sorted(known) or not is_related(values[rows], others(rows)):
            return DATES if are_days else IDENTIFIER
    return None


def is_related(values: np.ndarray, others: np.ndarray) -> bool:
    """Whether rows that are near by the ranks of the ``others`` have like ``values``."""
    ranks = np.nan_to_num(rankdata(others, axis=0, nan_policy="omit"), nan=len(others) / 2)
    distances = cdist(ranks, ranks, "sqeuclidean") + np.diag(np.full(len(values), np.inf))
    nearest = np.argpartition(distances, _NEIGHBORS, axis=1)[:, :_NEIGHBORS]
    centred = values - values.mean()
    return bool(np.mean(centred[nearest] * centred[:, None]) > _RELATED * centred.var())


def _is_sorted(values: np.ndarray) -> bool:
    steps = np.diff(values)
    return bool(np.all(steps >= 0) or np.all(steps <= 0))


def _has_equal_steps(values: np.ndarray) -> bool:
    """As 100, 110, 120 have, but for the rounding of fractions."""
    step = values[1] - values[0]
    return all(step and np.allclose(np.diff(part), step, 0.01, 0) for part in (values[:_SAMPLE], values))


def _avoids_ties(distinct: np.ndarray) -> bool:
    """Whether the numbers lie so close together that measurements would surely have had a tie."""
    gaps = np.diff(distinct)
    expected_ties = np.sum(gaps <= 2) / 4  # a tie is half as likely as a gap of 1, and as one of 2
    return bool(expected_ties > _LOG_ODDS)


def _starts_anew(values: np.ndarray, distinct: np.ndarray, counts: np.ndarray) -> bool:
    """Whether the numbers count the rows of several batches, as 1, 2, 3, 1, 2 do."""
    if np.mean(np.diff(values) == 1) > _STEPS_OF_ONE:
        # The columns of a picture's pixels run on like this too, but from wherever a shape begins.
        starts = values[1:][np.diff(values) < 0]
        return not len(starts) or bool(np.mean(starts <= distinct[0] + 1) > _STEPS_OF_ONE)
    # In any order of the rows, no number is skipped, and none is more frequent than the one before.
    is_gapless = distinct[-1] - distinct[0] == len(distinct) - 1
    return bool(is_gapless and counts[0] <= len(distinct) and np.all(np.diff(counts) <= 0))


def _is_uniform(distinct: np.ndarray) -> bool:
    """Whether sorted numbers fill their range evenly, by Kuiper's test and by their widest gap."""
    n, shares = len(distinct), (distinct - distinct[0]) / (distinct[-1] - distinct[0])
    unevenness = np.ptp(shares - np.linspace(0, 1, n)) * n**0.5
    return (
        n >= _LEAST_KEYS and unevenness < _KUIPER_BOUND and np.diff(shares).max() * n < np.log(n) + _LOG_ODDS
    )


def _are_timestamps(values: np.ndarray) -> bool:
    """Whether all are seconds since 1970 of these decades, or thousandths of them, and so on."""
    (first, last), least, most = _EPOCH_SECONDS, values.min(), values.max()
    return any(
        first <= least / ticks and most / ticks <= last and (most - least) / ticks >= _LEAST_SECONDS
        for ticks in _TICKS_PER_SECOND
    )


def _are_digit_dates(distinct: np.ndarray) -> bool:
    """Whether all read as a year, a month and a day, as 20240131 does."""
    if not (_DIGIT_DATES[0] <= distinct[0] and distinct[-1] <= _DIGIT_DATES[1]):
        return False
    months, days = distinct // 100 % 100, distinct % 100
    return bool(np.all((months >= 1) & (months <= 12) & (days >= 1) & (days <= 31)))
