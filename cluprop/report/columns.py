"""The columns that set each cluster of a table apart, and its typical values in them."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from cluprop.membership.medoids import only, ranks, sample_by_cluster
from cluprop.neighbors.recoding import as_array
from cluprop.report.names import Description
from cluprop.report.rows import Column

_COLUMNS, _NAME_COLUMNS = 3, 2  # that describe a cluster, and that name it
_ROWS, _LEAST_ROWS = 5000, 80  # in a sample of the rows, and in one of a cluster
_CELLS = 2**21  # a sample of wide rows has fewer
_RARE = 0.1  # a sparse column that fewer rows use is judged by whether a row uses it, and not by its values
_LEAST_SEPARATION = 0.25
_CHANCE = 2.0  # over the root of the sample's size, the separation that chance passes once in a hundred
_SURE = 0.9  # a separation that counts even for a cluster of a few rows
_GAP_WEIGHT = 0.02  # of columns that separate about equally well, the one with the wider gap leads
_TWO_SIDED = 0.25  # a cluster is neither high nor low if this share of its separation is on the other side
_RANGE = (0.1, 0.9)  # the quantiles that are told of such a cluster


class _Term(NamedTuple):
    """What one column says of a cluster, in three lengths."""

    word: str  # high age
    figure: str  # age 61
    detail: str  # age 61 (35)


def describe_columns(
    values: Any, column_at: Callable[[int], Column], labels: np.ndarray, clusters: Sequence[int]
) -> list[Description]:
    """Describe each of these sorted clusters by the columns that separate it best from the other rows.

    A column's separation is Kuiper's statistic: over all ranges of its values, the largest difference between
    the share of the cluster's rows in the range and that of the other rows. It runs from 0 to 1, ignores
    outliers, and is as high for a cluster between two others as for one at an end.

    Parameters
    ----------
    values : array or CSR matrix of shape (n_rows, n_columns)
    column_at : function
        Names the column at a position. Of the categories of one column, only the best is told.
    labels : array of shape (n_rows,)
    """
    if len(clusters) == 0:
        return []
    rows, groups, weights = _sample(values, labels, clusters)
    sample, used = values[rows].astype(np.float64), np.arange(values.shape[1])
    common = used
    if sparse.issparse(sample):  # of millions of columns, few may be in use
        used, uses = np.unique(sample.indices, return_counts=True)
        sample, common = sample[:, used], np.flatnonzero(uses > _RARE * len(rows))
    lower, higher = _separations(as_array(sample[:, common]), groups, weights)
    all_present, all_sums = (sample != 0).T @ weights, sample.T @ weights
    deviations = np.ones(len(used))
    deviations[common] = as_array(sample[:, common]).std(axis=0) + np.finfo(float).tiny
    anywhere = np.random.default_rng(0).permutation(len(labels))[: _sample_size(values)]
    background = values[anywhere][:, used]
    background = background.tocsc() if sparse.issparse(background) else background

    def describe(group: int, cluster: int) -> Description:
        start, stop = np.searchsorted(groups, [group, group + 1])
        inside, share = sample[start:stop], weights[start:stop].sum()
        if stop - start == len(rows):
            return Description(detail="no single column stands out")
        # A cluster's mean less that of all rows is (1 - share) times its mean less that of the other rows.
        scores = np.abs(np.ravel((inside != 0).mean(axis=0)) - all_present) / (1 - share)
        scores[common] = (lower[group] + higher[group]) / (1 - share)
        gaps = (np.ravel(inside.mean(axis=0)) - all_sums) / (1 - share) / deviations
        chance = _CHANCE * np.sqrt(1 / (stop - start) + 1 / (len(rows) - stop + start))
        found = np.flatnonzero(scores >= np.clip(chance, _LEAST_SEPARATION, _SURE))
        sides = np.zeros(len(used))
        sides[common] = np.minimum(lower[group], higher[group]) / (1 - share)
        # The other rows may be too few to be in the background.
        is_other = labels[anywhere] != cluster
        others = background if is_other.any() else sample
        is_other = is_other if is_other.any() else groups != group
        terms: dict[str, _Term] = {}
        for at in found[np.argsort(-scores[found] - _GAP_WEIGHT * np.tanh(np.abs(gaps[found]) / 2))]:
            column = column_at(int(used[at]))
            if column.title not in terms and (column.category is None or gaps[at] > 0):  # not "not red"
                own, other = as_array(inside[:, [at]]).ravel(), as_array(others[:, [at]]).ravel()[is_other]
                terms[column.title] = _term(column, own, other, sides[at] > _TWO_SIDED * scores[at])
            if len(terms) == _COLUMNS:
                break
        return _description(terms)

    return [describe(group, cluster) for group, cluster in enumerate(clusters)]


def _sample_size(values: Any) -> int:
    per_row = values.nnz // values.shape[0] + 1 if sparse.issparse(values) else values.shape[1]
    return int(np.clip(_CELLS // per_row, _ROWS // 5, _ROWS))


def _sample(values: Any, labels: np.ndarray, clusters: Sequence[int]) -> tuple[np.ndarray, ...]:
    """Some rows of each cluster, and last some of all other rows.

    Returns the rows, each one's position in ``clusters``, and the share of all rows that each stands for.
    """
    labels, most = only(labels, clusters), _sample_size(values)
    members = sample_by_cluster(labels, max(most // len(clusters), _LEAST_ROWS))
    rows = np.append(members, np.random.default_rng(0).permutation(np.flatnonzero(labels < 0))[:most])
    groups = np.where(labels[rows] < 0, len(clusters), np.searchsorted(clusters, labels[rows]))
    sizes = np.bincount(labels + 1)[labels[rows] + 1]
    return rows, groups, sizes / np.bincount(groups)[groups] / len(labels)


def _separations(sample: np.ndarray, groups: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """How far each group's cumulative distribution rises above that of all rows, and how far it falls below.

    ``groups`` is sorted. The result has the shape (2, n_groups, n_columns).
    """
    rank, size = ranks(groups), np.bincount(groups)[groups]
    starts = np.flatnonzero(rank == 0)
    found = np.empty((2, len(starts), sample.shape[1]))
    for at, column in enumerate(sample.T):
        codes = np.unique(column, return_inverse=True)[1]
        shares = np.append(0, np.cumsum(np.bincount(codes, weights)))  # of all rows, below each value
        codes = np.sort(groups * len(codes) + codes) % len(codes)  # in order within each group
        found[0, :, at] = np.maximum.reduceat((rank + 1) / size - shares[codes + 1], starts)
        found[1, :, at] = np.maximum.reduceat(shares[codes] - rank / size, starts)
    return found


def _term(column: Column, inside: np.ndarray, outside: np.ndarray, is_two_sided: bool) -> _Term:
    name = column.name
    if all(((side == 0) | (side == 1)).all() for side in (inside, outside)):
        flag = int(column.category is not None or inside.mean() > outside.mean())
        said = name if column.category is not None else f"{name}={flag}"
        shares = f"{said} in {np.mean(inside == flag):.0%}"
        return _Term(said, shares, f"{shares} ({np.mean(outside == flag):.0%})")
    kind, own, other = "", np.median(inside), np.median(outside)
    if is_two_sided:  # the medians may well be equal
        (low, high), (least, most) = np.quantile(inside, _RANGE), np.quantile(outside, _RANGE)
        figure = f"{name} {_figure(low)} to {_figure(high)}"
        word = "medium" if high - low <= most - least else "extreme"
        return _Term(f"{word} {name}", figure, f"{figure} ({_figure(least)} to {_figure(most)})")
    if own == other:
        kind, own, other = " mean", inside.mean(), outside.mean()
    figure = f"{name}{kind} {_figure(own)}"
    return _Term(f"{'high' if own > other else 'low'} {name}", figure, f"{figure} ({_figure(other)})")


def _figure(value: float) -> str:
    return f"{value:.0f}" if 100 <= abs(value) < 1e15 else f"{value:.3g}"


def _description(terms: dict[str, _Term]) -> Description:
    if not terms:
        return Description(detail="no single column stands out")
    words, figures, details = zip(*terms.values(), strict=True)
    names = [words[:_NAME_COLUMNS], words, figures[:_NAME_COLUMNS], figures]
    return Description([", ".join(name) for name in names], ", ".join(details), list(terms))
