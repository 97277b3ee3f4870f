"""Finding equal rows."""

import numpy as np
from scipy import sparse

from cluprop.neighbors.inputs import Matrix
from cluprop.runtime import Workers, kernel, read_only


def distinct_rows(X: Matrix, workers: Workers | None = None) -> tuple[np.ndarray, np.ndarray]:
    """The first row of each set of equal rows, ascending, and each row's place among those."""
    if sparse.issparse(X):
        original = _sparse_originals(X)
    else:
        X = read_only(X)
        weights = np.random.default_rng(0).integers(2**64, size=X.shape[1], dtype=np.uint64)
        hashes = np.empty(len(X), np.uint64)
        (workers or Workers(1)).over_rows(_hash_rows, len(X), 8192, X, weights, hashes)
        original = np.arange(len(X))
        _link_copies(X, hashes, np.full(2 << len(X).bit_length(), -1, np.int32), original)
    is_first = original == np.arange(len(original))
    return np.flatnonzero(is_first), (np.cumsum(is_first) - 1)[original]


def _sparse_originals(X: Matrix) -> np.ndarray:
    X = X.copy()
    X.eliminate_zeros()
    seen: dict[bytes, int] = {}
    rows = (
        X.indices[a:b].tobytes() + X.data[a:b].tobytes() for a, b in zip(X.indptr, X.indptr[1:], strict=False)
    )
    return np.array([seen.setdefault(row, i) for i, row in enumerate(rows)])


@kernel(_nrt=False)
def _hash_rows(start: int, stop: int, X: np.ndarray, weights: np.ndarray, hashes: np.ndarray) -> None:
    for i in range(start, stop):
        row, total = X[i], np.uint64(0)
        for t in range(len(row)):
            bits = np.float64(row[t] + 0.0).view(np.uint64)  # adding zero makes -0.0 equal 0.0
            total += (bits ^ bits >> np.uint64(40)) * weights[t]
        hashes[i] = total ^ total >> np.uint64(32)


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
