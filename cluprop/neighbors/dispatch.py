"""Choosing and running a search method on rows that are already checked."""

from numbers import Integral
from typing import Any

import numpy as np
from scipy import sparse

from cluprop.checks import check_choice
from cluprop.memory import require_memory
from cluprop.neighbors.exact import exact_scores, suits_tree
from cluprop.neighbors.fast import fast_scores
from cluprop.neighbors.features import LOWER_BOUND_FACTORS
from cluprop.neighbors.inputs import Matrix
from cluprop.neighbors.metrics import METRIC_CODES, Points, make_points
from cluprop.neighbors.nndescent import nndescent_lists
from cluprop.neighbors.precomputed import precomputed_lists
from cluprop.neighbors.shortlist import Lists
from cluprop.neighbors.sparse_rows import sparse_lists
from cluprop.runtime import Workers

METHODS = ("auto", "exact", "fast", "nndescent")

_EXACT_WORK = 2e10  # coordinate pairs that exact search gets through in a fraction of a second
_TREE_ROWS = 50_000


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


def choose_method(points: Points, queries: Points | None = None) -> str:
    """Exact search while it is about as quick as the approximate one."""
    if suits_tree(points) and (points.dimensions <= 3 or points.n <= _TREE_ROWS):
        return "exact"
    pairs = points.n * (points.n / 2 if queries is None else queries.n)
    work = pairs * (points.dimensions + 100) * (1 if points.metric in LOWER_BOUND_FACTORS else 4)
    return "exact" if work <= _EXACT_WORK or (queries is not None and queries.n <= 512) else "fast"


def search(
    X: Matrix,
    k: int,
    *,
    rows: np.ndarray | None = None,
    queries: Matrix | None = None,
    metric: str = "euclidean",
    method: str = "auto",
    random_state: Any = 0,
    workers: Workers | None = None,
    recall: float | None = None,
    **nndescent_settings: int | None,
) -> Lists:
    """Lists among ``X[rows]``, indexed within them: for ``queries``, or else for those rows themselves."""
    check_method(method, metric)
    workers, seed = workers or Workers(), as_seed(random_state)
    if rows is not None and np.array_equal(rows, np.arange(X.shape[0])):
        rows = None
    n = X.shape[0] if rows is None else len(rows)
    listed = n if queries is None else queries.shape[0]
    if k == 0 or listed == 0:
        return np.empty((listed, k), np.int32), np.empty((listed, k), np.float32)
    require_memory(16.0 * listed * k, f"finding {k} neighbours for each of {listed:,} rows")
    if metric == "precomputed":
        if queries is None and rows is not None:
            X = X[rows]
        distances = X if queries is None else queries
        return precomputed_lists(
            distances if rows is None else distances[:, rows], k, workers, queries is None
        )
    if queries is not None and sparse.issparse(queries) != sparse.issparse(X):
        queries = sparse.csr_matrix(queries) if sparse.issparse(X) else queries.toarray()
    if method == "nndescent" or metric not in METRIC_CODES:
        require_memory(8.0 * X.size + 40.0 * n * k, "PyNNDescent, which copies X to float32,")
        return nndescent_lists(
            X if rows is None else X[rows], k, metric, seed, workers, queries, **nndescent_settings
        )
    if sparse.issparse(X):
        return sparse_lists(X if rows is None else X[rows], k, metric, workers, queries)

    points = make_points(X, rows, metric, workers)
    sources = None if queries is None else make_points(queries, None, metric, workers, like=points)
    if (choose_method(points, sources) if method == "auto" else method) == "exact":
        indices, scores = exact_scores(points, k, workers, sources)
    else:
        indices, scores = fast_scores(points, k, recall, seed, workers, sources)
    return indices, points.to_distances(scores)
