"""Distances of which only one triangle was saved."""

from typing import Any

import numpy as np
from scipy import sparse

from cluprop.runtime.memory import require_memory


def mirror_triangle(distances: Any) -> Any:
    """Both triangles of a square matrix that has only one. The other may be zeros, NaN or infinity."""
    n = distances.shape[0]
    if n < 3 or distances.shape[1] != n:
        return distances
    if sparse.issparse(distances):
        pairs = distances.tocoo()
        if not pairs.nnz or (pairs.row < pairs.col).any() == (pairs.row > pairs.col).any():
            return distances
        off = pairs.row != pairs.col
        rows, columns = np.append(pairs.row, pairs.col[off]), np.append(pairs.col, pairs.row[off])
        return sparse.csr_matrix((np.append(pairs.data, pairs.data[off]), (rows, columns)), (n, n))
    has_lower, has_upper = _has_lower_triangle(distances), _has_lower_triangle(distances.T)
    if has_lower == has_upper:
        return distances
    diagonal, longest = distances.diagonal(), distances[-1] if has_lower else distances[0]
    if np.isfinite(diagonal).all() and np.ptp(diagonal) > 0.01 * np.median(longest) < np.median(diagonal):
        raise ValueError(
            f"X is a triangle whose diagonal is not zero. If it holds the distances of {n + 1} items without "
            f"their diagonal, add that: numpy.pad(X, {((1, 0), (0, 1)) if has_lower else ((0, 1), (1, 0))})"
        )
    require_memory(2 * distances.nbytes, "filling in the other triangle of the distances")
    lower = np.tril(distances if has_lower else distances.T, -1)
    return np.add(lower, lower.T, order="C")


def _has_lower_triangle(distances: np.ndarray) -> bool:
    rows = (distances[row, :row] for row in reversed(range(len(distances))))
    return any(np.any(np.isfinite(row) & (row != 0)) for row in rows)
