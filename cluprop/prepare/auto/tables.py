"""Scaling and weighing the columns of a table, whose units differ."""

from collections.abc import Sequence

import numpy as np

from cluprop.io.names import list_names
from cluprop.prepare.auto import constants
from cluprop.prepare.auto.transform import Transform


def table_transform(sample: np.ndarray, names: Sequence[str]) -> Transform:
    """Logs of skewed amounts, a common range, and a weight for what each column has in common with others.

    ``sample`` holds distinct rows, and ``names`` the user's column behind each of its columns.
    """
    discrete = is_discrete(sample)
    knees = np.where(distinct_values(sample) < constants.FEW_VALUES, 0, _knees(sample))
    values = np.where(knees > 0, np.arcsinh(sample / np.where(knees > 0, knees, 1)), sample)
    low, middle, high = np.quantile(values, [constants.TAIL, 0.5, 1 - constants.TAIL], axis=0)
    ranges = np.where(high > low, high - low, np.ptp(values, axis=0))
    factor = np.divide(1, ranges, out=np.zeros(len(ranges)), where=ranges > 0)
    if len(factor) <= constants.MOST_WEIGHED:
        factor *= _weights(np.clip((values - middle) * factor, -1, 1), discrete, sample, names)
    kept = np.flatnonzero(factor)

    def named(mask: np.ndarray) -> list[str]:
        return list(dict.fromkeys(names[at] for at in np.flatnonzero(mask).tolist()))

    summary = ["columns were scaled to a common range, and count more where they agree with others"]
    if logged := named((knees > 0) & (factor > 0)):
        summary.append(f"logarithms were taken of skewed amounts: {list_names(logged)}")
    counted = set(named(factor > 0))
    if idle := [name for name in named(ranges > 0) if name not in counted]:
        summary.append(f"no weight, for few values that are unrelated to the rest: {list_names(idle)}")
    return Transform("euclidean", summary, knees=knees, columns=kept, shift=middle[kept], factor=factor[kept])


def distinct_values(sample: np.ndarray) -> np.ndarray:
    """How many different values each column has."""
    return 1 + np.count_nonzero(np.diff(np.sort(sample, axis=0), axis=0), axis=0)


def is_discrete(sample: np.ndarray) -> np.ndarray:
    """A mask of the columns that would slice a neighbour graph: of few values, or mostly of one."""
    few = distinct_values(sample) < min(constants.FEW_VALUES, len(sample) / 2)
    return few | (np.mean(sample == np.median(sample, axis=0), axis=0) > 0.5)


def skewness(sample: np.ndarray) -> np.ndarray:
    """Of each column, and 0 for a constant one."""
    centred = sample - sample.mean(axis=0)
    centred /= np.where(centred.any(axis=0), abs(centred).max(axis=0), 1)
    squares = centred * centred
    return (squares * centred).mean(axis=0) / np.maximum(squares.mean(axis=0) ** 1.5, 1e-30)


def has_valley(values: np.ndarray) -> bool:
    """Whether a histogram of the values falls deeply between two peaks, and by more than chance.

    Numbers with few different values never have a valley, since rounding leaves bins empty.
    """
    if len(np.unique(values)) < 2 * constants.BINS:
        return False
    ends = np.quantile(values, [constants.TAIL, 1 - constants.TAIL])
    counts = np.histogram(values, constants.BINS, tuple(ends))[0]
    peaks = np.minimum(np.maximum.accumulate(counts), np.maximum.accumulate(counts[::-1])[::-1])
    is_sure = peaks - counts > constants.CHANCE * np.sqrt(peaks + counts)
    return bool(np.any(is_sure & (counts < constants.VALLEY * peaks)))


def _knees(sample: np.ndarray) -> np.ndarray:
    """Where each column's logarithm starts, or 0 if it is no skewed amount. A few values may be negative."""
    skews, knees = skewness(sample), np.zeros(sample.shape[1])
    for at in np.flatnonzero(skews > constants.SKEW):
        column = sample[:, [at]]
        if np.quantile(column, constants.KNEE / 2) >= 0:
            knee = np.quantile(column[column > 0], constants.KNEE)
            knees[at] = knee * (abs(skewness(np.arcsinh(column / knee))[0]) < skews[at])
    return knees


def _weights(
    scaled: np.ndarray, discrete: np.ndarray, sample: np.ndarray, names: Sequence[str]
) -> np.ndarray:
    """Groups show in several columns at once, or as a valley in one. A column that shows neither counts less.

    A discrete one then counts for nothing, since each of its values would get clusters of its own. For
    that reason a few related ones count little too. Many count more, since no single one then stands out.
    """
    relevance = _strongest_correlations(scaled, sample)
    for at in np.flatnonzero(~discrete):
        relevance[at] = 1 if has_valley(scaled[:, at]) else relevance[at]
    if not relevance.any():
        return np.ones(len(relevance))
    relevance /= relevance.max()
    related = len({names[at] for at in np.flatnonzero(discrete * relevance).tolist()})
    step = min(constants.CATEGORY_WEIGHT * related, constants.MOST_CATEGORY_WEIGHT)
    return np.where(discrete, step * relevance, np.maximum(relevance, constants.LEAST_WEIGHT))


def _strongest_correlations(scaled: np.ndarray, sample: np.ndarray) -> np.ndarray:
    """Each column's largest absolute correlation with another, or 0 if chance explains it.

    0/1 columns that are never 1 together are the categories of one column, and do not count for each other.
    """
    centred = scaled - scaled.mean(axis=0)
    centred /= np.maximum(np.linalg.norm(centred, axis=0), 1e-30)
    correlations = abs(centred.T @ centred)
    np.fill_diagonal(correlations, 0)
    flags = np.flatnonzero(((sample == 0) | (sample == 1)).all(axis=0))
    correlations[np.ix_(flags, flags)] *= sample[:, flags].T @ sample[:, flags] > 0
    strongest = correlations.max(axis=1)
    by_chance = np.tanh(constants.CHANCE / np.sqrt(max(len(scaled) - 3, 1)))  # by Fisher's transformation
    return np.where(strongest > by_chance, strongest, 0)
