"""The native metrics on sparse rows, and their exact neighbours.

Each metric is a sum over coordinates. So a pair's score is the score that the two rows would have if they
shared no column, plus a correction for each column that they do share, found through an inverted index.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from cluprop.neighbors.metric_table import CANBERRA, COSINE, EUCLIDEAN, KERNELS, MANHATTAN, METRIC_CODES
from cluprop.neighbors.metrics import canberra_term, f32, jensen_shannon_term
from cluprop.neighbors.shortlist import (
    EMPTY,
    Lists,
    key_distance,
    make_key,
    new_shortlists,
    offer,
    unpack,
)
from cluprop.runtime import Workers, kernel, subroutine
from cluprop.runtime.simd import prefetch

_AHEAD = 6  # candidates by which a prefetch leads

Postings = tuple[np.ndarray, np.ndarray, np.ndarray]  # where each column starts, its rows and their values


class SparsePoints(NamedTuple):
    """Scaled rows in CSR form, without the columns that no point uses. Their scores are distances."""

    indptr: np.ndarray  # uint64, and indices uint32: unsigned numbers spare each look-up a test
    indices: np.ndarray
    data: np.ndarray
    alone: np.ndarray  # each row's share of a score with a row that has none of its columns
    columns: np.ndarray  # the caller's number of each column, ascending
    metric: int

    @property
    def n(self) -> int:
        return len(self.alone)

    @property
    def words(self) -> int:
        return 3 * len(self.data) + 64 * self.n  # even a short row is spread over four cache lines

    def take(self, ids: np.ndarray) -> "SparsePoints":
        rows = self._matrix()[ids]
        arrays = rows.indptr.astype(np.uint64), rows.indices.astype(np.uint32), rows.data, self.alone[ids]
        return SparsePoints(*arrays, self.columns, self.metric)

    def _matrix(self) -> Any:
        arrays = self.data, self.indices.view(np.int32), self.indptr.view(np.int64)
        return sparse.csr_matrix(arrays, (self.n, len(self.columns)))

    def postings(self, order: np.ndarray | None = None) -> Postings:
        """Each column's rows, ascending or in the given order."""
        inverted = (self._matrix() if order is None else self._matrix()[order]).tocsc()
        rows = inverted.indices.astype(np.uint32) if order is None else order[inverted.indices]
        return inverted.indptr.astype(np.uint64), rows, inverted.data

    def scored(self, queries: "SparsePoints", ids: np.ndarray, candidates: np.ndarray) -> np.ndarray:
        keys = np.full(candidates.shape, EMPTY)
        _score_candidates(queries, ids, self, candidates, queries is self, np.zeros(len(self.columns)), keys)
        return keys

    def to_distances(self, scores: np.ndarray) -> np.ndarray:
        return scores


def make_sparse_points(X: Any, metric: str, like: SparsePoints | None = None) -> SparsePoints:
    """``X`` under ``metric``; queries keep the columns of the points that they are ``like``."""
    X, code = sparse.csr_matrix(X, dtype=np.float64, copy=True), METRIC_CODES[metric]
    X.eliminate_zeros()
    counts = np.diff(X.indptr)

    def row_sums(values: np.ndarray) -> np.ndarray:
        sums = np.zeros(len(counts))
        sums[counts > 0] = np.add.reduceat(values, X.indptr[:-1][counts > 0])
        return sums

    if KERNELS[code].scale_free:
        X.data /= np.repeat(np.sqrt(row_sums(X.data**2)) if code == COSINE else row_sums(X.data), counts)
        alone = np.full(len(counts), 0.5 if code == COSINE else np.log(2) / 2)
    else:
        alone = row_sums(np.abs(X.data) ** {EUCLIDEAN: 2, MANHATTAN: 1, CANBERRA: 0}[code])
    if like is None:
        used = np.zeros(X.shape[1], bool)
        used[X.indices] = True
        columns, places = np.flatnonzero(used), (np.cumsum(used, dtype=np.uint32) - np.uint32(1))[X.indices]
    else:
        columns = like.columns
        X.data[np.searchsorted(columns, X.indices) == np.searchsorted(columns, X.indices, "right")] = 0
        X.eliminate_zeros()
        places = np.searchsorted(columns, X.indices).astype(np.uint32)
    return SparsePoints(X.indptr.astype(np.uint64), places, X.data, alone, columns, code)


