"""Labels for new rows, from the labels of their nearest fitted rows."""

import numpy as np
from scipy import sparse


def vote(indices: np.ndarray, distances: np.ndarray, labels: np.ndarray, tolerance: float) -> np.ndarray:
    """Each list's heaviest label, by 1 / rank. An empty list gets -1.

    A copy of a fitted row, nearer to it than ``tolerance`` times the next distance, gets that row's label.
    """
    n, k = indices.shape
    if n == 0 or k == 0:
        return np.full(n, -1, np.int32)
    weights = (indices >= 0) / np.arange(1, k + 1)
    if k > 1:
        following = np.where(indices[:, 1] >= 0, distances[:, 1], 0)
        weights[distances[:, 0] <= tolerance * following, 1:] = 0
    ballots = weights.ravel(), labels[indices].ravel() + 1, np.arange(0, n * k + 1, k)
    tally = sparse.csr_matrix(ballots, shape=(n, labels.max() + 2))
    tally.sum_duplicates()
    order = np.lexsort((-tally.data, np.repeat(np.arange(n), np.diff(tally.indptr))))
    return np.where(indices[:, 0] >= 0, tally.indices[order[tally.indptr[:-1]]] - 1, -1).astype(np.int32)
