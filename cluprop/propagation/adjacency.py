"""Checking a graph that the caller made."""

from typing import Any

import numpy as np
from scipy import sparse


def as_graph(adjacency: Any) -> sparse.csr_matrix:
    """A float32 copy of a symmetric matrix of non-negative weights, scaled so that the largest is 1."""
    if not sparse.issparse(adjacency):
        adjacency = np.asarray(adjacency)
    if adjacency.ndim != 2 or adjacency.shape[0] != adjacency.shape[1] or adjacency.shape[0] == 0:
        raise ValueError(
            f"the adjacency matrix must be square and not empty, but its shape is {adjacency.shape}"
        )
    if adjacency.dtype.kind not in "biuf":
        raise ValueError(f"the adjacency matrix must hold real numbers, not {adjacency.dtype}")
    graph = sparse.csr_matrix(adjacency, dtype=np.float64, copy=True)
    graph.sum_duplicates()
    valid = np.isfinite(graph.data) & (graph.data >= 0)
    if not valid.all():
        row, column = _place(graph, np.argmin(valid))
        value = graph[row, column]
        kind = (
            "NaN" if np.isnan(value) else "infinity" if np.isinf(value) else f"a negative weight, {value:g},"
        )
        raise ValueError(f"the adjacency matrix contains {kind} at row {row}, column {column}")
    graph.data /= graph.data.max(initial=0) or 1
    graph = graph.astype(np.float32)
    graph.eliminate_zeros()
    return _symmetric(graph)


def _symmetric(graph: sparse.csr_matrix) -> sparse.csr_matrix:
    """The graph with rounding differences between its two halves evened out."""
    mirror = graph.T.tocsr()
    difference = abs(graph - mirror)
    if difference.nnz == 0:
        return graph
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
