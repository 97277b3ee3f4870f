"""Neighbour lists from distances that the caller has already computed."""

from typing import Any

import numpy as np
from scipy import sparse

from cluprop.neighbors.shortlist import Lists, new_shortlists, unpack
from cluprop.runtime import Workers


def precomputed_lists(distances: Any, k: int, workers: Workers, skip_self: bool) -> Lists:
    """Each row's k least entries. In a sparse matrix only stored entries count, stored zeros too."""
    n, width = distances.shape
    keys = new_shortlists(n, k)

    def pick_dense(start: int, stop: int) -> None:
        block = _keys(distances[start:stop], np.arange(width))
        if skip_self:
            block[np.arange(stop - start), np.arange(start, stop)] = np.iinfo(np.int64).max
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
    return np.abs(distances.astype(np.float32)).view(np.int32).astype(np.int64) << 32 | columns
