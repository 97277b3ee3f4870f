"""Finding rows that a metric cannot tell apart: equal rows, and under some metrics proportional ones."""

import numpy as np
from scipy import sparse

from cluprop.neighbors.metric_table import metric_facts
from cluprop.neighbors.recoding import Matrix
from cluprop.neighbors.shortlist import Lists
from cluprop.runtime import Workers, kernel, read_only, subroutine


def distinct_rows(
    X: Matrix, workers: Workers | None = None, metric: str = "euclidean"
) -> tuple[np.ndarray, np.ndarray]:
    """The first row of each set of copies, ascending, and each row's place among those."""
    original = np.arange(X.shape[0])
    if metric == "precomputed" and sparse.issparse(X):
        X = _both_directions(X)
    X, units, hashes = _hashed(X, original, metric, workers or Workers(1))
    if sparse.issparse(X):
        _link_sparse_copies(X, hashes, original)
    else:
        _link_copies(read_only(X), units, hashes, np.full(2 << len(X).bit_length(), -1, np.int32), original)
    is_first = original == np.arange(len(original))
    return np.flatnonzero(is_first), (np.cumsum(is_first) - 1)[original]


def _both_directions(graph: Matrix) -> Matrix:
    """Rows that are equal for the nodes that list, and are listed by, the same nodes at the same distances.

    Nodes with one distance to all their neighbours are often alike by chance, and stay apart.
    """
    edges = graph.multiply(graph != 0).tocsr()
    edges.eliminate_zeros()
    nodes = np.repeat(np.arange(graph.shape[0]), np.diff(edges.indptr))
    varied = np.bincount(nodes, edges.data != edges.data[edges.indptr[nodes]], graph.shape[0]) > 0
    marks = np.where(varied, 0.0, np.arange(1, graph.shape[0] + 1))[:, None]
    return sparse.hstack([edges, edges.T.tocsr(), sparse.csr_matrix(marks)], "csr")


def _hashed(
    X: Matrix, rows: np.ndarray, metric: str, workers: Workers
) -> tuple[Matrix, np.ndarray, np.ndarray]:
    """``X`` recoded, what to divide each of ``rows`` by, and their hashes."""
    facts = metric_facts(metric)
    X, units, hashes = facts.recoded(X), np.ones(len(rows)), np.empty(len(rows), np.uint64)
    if not sparse.issparse(X):
        weights = np.random.default_rng(0).integers(2**64, size=X.shape[1], dtype=np.uint64)
        dense = read_only(X), rows.astype(np.int64), facts.scale_free, weights, units
        workers.share_rows(_hash_rows, len(rows), 8192, *dense, hashes)
        return X, units, hashes
    if facts.scale_free:
        largest = np.repeat(abs(X).max(axis=1).toarray().ravel(), np.diff(X.indptr))
        quotients = np.divide(X.data, largest, out=np.zeros(len(largest)), where=largest > 0, dtype=float)
        X = sparse.csr_matrix((quotients, X.indices, X.indptr), X.shape)
    arrays = X.indptr.astype(np.int64), read_only(X.indices), read_only(X.data), rows.astype(np.int64)
    workers.share_rows(_hash_sparse_rows, len(rows), 8192, *arrays, hashes)
    return X, units, hashes


def row_hashes(
    X: Matrix, workers: Workers, metric: str = "euclidean", rows: np.ndarray | None = None
) -> np.ndarray:
    """Copies have equal hashes, whatever their type of number."""
    return _hashed(X, np.arange(X.shape[0]) if rows is None else rows, metric, workers)[2]


