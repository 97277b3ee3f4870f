"""Groups of nodes that no edge joins: cutting a graph into them, and sharing them among threads."""

from typing import Any

import numpy as np
from scipy import sparse

from cluprop.propagation.network import BALL, Network
from cluprop.runtime import Workers, kernel, read_only, subroutine

_MOST_SHARES = 8  # each takes a float for every node


def inside(graph: Any, labels: np.ndarray, workers: Workers | None = None) -> sparse.csr_matrix:
    """The graph without the edges between clusters."""
    network, workers = Network.of(graph), workers or Workers(1)
    labels, ends = read_only(labels.astype(np.int32, copy=False)), np.zeros(network.n + 1, np.uint64)
    kept = np.empty(len(network.indices), bool)
    workers.over_rows(_mark_inside, network.n, 4 * BALL, network, labels, kept, ends[1:])
    data, indices = workers.map(lambda values: values[kept], [graph.data, graph.indices])
    return sparse.csr_matrix((data, indices, ends.cumsum().astype(graph.indptr.dtype)), graph.shape)


@kernel(_nrt=False)
def _mark_inside(
    start: int, stop: int, network: Network, labels: np.ndarray, kept: np.ndarray, degrees: np.ndarray
) -> None:
    for v in range(start, stop):
        degree = 0
        for e in range(network.indptr[v], network.indptr[v + 1]):
            kept[e] = labels[network.indices[e]] == labels[v]
            degree += kept[e]
        degrees[v] = degree


def shares_of(network: Network, threads: int) -> np.ndarray:
    """Each node's thread. Connected nodes have the same, and the threads get about as many as each other."""
    if threads == 1 or network.n <= 2 * BALL:
        return np.zeros(network.n, np.uint8)
    roots = np.arange(network.n, dtype=np.uint32)
    _unite(network, roots)
    sizes = np.bincount(roots)
    middles = np.cumsum(sizes) - sizes / 2
    return (middles * (min(threads, _MOST_SHARES) / network.n)).astype(np.uint8)[roots]


@subroutine
def _root(roots: np.ndarray, v: int) -> int:
    while roots[v] != v:
        roots[v] = roots[roots[v]]
        v = roots[v]
    return v


@kernel(_nrt=False)
def _unite(network: Network, roots: np.ndarray) -> None:
    """Leaves in ``roots`` the first node of each node's component."""
    for v in range(len(roots)):
        own = _root(roots, np.uint32(v))
        for e in range(network.indptr[v], network.indptr[v + 1]):
            if roots[network.indices[e]] != own:
                other = _root(roots, network.indices[e])
                first = own if own < other else other
                roots[own], roots[other], own = first, first, first
    for v in range(len(roots)):
        roots[v] = roots[roots[v]]
