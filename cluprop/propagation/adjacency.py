"""Checking a graph that the caller made."""

from typing import Any

import numpy as np
from scipy import sparse

from cluprop.propagation.network import Network
from cluprop.runtime import kernel
from cluprop.runtime.simd import float_bits


def as_graph(adjacency: Any) -> sparse.csr_matrix:
    """A symmetric matrix of non-negative weights as float32, with 1 the largest. It may share memory."""
    if not sparse.issparse(adjacency):
        adjacency = np.asarray(adjacency)
    if adjacency.ndim != 2 or adjacency.shape[0] != adjacency.shape[1] or adjacency.shape[0] == 0:
        raise ValueError(
            f"the adjacency matrix must be square and not empty, but its shape is {adjacency.shape}"
        )
    if adjacency.dtype.kind not in "biuf":
        raise ValueError(f"the adjacency matrix must hold real numbers, not {adjacency.dtype}")
    graph = sparse.csr_matrix(adjacency, dtype=np.float32 if adjacency.dtype == np.float32 else np.float64)
    if not graph.has_canonical_format:
        graph = graph.copy()
        graph.sum_duplicates()
    largest = graph.data.max(initial=0)
    if not (graph.data.min(initial=0) >= 0 and largest < np.inf):
        row, column = _place(graph, np.argmin(np.isfinite(graph.data) & (graph.data >= 0)))
        value = graph[row, column]
        kind = (
            "NaN" if np.isnan(value) else "infinity" if np.isinf(value) else f"a negative weight, {value:g},"
        )
        raise ValueError(f"the adjacency matrix contains {kind} at row {row}, column {column}")
    graph.data = (graph.data if largest in (0, 1) else graph.data / largest).astype(np.float32, copy=False)
    if graph.data.min(initial=1) == 0:
        graph = graph.copy()
        graph.eliminate_zeros()
    return _symmetric(graph) if _asymmetry(Network.of(graph)) else graph


@kernel(_nrt=False)
def _asymmetry(network: Network) -> np.uint64:
    """The hashes of the entries above the diagonal less those below: far quicker than a transposition."""
    total = np.uint64(0)
    for v in range(len(network.indptr) - 1):
        for e in range(network.indptr[v], network.indptr[v + 1]):
            u = np.int64(network.indices[e])
            mixed = np.uint64(u << 32 | v if u < v else v << 32 | u) * np.uint64(0x9E3779B97F4A7C15)
            mixed = (mixed ^ mixed >> np.uint64(29)) + np.uint64(float_bits(network.weights[e]))
            mixed *= np.uint64(0xBF58476D1CE4E5B9)
            total += (mixed ^ mixed >> np.uint64(32)) * np.uint64(np.sign(u - v))
    return total


def _symmetric(graph: sparse.csr_matrix) -> sparse.csr_matrix:
    """The graph with rounding differences between its two halves evened out."""
    mirror = graph.T.tocsr()
    difference = abs(graph - mirror)
    uneven = difference > 1e-4 * (graph + mirror)
    if uneven.nnz:
        row, column = _place(uneven, 0)
        raise ValueError(
            f"the adjacency matrix must be symmetric, but row {row}, column {column} differs from "
            f"row {column}, column {row}: pass A + A.T or A.maximum(A.T)"
        )
    return graph.maximum(mirror)


def _place(graph: sparse.csr_matrix, position: Any) -> tuple[int, int]:
    return int(np.searchsorted(graph.indptr, position, side="right")) - 1, int(graph.indices[position])