class RowTable:
    """Finds the copies of new rows among ``X[rows]``, by their hashes."""

    def __init__(self, X: Matrix, rows: np.ndarray | None, metric: str, workers: Workers) -> None:
        hashes = row_hashes(X, workers, metric, rows)
        self._metric, self._order = metric, np.argsort(hashes, kind="stable").astype(np.int32)
        self._hashes = hashes[self._order]

    def put_copies_first(self, queries: Matrix, lists: Lists, workers: Workers) -> None:
        """Start the list of each query that is a copy of a row with that row, at distance 0."""
        hashes = row_hashes(queries, workers, self._metric)
        places = np.minimum(np.searchsorted(self._hashes, hashes), len(self._hashes) - 1)
        found = np.flatnonzero(self._hashes[places] == hashes)
        copies = self._order[places[found]]
        leaving = lists.indices[found] == copies[:, None]
        leaving[:, -1] = ~leaving[:, :-1].any(axis=1)
        for array, first in zip(lists, (copies, 0), strict=True):
            array[found, 1:] = array[found][~leaving].reshape(len(found), array.shape[1] - 1)
            array[found, 0] = first


def _link_sparse_copies(X: Matrix, hashes: np.ndarray, original: np.ndarray) -> None:
    rows = original.copy()
    while len(rows):  # a second round takes the rows that only shared a hash
        _, first, inverse = np.unique(hashes[rows], return_index=True, return_inverse=True)
        later = first[inverse] != np.arange(len(rows))
        rows, likely = rows[later], rows[first[inverse][later]]
        equal = (X[rows] != X[likely]).getnnz(axis=1) == 0
        original[rows[equal]], rows = likely[equal], rows[~equal]


@subroutine
def _folded(bits: np.uint64) -> np.uint64:
    """Round numbers differ in their high bits only, of which a product keeps too little."""
    return bits ^ bits >> np.uint64(32) ^ bits >> np.uint64(52)


@kernel(_nrt=False)
def _hash_rows(
    start: int,
    stop: int,
    X: np.ndarray,
    rows: np.ndarray,
    scale_free: bool,
    weights: np.ndarray,
    units: np.ndarray,
    hashes: np.ndarray,
) -> None:
    width = X.shape[1]
    for i in range(start, stop):
        row, total = X[rows[i]], np.uint64(0)
        if scale_free:  # a quotient is rounded correctly, so proportional rows get the very same ones
            t, left = width // 2, width
            while left and abs(np.float64(row[t])) < 1e-250:
                t, left = t + 1 if t + 1 < width else 0, left - 1
            units[i] = abs(np.float64(row[t])) if left else 1.0
        unit = units[i]
        for t in range(width):
            value = np.float64(row[t]) / unit if scale_free else np.float64(row[t])
            bits = np.float64(value + 0.0).view(np.uint64)  # adding zero makes -0.0 equal 0.0
            total += _folded(bits) * weights[t]
        hashes[i] = total ^ total >> np.uint64(32)


@kernel(_nrt=False)
def _hash_sparse_rows(
    start: int,
    stop: int,
    indptr: np.ndarray,
    indices: np.ndarray,
    data: np.ndarray,
    rows: np.ndarray,
    hashes: np.ndarray,
) -> None:
    for i in range(start, stop):
        total = np.uint64(0)
        for e in range(indptr[rows[i]], indptr[rows[i] + 1]):
            bits = np.float64(data[e] + 0.0).view(np.uint64)
            weight = np.uint64(indices[e] + 1) * np.uint64(0x9E3779B97F4A7C15)
            weight = (weight ^ weight >> np.uint64(29)) * np.uint64(0xBF58476D1CE4E5B9)
            total += _folded(bits) * (weight ^ weight >> np.uint64(32))
        hashes[i] = total


@kernel(_nrt=False)
def _link_copies(
    X: np.ndarray, units: np.ndarray, hashes: np.ndarray, table: np.ndarray, original: np.ndarray
) -> None:
    for i in range(len(X)):
        slot = np.int64(hashes[i]) & (len(table) - 1)
        while table[slot] >= 0:
            j, t = table[slot], 0
            while hashes[j] == hashes[i] and t < X.shape[1] and X[i, t] / units[i] == X[j, t] / units[j]:
                t += 1
            if t == X.shape[1]:
                original[i] = j
                break
            slot = (slot + 1) & (len(table) - 1)
        else:
            table[slot] = i
