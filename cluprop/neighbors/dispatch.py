"""Choosing and running a search method on rows that are already checked."""

import math
from numbers import Integral
from typing import Any

import numpy as np
from scipy import sparse

from cluprop.neighbors.copies import RowTable
from cluprop.neighbors.exact import exact_scores, make_tree, suits_tree
from cluprop.neighbors.fast import FastSearch
from cluprop.neighbors.features import LOWER_BOUND_FACTORS
from cluprop.neighbors.inputs import Matrix
from cluprop.neighbors.metrics import METRIC_CODES, Points, make_points
from cluprop.neighbors.nndescent import nndescent_lists
from cluprop.neighbors.precomputed import precomputed_lists
from cluprop.neighbors.shortlist import Lists
from cluprop.neighbors.sketch import SET_UP_PAIRS
from cluprop.neighbors.sparse_rows import SparsePoints, exact_sparse_lists, make_sparse_points
from cluprop.runtime import Workers
from cluprop.runtime.checks import check_choice
from cluprop.runtime.memory import memory_limit, require_memory

METHODS = ("auto", "exact", "fast", "nndescent")

_EXACT_WORK = 2e10  # coordinate pairs that exact search gets through in a fraction of a second
_TREE_ROWS = 50_000
_FEW_QUERIES = 512  # that do not repay an index
_EXACT_ENTRIES = 200  # of an inverted index, for each of a row's words: about an approximate search's cost
_NARROW = 256  # columns


def check_method(method: str, metric: str) -> None:
    check_choice("neighbour method", method, METHODS)
    if method in ("exact", "fast") and metric not in (*METRIC_CODES, "precomputed"):
        raise ValueError(
            f"metric={metric!r} needs the neighbour method 'nndescent' or 'auto', not {method!r}"
        )


def as_seed(random_state: Any) -> int:
    """A seed from an integer, None, or one of NumPy's generators."""
    if isinstance(random_state, np.random.RandomState):
        return int(random_state.randint(2**31))
    if random_state is None or isinstance(random_state, np.random.Generator):
        return int(np.random.default_rng(random_state).integers(2**31))
    if not isinstance(random_state, Integral) or not 0 <= int(random_state) < 2**32:
        raise ValueError(f"random_state must be an integer from 0 to 2**32 - 1, not {random_state!r}")
    return int(random_state)


def choose_method(points: Points | SparsePoints, queries: int | None = None) -> str:
    """Exact search while it is about as quick as the approximate one, for the points or so many new rows."""
    if isinstance(points, SparsePoints):
        entries = np.square(np.bincount(points.indices), dtype=float).sum() / points.n + points.n
        return "exact" if entries <= _EXACT_ENTRIES * points.words / points.n else "fast"
    if suits_tree(points) and (points.dimensions <= 3 or points.n <= _TREE_ROWS):
        return "exact"
    pairs = points.n * (points.n / 2 if queries is None else queries)
    pairs *= 1 if points.metric in LOWER_BOUND_FACTORS else 4
    return "exact" if pairs <= max(_EXACT_WORK / (points.dimensions + 100), SET_UP_PAIRS) else "fast"


