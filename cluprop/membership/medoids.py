"""The node that is typical of each cluster."""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from cluprop.fit import Fit
from cluprop.neighbors.dispatch import search
from cluprop.neighbors.metrics import METRIC_CODES
from cluprop.neighbors.shortlist import Lists

_SAMPLE = 400  # nodes of a cluster among which its medoid is sought


def medoid_rows(fit: Fit) -> np.ndarray:
    metric, nodes = fit.parameters.metric, fit.nodes

    def all_pairs(chosen: np.ndarray) -> Lists:
        return search(fit.points, len(chosen) - 1, rows=nodes.rows[chosen], metric=metric, method="exact")

    measurable = metric in METRIC_CODES or (metric == "precomputed" and not sparse.issparse(fit.points))
    labels, scores = fit.clustering.labels, fit.outliers.scores
    return nodes.rows[medoids(labels, nodes.counts, scores, all_pairs if measurable else None)]


def medoids(
    labels: np.ndarray,
    counts: np.ndarray,
    scores: np.ndarray,
    all_pairs: Callable[[np.ndarray], Lists] | None,
) -> np.ndarray:
    """Each cluster's node of least total distance to the others; without ``all_pairs``, its densest.

    A large cluster is represented by a sample, spread evenly from its densest node to its sparsest.
    """
    order = np.lexsort((scores, labels))
    starts = np.searchsorted(labels[order], np.arange(labels.max(initial=-1) + 2))
    found = order[starts[:-1]]
    for cluster in np.flatnonzero(np.diff(starts) > 1) if all_pairs else ():
        members = order[starts[cluster] : starts[cluster + 1]]
        size = min(len(members), _SAMPLE)
        sample = np.sort(members[np.arange(size) * len(members) // size])
        indices, distances = all_pairs(sample)  # type: ignore[misc]
        lengths = np.where(indices >= 0, distances, distances.max(where=indices >= 0, initial=0))
        found[cluster] = sample[(lengths * counts[sample][indices]).sum(axis=1).argmin()]
    return found
