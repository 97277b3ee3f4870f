"""Neighbour lists from distances that the caller has already computed."""

import warnings
from typing import Any

import numpy as np
from scipy import sparse

from cluprop.neighbors.copies import distinct_rows
from cluprop.neighbors.shortlist import EMPTY, Lists, new_shortlists, unpack
from cluprop.runtime import Workers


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


def check_stored(distances: Any, lists: Lists) -> None:
    """Warn where given distances leave the lists with far fewer distinct rows than were asked for."""
    indices = lists.indices
    k, listed = indices.shape[1], np.count_nonzero(indices >= 0, axis=1)
    # In a graph without weights, rows can be equal without being copies.
    if sparse.issparse(distances) and not (
        distances.nnz and distances.data.min() == distances.data.max() > 0
    ):
        originals = distinct_rows(distances)[1]
        named = np.sort(np.append(originals, -1)[indices], axis=1)
        crowded = 2 * ((named[:, 1:] == named[:, :-1]) & (named[:, 1:] >= 0)).sum(axis=1) > listed
        if crowded.mean() > 0.1:
            warnings.warn(
                f"{crowded.mean():.0%} of the rows list mostly copies of one another, which crowd out their "
                "other neighbours and split clusters: drop repeated rows before building the graph",
                stacklevel=3,
            )
            return
    if (typical := int(np.median(listed))) < 2 * k / 3:
        warnings.warn(
            f"X holds only {typical} distinct neighbours for a typical row, where {k} are asked for. So few "
            "can split clusters: build the graph with more neighbours, or lower n_neighbors",
            stacklevel=3,
        )