class Index:
    """Lists of ``k`` among ``X[rows]``, indexed within them. What one search builds is kept for the next.

    That depends on the arguments alone, so a new Index gives the same lists and none need be stored.
    """

    def __init__(
        self,
        X: Matrix,
        k: int,
        *,
        rows: np.ndarray | None = None,
        metric: str = "euclidean",
        method: str = "auto",
        random_state: Any = 0,
        recall: float | None = None,
        **nndescent_settings: int | None,
    ) -> None:
        check_method(method, metric)
        self._X, self._k, self._metric, self._method = X, k, metric, method
        self._rows = None if rows is None or np.array_equal(rows, np.arange(X.shape[0])) else rows
        self._n = X.shape[0] if rows is None else len(rows)
        self._seed, self._recall, self._nndescent_settings = as_seed(random_state), recall, nndescent_settings
        # Each is built on first use.
        self._points: Any = None
        self._exact_index: Any = None
        self._fast: FastSearch | None = None
        self._table: RowTable | None = None

    def search(self, workers: Workers, queries: Matrix | None = None) -> Lists:
        """Lists for ``queries``, or else for the rows themselves."""
        k, listed = self._k, self._n if queries is None else queries.shape[0]
        if k == 0 or listed == 0:
            return np.empty((listed, k), np.int32), np.empty((listed, k), np.float32)
        require_memory(16.0 * listed * k, f"finding {k} neighbours for each of {listed:,} rows")
        if self._metric == "precomputed":
            distances = self._chosen() if queries is None else queries
            distances = distances if self._rows is None else distances[:, self._rows]
            return precomputed_lists(distances, k, workers, queries is None)
        if queries is not None and sparse.issparse(queries) != sparse.issparse(self._X):
            queries = sparse.csr_matrix(queries) if sparse.issparse(self._X) else queries.toarray()
        if self._method == "nndescent" or self._metric not in METRIC_CODES:
            require_memory(8.0 * self._X.size + 40.0 * self._n * k, "PyNNDescent, which copies X to float32,")
            settings = self._nndescent_settings
            return nndescent_lists(self._chosen(), k, self._metric, self._seed, workers, queries, **settings)

        if self._points is None:
            self._prepare(workers)
        sources = self._points if queries is None else self._like_points(queries, workers)
        method = self._own_method
        if (
            self._method == "auto"
            and method == "exact"
            and queries is not None
            and isinstance(sources, Points)
        ):
            method = choose_method(self._points, listed)
        indices, scores = (
            self._exact(sources, workers)
            if method == "exact"
            else self._approximate(sources, queries, workers)
        )
        return indices, self._points.to_distances(scores)

    def _chosen(self) -> Matrix:
        return self._X if self._rows is None else self._X[self._rows]

    def _prepare(self, workers: Workers) -> None:
        X = self._X
        if sparse.issparse(X):
            require_memory(48.0 * X.nnz + 6.0 * X.shape[1], f"an inverted index of {X.nnz:,} values")
        points = (
            make_sparse_points(self._chosen(), self._metric)
            if sparse.issparse(X)
            else make_points(X, self._rows, self._metric, workers)
        )
        self._own_method = choose_method(points) if self._method == "auto" else self._method
        if self._n <= self._k:  # every row is listed, so there is nothing to approximate
            self._own_method = "exact"
        if sparse.issparse(X) and self._own_method == "fast" and _is_narrow(X):
            require_memory(X.dtype.itemsize * math.prod(X.shape), "a dense copy of rows with so few columns")
            points = make_points(X.toarray(), self._rows, self._metric, workers)
        self._points = points

    def _like_points(self, queries: Matrix, workers: Workers) -> Points | SparsePoints:
        if isinstance(self._points, SparsePoints):
            return make_sparse_points(queries, self._metric, like=self._points)
        dense = queries.toarray() if sparse.issparse(queries) else queries
        return make_points(dense, None, self._metric, workers, like=self._points)

    def _exact(self, sources: Any, workers: Workers) -> Lists:
        points = self._points
        if isinstance(points, SparsePoints):
            self._exact_index = self._exact_index or points.postings()
            return exact_sparse_lists(points, self._exact_index, sources, self._k, workers)
        if suits_tree(points):
            self._exact_index = self._exact_index or make_tree(points)
        return exact_scores(points, sources, self._k, workers, tree=self._exact_index)

    def _approximate(self, sources: Any, queries: Matrix | None, workers: Workers) -> Lists:
        self._fast = self._fast or FastSearch(self._points, self._k, self._recall, self._seed, workers)
        if queries is None:
            lists = self._fast.own_lists(workers)
            if 4 * self._points.words > memory_limit() / 4:  # the graph needs the room more than predict does
                self._fast = None
            return lists
        # A copy of a row must find that row, which the probes alone do not promise.
        self._table = self._table or RowTable(self._X, self._rows, workers)
        return self._fast.query_lists(sources, workers, self._table.likely_copies(queries, workers)[:, None])


def _is_narrow(X: Matrix) -> bool:
    """Whether sparse rows lack the rare columns that an inverted index goes by."""
    return X.shape[1] <= max(_NARROW, 16 * X.nnz / X.shape[0])


def search(
    X: Matrix,
    k: int,
    *,
    queries: Matrix | None = None,
    method: str = "auto",
    workers: Workers | None = None,
    **options: Any,
) -> Lists:
    """One search of an ``Index``, which takes the ``options``."""
    few = queries is not None and queries.shape[0] <= _FEW_QUERIES
    if few and method == "auto" and options.get("metric", "euclidean") in METRIC_CODES:
        method = "exact"
    return Index(X, k, method=method, **options).search(workers or Workers(), queries)
