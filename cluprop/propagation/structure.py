"""Distance and density from a graph's structure alone, so that DANE can run on any graph."""

from typing import Any

import numpy as np
from scipy import sparse

from cluprop.propagation.network import Network
from cluprop.runtime import Workers, kernel

_MOST_NEAREST = 32


def sparsity(graph: Any, radii: np.ndarray, density: str) -> np.ndarray:
    """A value for each node that rises as density falls. Equal core numbers go by d_k."""
    if density == "knn":
        return radii
    if density == "degree":
        return -np.diff(graph.indptr)
    return np.argsort(np.lexsort((radii, -core_numbers(graph))))


def structural_lists(graph: Any, workers: Workers) -> tuple[sparse.csr_matrix, np.ndarray, np.ndarray]:
    """Edge lengths, each node's nearest half of its neighbours (padded with -1), and the last one's distance.

    An edge is short if it is heavy and its ends have most of their neighbours in common: its length is
    1 / (weight * cosine of the two closed neighbourhoods).
    """
    upper = sparse.triu(graph, 1, format="csr")
    graph = (upper + upper.T).tocsr().sorted_indices()
    n, degrees = graph.shape[0], np.diff(graph.indptr)
    shared, network = np.zeros(graph.nnz, np.float32), Network.of(graph)
    workers.over_rows(lambda *span: _count_shared(*span, network, np.zeros(n, bool), shared), n, 1 << 14)
    shared += sparse.csr_matrix((shared, graph.indices, graph.indptr), graph.shape).T.tocsr().data
    rows = np.repeat(np.arange(n), degrees)
    lengths = np.sqrt((degrees[rows] + 1.0) * (degrees[graph.indices] + 1.0)) / ((shared + 2) * graph.data)
    lengths = np.minimum(lengths, 1e30).astype(np.float32)

    order, ranks = np.lexsort((lengths, rows)), np.arange(graph.nnz) - graph.indptr[rows]
    kept = np.minimum((degrees + 1) // 2, _MOST_NEAREST)
    listed, last = ranks < kept[rows], ranks == kept[rows] - 1
    nearest, radii = np.full((n, kept.max()), -1, np.int32), np.full(n, np.inf, np.float32)
    nearest[rows[listed], ranks[listed]] = graph.indices[order[listed]]
    radii[rows[last]] = lengths[order[last]]
    return sparse.csr_matrix((lengths, graph.indices, graph.indptr), graph.shape), nearest, radii


@kernel(_nrt=False)
def _count_shared(start: int, stop: int, network: Network, marked: np.ndarray, shared: np.ndarray) -> None:
    """Common neighbours, counted at each edge's end of higher degree only, which keeps hubs cheap."""
    indptr, indices = network.indptr, network.indices
    for v in range(start, stop):
        degree = indptr[v + 1] - indptr[v]
        for e in range(indptr[v], indptr[v + 1]):
            marked[indices[e]] = True
        for e in range(indptr[v], indptr[v + 1]):
            u = np.int64(indices[e])
            other = indptr[u + 1] - indptr[u]
            if other < degree or (other == degree and u < v):
                for onward in range(indptr[u], indptr[u + 1]):
                    shared[e] += marked[indices[onward]]
        for e in range(indptr[v], indptr[v + 1]):
            marked[indices[e]] = False


def core_numbers(graph: Any) -> np.ndarray:
    """The largest k for which each node lies in a subgraph of least degree k, in a graph without loops."""
    cores = np.diff(graph.indptr).astype(np.int64)
    order = np.argsort(cores, kind="stable")
    starts = np.searchsorted(cores[order], np.arange(cores.max() + 1))
    _peel(Network.of(graph), cores, order, np.argsort(order), starts)
    return cores


@kernel(_nrt=False)
def _peel(
    network: Network, degrees: np.ndarray, order: np.ndarray, places: np.ndarray, starts: np.ndarray
) -> None:
    """Batagelj and Zaversnik's peeling: ``order`` stays sorted by the degree that is left."""
    for step in range(len(order)):
        v = order[step]
        for e in range(network.indptr[v], network.indptr[v + 1]):
            u = np.int64(network.indices[e])
            if degrees[u] > degrees[v]:
                front = starts[degrees[u]]
                displaced = order[front]
                order[front], order[places[u]] = u, displaced
                places[displaced], places[u] = places[u], front
                starts[degrees[u]] += 1
                degrees[u] -= 1