@subroutine
def correction(metric: int, a: float, b: float) -> float:
    """What a shared column, with the values ``a`` and ``b``, adds to a score."""
    if metric <= COSINE:
        return -a * b if metric == COSINE else -2 * a * b
    if metric == MANHATTAN:
        return abs(a - b) - abs(a) - abs(b)
    if metric == CANBERRA:
        return canberra_term(a, b) - 2
    return jensen_shannon_term(a, b) - (a + b) * (np.log(2) / 2)


@subroutine
def sum_distance(metric: int, total: float) -> float:
    total = total if total > 0 else 0.0
    return f32(np.sqrt(total) if metric == EUCLIDEAN else total)


@subroutine
def _dot(dense: np.ndarray, points: SparsePoints, j: int) -> float:
    """Left scalar, since a vector gather is slower."""
    total = 0.0
    for e in range(points.indptr[j], points.indptr[j + 1]):
        total += dense[points.indices[e]] * points.data[e]
    return total


@kernel(_nrt=False)
def _score_candidates(
    queries: SparsePoints,
    ids: np.ndarray,
    points: SparsePoints,
    candidates: np.ndarray,
    skip_self: bool,
    spread: np.ndarray,
    keys: np.ndarray,
) -> None:
    metric, width = points.metric, candidates.shape[1]
    for r in range(len(ids)):
        i = ids[r]
        for e in range(queries.indptr[i], queries.indptr[i + 1]):
            spread[queries.indices[e]] = queries.data[e]
        for c in range(width):
            if r + 1 < len(ids):
                prefetch(points.indptr, candidates[r + 1, c])
                prefetch(points.alone, candidates[r + 1, c])
            if c + _AHEAD < width and candidates[r, c + _AHEAD] >= 0:
                coming = candidates[r, c + _AHEAD]
                for at in range(np.int64(points.indptr[coming]), np.int64(points.indptr[coming + 1]), 16):
                    prefetch(points.indices, at)
                    prefetch(points.data, at)
                    prefetch(points.data, at + 8)
            j = np.int64(candidates[r, c])
            if j < 0:
                break
            if skip_self and j == i:
                continue
            total = queries.alone[i] + points.alone[j]
            if metric <= COSINE:  # a product with zero is cheaper than a branch
                total += correction(metric, 1.0, _dot(spread, points, j))
            else:
                for e in range(points.indptr[j], points.indptr[j + 1]):
                    if spread[points.indices[e]] != 0:
                        total += correction(metric, spread[points.indices[e]], points.data[e])
            keys[r, c] = make_key(sum_distance(metric, total), j)
        for e in range(queries.indptr[i], queries.indptr[i + 1]):
            spread[queries.indices[e]] = 0


def exact_sparse_lists(
    points: SparsePoints, postings: Postings, queries: SparsePoints, k: int, workers: Workers
) -> Lists:
    keys = new_shortlists(queries.n, k)

    def search(start: int, stop: int) -> None:
        _search(start, stop, queries, postings, points.alone, k, queries is points, np.empty(points.n), keys)

    workers.over_rows(search, queries.n, 256, progress="neighbours")
    return unpack(keys[:, :k])


@kernel(_nrt=False)
def _search(
    start: int,
    stop: int,
    queries: SparsePoints,
    postings: Postings,
    alone: np.ndarray,
    k: int,
    skip_self: bool,
    scores: np.ndarray,
    keys: np.ndarray,
) -> None:
    (starts, rows, values), metric = postings, queries.metric
    for i in range(start, stop):
        for j in range(len(alone)):
            scores[j] = queries.alone[i] + alone[j]
        for entry in range(queries.indptr[i], queries.indptr[i + 1]):
            a, column = queries.data[entry], queries.indices[entry]
            for e in range(starts[column], starts[column + 1]):
                scores[rows[e]] += correction(metric, a, values[e])
        limit = np.inf
        for j in range(len(alone)):
            if scores[j] < limit and not (skip_self and i == j):
                offer(keys, i, make_key(sum_distance(metric, scores[j]), j))
                worst = np.float64(key_distance(keys[i, k - 1]))
                limit = worst * worst if metric == EUCLIDEAN else worst
