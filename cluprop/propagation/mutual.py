"""The paper's theory baseline: components of the mutual kNN graph."""

from typing import Any

import numpy as np
from scipy import sparse

from cluprop.graph import Neighborhood


def mutual_graph(neighborhood: Neighborhood) -> sparse.csr_matrix:
    """An edge wherever both ends list each other."""
    both = neighborhood.reverse_ranks() >= 0
    indptr = np.concatenate([[0], np.cumsum(both.sum(axis=1))])
    edges = np.ones(indptr[-1], np.float32), neighborhood.indices[both], indptr
    return sparse.csr_matrix(edges, shape=(len(both), len(both)))


def components(graph: Any) -> np.ndarray:
    """Connected components; a node without an edge is noise, -1."""
    from scipy.sparse.csgraph import connected_components

    labels = connected_components(graph, directed=False)[1]
    return np.where(np.bincount(labels)[labels] > 1, labels, -1).astype(np.int32)
