"""Telling identifiers, counters and dates from measurements, by the numbers alone.

A measurement may be whole, sorted or free of ties, so none of these decides. Each test below looks for
a pattern that measurements seldom show by chance, or for a column that could not tell groups apart anyway.
"""

from collections.abc import Callable

import numpy as np
from scipy.spatial.distance import cdist
from scipy.stats import rankdata

IDENTIFIER, COUNTER, DATES = "identifier", "counter", "dates"

_SAMPLE = 500  # rows
_LEAST_VALUES = 10  # fewer distinct numbers may be a rating or a category
_COMMONEST = 0.25  # a column in which one value has more of the rows is a count or a measurement
_EQUAL_STEPS = 0.75  # the share of rows in which a counter takes its usual step
_LOG_ODDS = 7  # a chance of exp(-7) is about one in a thousand
_LEAST_KEYS, _KEY_RANGE = 30, 10**4  # keys drawn at random are known from so many, over so wide a range
_BEYOND_YEARS, _FAR = 3000, 3  # keys of a narrow range start above the first, and so many ranges from zero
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
    sample = sample[np.isfinite(sample)].astype(np.float64)
    if len(values) < _LEAST_VALUES:
        counts_up = len(sample) >= 3 and sample[0] in (0, 1) and np.all(np.diff(sample) == 1)
        return IDENTIFIER if position == 0 and counts_up else None
    if np.any(sample % 1):  # a clock that ticks in fractions; among few columns, a coordinate
        is_clock = columns > _MOST_COORDINATES and _has_equal_steps(values)
        return DATES if is_clock or _are_timestamps(sample) else None
    if not len(sample) or (np.mean(sample == np.median(sample)) > _COMMONEST and sample.max() < _KEY_RANGE):
        return None
    values = values.astype(np.result_type(values, np.int64))  # unsigned steps would wrap round
    rows = np.flatnonzero(np.isfinite(values))
    known = values if len(rows) == len(values) else values[rows]
    distinct, counts = np.unique(known, return_counts=True)
    if _are_timestamps(distinct) or _are_digit_dates(distinct):
        return DATES
    if len(distinct) < _LEAST_VALUES:
        return None
    if len(distinct) == len(known) and _are_serial(known, distinct):
        return IDENTIFIER
    if _starts_anew(known, distinct, counts):
        return COUNTER
    least, span = distinct[0], distinct[-1] - distinct[0]
    rows = rows[:: len(rows) // _SAMPLE + 1]
    # Keys are drawn from a wide range, or recur within a narrow one that lies far from zero.
    is_wide, is_far = span >= _KEY_RANGE, least >= max(_BEYOND_YEARS, _FAR * span)
    if len(distinct) < _LEAST_KEYS or not (is_wide or is_far):
        return None
    if not _is_uniform(distinct if is_wide else np.sort(values[rows])):
        return None
    if not _is_sorted(known) and is_related(values[rows], others(rows)):
        return None
    return DATES if _SPREADSHEET_DAYS[0] <= least and distinct[-1] <= _SPREADSHEET_DAYS[1] else IDENTIFIER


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


def _are_serial(values: np.ndarray, distinct: np.ndarray) -> bool:
    """Whether numbers that all differ were counted out: in equal steps, too densely for chance, or rising."""
    gaps = np.diff(distinct)
    expected_ties = np.sum(gaps <= 2) / 4  # among measurements, a tie is half as likely as a gap of 1 or of 2
    if np.mean(gaps == np.median(gaps)) > _EQUAL_STEPS or expected_ties > _LOG_ODDS:
        return True
    return bool(np.all(np.diff(values) > 0)) and len(values) >= _LEAST_KEYS and _is_uniform(distinct)


def _starts_anew(values: np.ndarray, distinct: np.ndarray, counts: np.ndarray) -> bool:
    """Whether the numbers count the rows of several batches, as 1, 2, 3, 1, 2 do."""
    if np.mean(np.diff(values) == 1) > _EQUAL_STEPS:
        # The columns of a picture's pixels run on like this too, but from wherever a shape begins.
        starts = values[1:][np.diff(values) < 0]
        return not len(starts) or bool(np.mean(starts <= distinct[0] + 1) > _EQUAL_STEPS)
    # In any order of the rows, no number is skipped, and none is more frequent than the one before.
    is_gapless = distinct[-1] - distinct[0] == len(distinct) - 1
    return bool(is_gapless and counts[0] <= len(distinct) and np.all(np.diff(counts) <= 0))


def _is_uniform(ranked: np.ndarray) -> bool:
    """Whether sorted numbers fill their range evenly, by Kuiper's test and by their widest gap."""
    n, span = len(ranked), float(ranked[-1] - ranked[0]) + 1
    unevenness = np.ptp((ranked - ranked[0]) / span - np.arange(n) / n) - 1 / span
    widest = (np.diff(ranked).max() - 1) / span
    return bool(unevenness * n**0.5 < _KUIPER_BOUND and widest * n < np.log(n) + _LOG_ODDS)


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
