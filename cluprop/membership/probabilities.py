"""How firmly each node belongs to its cluster."""

from typing import Any

import numpy as np

from cluprop.outliers import cluster_medians
from cluprop.propagation.separation import inside


def probabilities(graph: Any, labels: np.ndarray, scores: np.ndarray) -> np.ndarray:
    """For each node, from 0 to 1, the share of its edge weight that stays in its cluster.

    Where the outlier ``scores`` say that a node is x times sparser than its cluster's median, that share is
    divided by x. A node without a cluster gets 0.
    """
    if len(labels) == 0:
        return np.zeros(0)
    own, total = (np.asarray(g.sum(axis=1, dtype=float)).ravel() for g in (inside(graph, labels), graph))
    share = np.divide(own, total, out=np.ones(len(labels)), where=total > 0)
    density = np.exp(-np.maximum(scores - cluster_medians(scores, labels), 0))
    return np.where(labels >= 0, np.minimum(share * density, 1), 0)
