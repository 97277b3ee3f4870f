"""Finding equal rows."""

import numpy as np
from scipy import sparse

from cluprop.neighbors.inputs import Matrix
from cluprop.runtime import Workers, kernel, read_only


def distinct_rows(X: Matrix, workers: Workers | None = None) -> tuple[np.ndarray, np.ndarray]:
    """The first row of each set of equal rows, ascending, and each row's place among those."""
    hashes, original = row_hashes(X, workers or Workers(1)), np.arange(X.shape[0])
    if sparse.issparse(X):
        _link_sparse_copies(X, hashes, original)
    else:
        _link_copies(read_only(X), hashes, np.full(2 << len(X).bit_length(), -1, np.int32), original)
    is_first = original == np.arange(len(original))
    return np.flatnonzero(is_first), (np.cumsum(is_first) - 1)[original]


def row_hashes(X: Matrix, workers: Workers) -> np.ndarray:
    """Equal rows have equal hashes, whatever their type of number."""
    hashes = np.empty(X.shape[0], np.uint64)
    if sparse.issparse(X):
        arrays = X.indptr.astype(np.int64), read_only(X.indices), read_only(X.data)
        workers.over_rows(_hash_sparse_rows, len(hashes), 8192, *arrays, hashes)
    else:
        weights = np.random.default_rng(0).integers(2**64, size=X.shape[1], dtype=np.uint64)
        workers.over_rows(_hash_rows, len(hashes), 8192, read_only(X), weights, hashes)
    return hashes


class RowTable:
    """Finds new rows among ``X[rows]``."""

    def __init__(self, X: Matrix, rows: np.ndarray | None, workers: Workers) -> None:
        hashes = row_hashes(X, workers)[slice(None) if rows is None else rows]
        self._order = np.argsort(hashes).astype(np.int32)
        self._hashes = hashes[self._order]

    def likely_copies(self, queries: Matrix, workers: Workers) -> np.ndarray:
        """For each query, a row with the same hash, or -1."""
        hashes = row_hashes(queries, workers)
        places = np.minimum(np.searchsorted(self._hashes, hashes), len(self._hashes) - 1)
        return np.where(self._hashes[places] == hashes, self._order[places], -1)


def _link_sparse_copies(X: Matrix, hashes: np.ndarray, original: np.ndarray) -> None:
    rows = original.copy()
    while len(rows):  # a second round takes the rows that only shared a hash
        _, first, inverse = np.unique(hashes[rows], return_index=True, return_inverse=True)
        later = first[inverse] != np.arange(len(rows))
        rows, likely = rows[later], rows[first[inverse][later]]
        equal = (X[rows] != X[likely]).getnnz(axis=1) == 0
        original[rows[equal]], rows = likely[equal], rows[~equal]


@kernel(_nrt=False)
def _hash_rows(start: int, stop: int, X: np.ndarray, weights: np.ndarray, hashes: np.ndarray) -> None:
    for i in range(start, stop):
        row, total = X[i], np.uint64(0)
        for t in range(len(row)):
            bits = np.float64(row[t] + 0.0).view(np.uint64)  # adding zero makes -0.0 equal 0.0
            total += (bits ^ bits >> np.uint64(40)) * weights[t]
        hashes[i] = total ^ total >> np.uint64(32)


@kernel(_nrt=False)
def _hash_sparse_rows(
    start: int, stop: int, indptr: np.ndarray, indices: np.ndarray, data: np.ndarray, hashes: np.ndarray
) -> None:
    for i in range(start, stop):
        total = np.uint64(0)
        for e in range(indptr[i], indptr[i + 1]):
            bits = np.float64(data[e] + 0.0).view(np.uint64)
            weight = np.uint64(indices[e] + 1) * np.uint64(0x9E3779B97F4A7C15)
            weight = (weight ^ weight >> np.uint64(29)) * np.uint64(0xBF58476D1CE4E5B9)
            total += (bits ^ bits >> np.uint64(40)) * (weight ^ weight >> np.uint64(32))
        hashes[i] = total


@kernel(_nrt=False)
def _link_copies(X: np.ndarray, hashes: np.ndarray, table: np.ndarray, original: np.ndarray) -> None:
    for i in range(len(X)):
        slot = np.int64(hashes[i]) & (len(table) - 1)
        while table[slot] >= 0:
            j, t = table[slot], 0
            while hashes[j] == hashes[i] and t < X.shape[1] and X[i, t] == X[j, t]:
                t += 1
            if t == X.shape[1]:
                original[i] = j
                break
            slot = (slot + 1) & (len(table) - 1)
        else:
            table[slot] = i
