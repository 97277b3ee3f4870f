"""Neighbour lists from distances that the caller has already computed."""

from typing import Any

import numpy as np
from scipy import sparse

from cluprop.neighbors.shortlist import EMPTY, Lists, new_shortlists, unpack
from cluprop.runtime import Workers
from cluprop.runtime.memory import require_memory


def precomputed_lists(distances: Any, k: int, workers: Workers, skip_self: bool) -> Lists:
    """Each row's k least entries. In a sparse matrix only stored entries count, stored zeros too.

    An infinite distance is no neighbour.
    """
    n, width = distances.shape
    keys = new_shortlists(n, k)

    def pick_dense(start: int, stop: int) -> None:
        block = _keys(distances[start:stop], np.arange(width))
        if skip_self:
            block[np.arange(stop - start), np.arange(start, stop)] = EMPTY
        keys[start:stop, :k] = np.sort(np.partition(block, k - 1, axis=1)[:, :k], axis=1)

    def pick_sparse(start: int, stop: int) -> None:
        block = distances[start:stop].tocoo()
        wanted = block.col != block.row + start if skip_self else slice(None)
        rows, values = block.row[wanted], _keys(block.data[wanted], block.col[wanted])
        values = values[np.lexsort((values, rows))]
        ranks = np.arange(len(rows)) - np.searchsorted(rows, rows)
        keys[start + rows[ranks < k], ranks[ranks < k]] = values[ranks < k]

    if sparse.issparse(distances):
        workers.over_rows(pick_sparse, n, 8192)
    else:
        workers.over_rows(pick_dense, n, max(1, (1 << 21) // width))
    return unpack(keys[:, :k])


def _keys(distances: np.ndarray, columns: np.ndarray) -> np.ndarray:
    keys = np.abs(distances.astype(np.float32)).view(np.int32).astype(np.int64) << 32 | columns
    return np.where(np.isinf(distances), EMPTY, keys)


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
