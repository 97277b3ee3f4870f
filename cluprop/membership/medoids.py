"""Each cluster's medoid: the row with the least total distance to its other rows.

It is sought in a sample of the cluster, by successive halving: all candidates are measured against a few
members, the worse half is dropped, and the rest go on to the next few.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse

from cluprop.fit import Fit
from cluprop.neighbors.metric_table import metric_facts
from cluprop.neighbors.metrics import make_points
from cluprop.neighbors.shortlist import Lists, unpack
from cluprop.neighbors.sparse_rows import make_sparse_points
from cluprop.runtime import Workers

_SAMPLE = 400  # nodes of a cluster among which its medoid is sought
_ROUND = 32  # nodes to which each candidate is measured, before the worse half of the candidates goes
_FINALISTS = 16  # candidates that are never dropped
_SPARE = 20  # members drawn beyond those needed, so that chance leaves no sample short
_TASK_NODES = 2048  # candidates that a thread takes at a time
_UNREACHABLE = 1e35  # stands for an infinite distance, so that sums of float32 stay finite

# Given some rows and a few others for each, ended by -1, the distances to those others in any order.
Measure = Callable[[np.ndarray, np.ndarray], Lists]


def medoid_rows(fit: Fit, clusters: np.ndarray, workers: Workers) -> np.ndarray:
    """The medoid of each of these sorted cluster numbers, or -1 for one that is not in use.

    Under sparse distances or a metric of PyNNDescent's, which cannot measure any pair, it is the densest row.
    """
    labels, nodes, metric = only(fit.clustering.labels, clusters), fit.nodes, fit.parameters.metric
    if metric_facts(metric).native or (metric == "precomputed" and not sparse.issparse(fit.points)):
        members = sample_by_cluster(labels, _SAMPLE)
        members = members[np.lexsort((-nodes.counts[members], labels[members]))]
        measure = _measure(fit, nodes.rows[members], workers)
        costs = _total_distances(labels[members], nodes.counts[members], measure, workers)
    else:
        members = np.flatnonzero(labels >= 0)
        costs = fit.spread[0][members]
    members = members[np.lexsort((members, costs, labels[members]))]
    best = members[ranks(labels[members]) == 0]
    found = np.full(len(clusters), -1)
    found[np.searchsorted(clusters, labels[best])] = nodes.rows[best]
    return found


def sample_by_cluster(labels: np.ndarray, most: int) -> np.ndarray:
    """Up to ``most`` members of each cluster, by cluster, and in a fixed random order within it."""
    draws, sizes = np.random.default_rng(0).random(len(labels)), np.bincount(labels + 1)
    # To spare sorting all, a first draw takes twice as many as are wanted, and some to spare.
    members = np.flatnonzero((labels >= 0) & (draws * sizes[labels + 1] < 2 * most + _SPARE))
    members = members[np.lexsort((draws[members], labels[members]))]
    return members[ranks(labels[members]) < most]


def only(labels: np.ndarray, clusters: Any) -> np.ndarray:
    """The labels, with -1 outside these clusters."""
    return np.where(np.isin(labels, clusters), labels, -1)


def ranks(labels: np.ndarray) -> np.ndarray:
    """For sorted labels, how many equal ones stand before each."""
    return np.arange(len(labels)) - np.searchsorted(labels, labels)


def _total_distances(
    labels: np.ndarray, counts: np.ndarray, measure: Measure, workers: Workers
) -> np.ndarray:
    """Each member's total distance to the others of its label, or infinity for one that was dropped.

    The members are sorted by label. Each distance counts as often as its far end has copies.
    """
    starts, stops = np.searchsorted(labels, labels), np.searchsorted(labels, labels, "right")
    totals, running = np.zeros(len(labels)), np.arange(len(labels))

    def add(start: int, stop: int, running: np.ndarray, done: int) -> None:
        own = running[start:stop]
        others = starts[own, None] + done + np.arange(_ROUND)
        indices, distances = measure(own, np.where(others < stops[own, None], others, -1))
        totals[own] += (np.where(indices >= 0, distances, 0) * counts[indices]).sum(axis=1)

    for halvings, done in enumerate(range(0, _SAMPLE, _ROUND), 1):
        workers.over_rows(add, len(running), _TASK_NODES, running, done)
        running = running[(stops - starts)[running] > done + _ROUND]
        running = running[np.lexsort((totals[running], labels[running]))]
        behind = ranks(labels[running]) >= np.maximum((stops - starts)[running] >> halvings, _FINALISTS)
        totals[running[behind]], running = np.inf, running[~behind]
    return totals


def _measure(fit: Fit, rows: np.ndarray, workers: Workers) -> Measure:
    """A function that gives the fit's distances among these rows, which it numbers from 0."""
    X, metric = fit.points, fit.parameters.metric
    if metric == "precomputed":

        def look_up(own: np.ndarray, others: np.ndarray) -> Lists:
            distances = X[rows[own, None], rows[others]]
            return Lists(np.where(others == own[:, None], -1, others), np.minimum(distances, _UNREACHABLE))

        return look_up
    facts = metric_facts(metric)
    if recode := facts.whiten(X) if facts.whiten else facts.recode:
        X, rows = recode(X[rows]), np.arange(len(rows))
    points: Any = (
        make_sparse_points(X[rows], facts.base)
        if sparse.issparse(X)
        else make_points(X, rows, facts.base, workers)
    )

    def compute(own: np.ndarray, others: np.ndarray) -> Lists:
        indices, scores = unpack(points.scored(points, own, others.astype(np.int32)))
        distances = points.to_distances(np.where(indices >= 0, scores, 0))
        return Lists(indices, facts.finish(distances) if facts.finish else distances)

    return compute
