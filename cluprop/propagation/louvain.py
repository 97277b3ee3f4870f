"""Louvain (Blondel et al., 2008), for modularity, with nodes moved once more on the way back down."""

from itertools import count
from typing import Any

import numpy as np

from cluprop.propagation.moving import move_nodes
from cluprop.propagation.network import LARGE, compact, contract, reorder
from cluprop.runtime import Workers
from cluprop.runtime.grouping import by_group, group_sums


def louvain(
    graph: Any, *, resolution: float = 1.0, seed: int = 0, workers: Workers | None = None
) -> np.ndarray:
    """Communities of a symmetric CSR matrix. They need not be connected."""
    workers = workers or Workers()
    network, position, strengths = reorder(graph, seed, workers)
    if not strengths.any():
        return np.arange(network.n, dtype=np.int32)
    penalty, levels, in_blocks = resolution / strengths.sum(), [], network.n >= LARGE
    for _ in workers.track(count(), "levels"):
        labels, size = compact(move_nodes(network, strengths, penalty, None, workers, in_blocks))
        if size == network.n:
            break
        levels.append((network, strengths, labels))
        network = contract(network, labels, *by_group(labels, size), workers)
        strengths = group_sums(labels, strengths, size)
    # Aggregation froze each node in its first group, which may since have gone to the wrong community.
    for network, strengths, groups in reversed(levels):
        labels = compact(move_nodes(network, strengths, penalty, labels[groups], workers, in_blocks))[0]
    return labels[position].view(np.int32)
