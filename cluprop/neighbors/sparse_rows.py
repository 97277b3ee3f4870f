"""Exact neighbours of sparse rows, which are never made dense.

Each metric is a sum over coordinates. So a pair's score is the score that the two rows would have if they
shared no column, plus a correction for each column that they do share, found through an inverted index.
"""

from typing import Any

import numpy as np
from scipy import sparse

from cluprop.neighbors.metrics import (
    CANBERRA,
    COSINE,
    EUCLIDEAN,
    JENSEN_SHANNON,
    MANHATTAN,
    METRIC_CODES,
    canberra_term,
    jensen_shannon_term,
)
from cluprop.neighbors.shortlist import Lists, key_distance, make_key, new_shortlists, offer, unpack
from cluprop.runtime import Workers, kernel

Compressed = tuple[np.ndarray, np.ndarray, np.ndarray]  # indptr, indices, data


def sparse_lists(X: Any, k: int, metric: str, workers: Workers, queries: Any = None) -> Lists:
    code = METRIC_CODES[metric]
    points, alone = _prepare(X, code)
    sources, sources_alone = (points, alone) if queries is None else _prepare(queries, code)
    keys = new_shortlists(sources.shape[0], k)
    arguments = (
        _arrays(sources),
        sources_alone,
        _arrays(points.tocsc()),
        alone,
        code,
        k,
        queries is None,
        keys,
    )
    workers.over_rows(_search, sources.shape[0], 256, *arguments, progress="neighbours")
    return unpack(keys[:, :k])


def _arrays(X: Any) -> Compressed:
    return X.indptr.astype(np.int64), X.indices.astype(np.int32, copy=False), X.data


def _prepare(X: Any, metric: int) -> tuple[Any, np.ndarray]:
    """The scaled rows, and each one's share of a score with a row that has none of its columns."""
    X = sparse.csr_matrix(X, dtype=np.float64, copy=True)
    X.eliminate_zeros()
    counts = np.diff(X.indptr)

    def row_sums(values: np.ndarray) -> np.ndarray:
        return np.bincount(np.repeat(np.arange(len(counts)), counts), values, len(counts)).astype(np.float64)

    if metric in (COSINE, JENSEN_SHANNON):
        X.data /= np.repeat(np.sqrt(row_sums(X.data**2)) if metric == COSINE else row_sums(X.data), counts)
        return X, np.full(len(counts), 0.5 if metric == COSINE else np.log(2) / 2)
    return X, row_sums(np.abs(X.data) ** {EUCLIDEAN: 2, MANHATTAN: 1, CANBERRA: 0}[metric])


@kernel
def _search(
    start: int,
    stop: int,
    queries: Compressed,
    queries_alone: np.ndarray,
    columns: Compressed,
    alone: np.ndarray,
    metric: int,
    k: int,
    skip_self: bool,
    keys: np.ndarray,
) -> None:
    (indptr, indices, data), (column_ptr, column_rows, column_data) = queries, columns
    scores = np.empty(len(alone))
    for i in range(start, stop):
        for j in range(len(alone)):
            scores[j] = queries_alone[i] + alone[j]
        for entry in range(indptr[i], indptr[i + 1]):
            a, column = data[entry], indices[entry]
            for e in range(np.uint64(column_ptr[column]), np.uint64(column_ptr[column + 1])):
                b = column_data[e]
                if metric <= COSINE:
                    correction = -a * b if metric == COSINE else -2 * a * b
                elif metric == MANHATTAN:
                    correction = abs(a - b) - abs(a) - abs(b)
                elif metric == CANBERRA:
                    correction = canberra_term(a, b) - 2
                else:
                    correction = jensen_shannon_term(a, b) - (a + b) * (np.log(2) / 2)
                scores[np.uint32(column_rows[e])] += correction
        limit = np.inf
        for j in range(len(alone)):
            if scores[j] < limit and not (skip_self and i == j):
                value = scores[j] if scores[j] > 0 else 0.0
                offer(keys, i, make_key(np.float32(np.sqrt(value) if metric == EUCLIDEAN else value), j))
                worst = np.float64(key_distance(keys[i, k - 1]))
                limit = worst * worst if metric == EUCLIDEAN else worst
