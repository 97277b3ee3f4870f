"""Leiden, Louvain and LPA as igraph and leidenalg run them. Both are GPL, and so optional."""

import random
from typing import Any

import numpy as np
from scipy import sparse

from cluprop.runtime.extras import import_extra

BACKEND_PROPAGATIONS = {"igraph": ("leiden", "louvain", "lpa"), "leidenalg": ("leiden",)}


def to_igraph(graph: Any) -> tuple[Any, np.ndarray | None]:
    """The igraph graph, and its edges' weights unless all are equal."""
    upper = sparse.triu(graph, format="coo")
    # The matrix holds other edges twice, whereas igraph counts a loop twice itself.
    weights = np.where(upper.row == upper.col, 0.5, 1.0) * upper.data
    # igraph reads pairs of Python integers several times faster than an array.
    edges = zip(upper.row[weights > 0].tolist(), upper.col[weights > 0].tolist(), strict=True)
    weights = weights[weights > 0]
    network = import_extra("igraph", "igraph").Graph(n=graph.shape[0], edges=edges)
    return network, weights / weights.mean() if len(weights) and np.ptp(weights) else None


def backend_labels(graph: Any, propagation: str, backend: str, resolution: float, seed: int) -> np.ndarray:
    if backend == "leidenalg":
        leidenalg = import_extra("leidenalg", "leidenalg")
        network, weights = to_igraph(graph)
        found = leidenalg.find_partition(
            network,
            leidenalg.RBConfigurationVertexPartition,
            weights=None if weights is None else weights.tolist(),
            resolution_parameter=resolution,
            seed=seed % 2**31,
        )
        return np.array(found.membership, np.int32)
    igraph = import_extra("igraph", "igraph")
    network, weights = to_igraph(graph)
    igraph.set_random_number_generator(random.Random(seed))
    try:
        if propagation == "leiden":
            found = network.community_leiden("modularity", weights=weights, resolution=resolution)
        elif propagation == "louvain":
            found = network.community_multilevel(weights=weights, resolution=resolution)
        else:
            found = network.community_label_propagation(weights=weights)
    finally:
        igraph.set_random_number_generator(random)
    return np.array(found.membership, np.int32)
