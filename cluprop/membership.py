"""How firmly each node belongs to its cluster, and which node is typical of each cluster."""

from collections.abc import Callable
from typing import Any

import numpy as np

from cluprop.neighbors.shortlist import Lists
from cluprop.outliers import cluster_medians
from cluprop.propagation.hierarchy import inside

_SAMPLE = 400  # nodes of a cluster among which its medoid is sought


def probabilities(graph: Any, labels: np.ndarray, scores: np.ndarray) -> np.ndarray:
    """The share of a node's edge weight inside its cluster, times its density over the cluster's median."""
    if len(labels) == 0:
        return np.zeros(0)
    own, total = (np.asarray(g.sum(axis=1, dtype=float)).ravel() for g in (inside(graph, labels), graph))
    share = np.divide(own, total, out=np.ones(len(labels)), where=total > 0)
    density = np.exp(-np.maximum(scores - cluster_medians(scores, labels), 0))
    return np.where(labels >= 0, np.minimum(share * density, 1), 0)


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
