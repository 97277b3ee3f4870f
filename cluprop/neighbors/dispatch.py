"""Choosing and running a search method on rows that are already checked."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from numbers import Integral
from typing import Any

import numpy as np
from scipy import sparse

from cluprop.neighbors.copies import RowTable
from cluprop.neighbors.exact import exact_scores, make_tree, suits_tree
from cluprop.neighbors.fast import FastSearch
from cluprop.neighbors.metric_table import metric_facts
from cluprop.neighbors.metrics import Points, make_points
from cluprop.neighbors.nndescent import nndescent_lists
from cluprop.neighbors.poor_recall import check_recall
from cluprop.neighbors.precomputed import check_stored, precomputed_lists
from cluprop.neighbors.recoding import Matrix, Recode, as_array, offset_remover
from cluprop.neighbors.shortlist import Lists
from cluprop.neighbors.sketch import SET_UP_PAIRS
from cluprop.neighbors.sparse_rows import SparsePoints, exact_sparse_lists, make_sparse_points
from cluprop.runtime import Workers, serial_blas
from cluprop.runtime.checks import check_choice
from cluprop.runtime.memory import require_memory

METHODS = ("auto", "exact", "fast", "nndescent")

_EXACT_WORK = 2e10  # coordinate pairs that exact search gets through in a fraction of a second
_TREE_ROWS = 50_000  # up to which a k-d tree serves new rows, if it suits their columns
_FEW_QUERIES = 512  # that do not repay an index
_EXACT_ENTRIES = 200  # of an inverted index, for each of a row's words: about an approximate search's cost
_NARROW = 256  # columns
_kept_bytes = ContextVar("kept_bytes", default=250e6)  # of an index, once its rows have their lists


@contextmanager
def freeing_indexes() -> Iterator[None]:
    """For a caller who will not search again, and so has a better use for the memory."""
    token = _kept_bytes.set(0)
    try:
        yield
    finally:
        _kept_bytes.reset(token)


def check_method(method: str, metric: str) -> None:
    check_choice("neighbour method", method, METHODS)
    if method in ("exact", "fast") and not metric_facts(metric).native and metric != "precomputed":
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
    if suits_tree(points) and points.dimensions <= 3:
        return "exact"
    pairs = points.n * (points.n / 2 if queries is None else queries)
    pairs *= 1 if points.facts.bound else 4
    return "exact" if pairs <= max(_EXACT_WORK / (points.dimensions + 100), SET_UP_PAIRS) else "fast"


class Index:
    """Lists of ``k`` among ``X[rows]``, indexed within them. What one search builds is kept for the next.

    That depends on the arguments alone, so a new Index gives the same lists and none need be stored.
    Rows that are one part ``of_rows`` many get the effort, row for row, of a search of them all.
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
        of_rows: int | None = None,
        **nndescent_settings: int | None,
    ) -> None:
        check_method(method, metric)
        self._X, self._k, self._metric, self._method = X, k, metric, method
        self._rows = None if rows is None or np.array_equal(rows, np.arange(X.shape[0])) else rows
        self._n = X.shape[0] if rows is None else len(rows)
        self._seed, self._recall, self._nndescent_settings = as_seed(random_state), recall, nndescent_settings
        self._facts, self._of_rows = metric_facts(metric), of_rows
        self._peer = method == "nndescent" or not self._facts.native
        # Each is built on first use.
        self._steps: list[Recode] = []  # from the caller's rows to those that are searched
        self._points: Any = None
        self._exact_index: Any = None
        self._fast: FastSearch | None = None
        self._table: RowTable | None = None

    def search(self, workers: Workers, queries: Matrix | None = None, warn: bool = True) -> Lists:
        """Lists for ``queries``, or else for the rows themselves, with a warning if those are poor."""
        k, listed = self._k, self._n if queries is None else queries.shape[0]
        if k == 0 or listed == 0:
            return Lists.empty(listed, k)
        require_memory(16.0 * listed * k, f"finding {k} neighbours for each of {listed:,} rows")
        if self._metric == "precomputed":
            return self._given(queries, workers, warn)
        if queries is not None and sparse.issparse(queries) != sparse.issparse(self._X):
            queries = sparse.csr_matrix(queries) if sparse.issparse(self._X) else queries.toarray()
        if self._points is None:
            self._prepare(workers)
        recoded = None if queries is None else self._recoded(queries)
        method = "nndescent" if self._peer else self._method_for(recoded)
        if self._peer:
            base, settings = self._facts.base, self._nndescent_settings
            indices, distances = nndescent_lists(
                self._points, k, base, self._seed, workers, recoded, **settings
            )
        else:
            sources = self._points if queries is None else self._like_points(recoded, workers)
            indices, scores = (
                self._exact(sources, workers)
                if method == "exact"
                else self._approximate(sources, workers, warn)
            )
            distances = self._points.to_distances(scores)
        if finish := self._facts.finish:
            distances[indices >= 0] = finish(distances[indices >= 0])
        # A copy of a row must find that row, which neither a miss nor a tie with its multiples may prevent.
        if queries is not None and (method != "exact" or self._facts.scale_free):
            self._table = self._table or RowTable(self._X, self._rows, self._metric, workers)
            self._table.put_copies_first(queries, Lists(indices, distances), workers)
        return Lists(indices, distances)

    def _given(self, queries: Matrix | None, workers: Workers, warn: bool) -> Lists:
        distances = _take(self._X, self._rows) if queries is None else queries
        distances = distances if self._rows is None else distances[:, self._rows]
        lists = precomputed_lists(distances, self._k, workers, queries is None)
        if warn and queries is None:
            check_stored(distances, lists)
        return lists

    def _recoded(self, X: Matrix) -> Matrix:
        with serial_blas():
            for step in self._steps:
                X = step(X)
        return X

    def _prepare(self, workers: Workers) -> None:
        X, rows, facts = self._X, self._rows, self._facts
        with serial_blas():
            self._steps = [facts.whiten(X)] if facts.whiten else [facts.recode] if facts.recode else []
        if self._steps or self._peer or sparse.issparse(X):
            X, rows = self._recoded(_take(X, rows)), None
        if facts.shift_free and (self._peer or sparse.issparse(X)):  # the dense kernels subtract first
            self._steps.append(offset_remover(X))
            X = self._steps[-1](X)
        if self._peer:
            require_memory(8.0 * X.size + 40.0 * self._n * self._k, "PyNNDescent, which copies X to float32,")
            self._points = X
            return
        if sparse.issparse(X):
            require_memory(48.0 * X.nnz + 6.0 * X.shape[1], f"an inverted index of {X.nnz:,} values")
        points = (
            make_sparse_points(X, facts.base)
            if sparse.issparse(X)
            else make_points(X, rows, facts.base, workers)
        )
        self._own_method = choose_method(points) if self._method == "auto" else self._method
        if self._n <= self._k:  # every row is listed, so there is nothing to approximate
            self._own_method = "exact"
        if sparse.issparse(X) and self._own_method == "fast" and _is_narrow(X):
            require_memory(X.dtype.itemsize * math.prod(X.shape), "a dense copy of rows with so few columns")
            points = make_points(X.toarray(), None, facts.base, workers)
        self._points = points

    def _method_for(self, queries: Matrix | None) -> str:
        points = self._points
        if queries is None or self._method != "auto" or isinstance(points, SparsePoints):
            return self._own_method
        if suits_tree(points) and points.n <= _TREE_ROWS:
            return "exact"
        return choose_method(points, queries.shape[0]) if self._own_method == "exact" else "fast"

    def _like_points(self, queries: Matrix, workers: Workers) -> Points | SparsePoints:
        if isinstance(self._points, SparsePoints):
            return make_sparse_points(queries, self._facts.base, like=self._points)
        return make_points(as_array(queries), None, self._facts.base, workers, like=self._points)

    def _exact(self, sources: Any, workers: Workers) -> Lists:
        points = self._points
        if isinstance(points, SparsePoints):
            self._exact_index = self._exact_index or points.postings()
            return exact_sparse_lists(points, self._exact_index, sources, self._k, workers)
        if suits_tree(points):
            self._exact_index = self._exact_index or make_tree(points)
        return exact_scores(points, sources, self._k, workers, tree=self._exact_index)

    def _approximate(self, sources: Any, workers: Workers, warn: bool) -> Lists:
        arguments = self._points, self._k, self._recall, self._seed, workers, self._of_rows
        fast = self._fast = self._fast or FastSearch(*arguments)
        if sources is not self._points:
            return fast.query_lists(sources, workers)
        lists = fast.own_lists(workers)
        if fast.nbytes > _kept_bytes.get():  # the graph needs the room more than predict does
            self._fast = None
        if warn:
            check_recall(self._points, lists.distances, fast.sample, self._recall, workers)
        return lists


def _take(X: Matrix, rows: np.ndarray | None) -> Matrix:
    return X if rows is None else X[rows]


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
    """One search of an ``Index``, which takes the ``options``. It gives no warning."""
    few = queries is not None and queries.shape[0] <= _FEW_QUERIES
    if few and method == "auto" and metric_facts(options.get("metric", "euclidean")).native:
        method = "exact"
    return Index(X, k, method=method, **options).search(workers or Workers(), queries, warn=False)
