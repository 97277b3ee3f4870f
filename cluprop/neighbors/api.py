"""Neighbour searches that check their input."""

import warnings
from numbers import Real
from typing import Any

import numpy as np

from cluprop.neighbors.dispatch import Index, search
from cluprop.neighbors.metric_table import metric_facts
from cluprop.neighbors.recoding import Matrix
from cluprop.neighbors.shortlist import Lists
from cluprop.neighbors.undefined import undefined_rows
from cluprop.prepare.checks import as_points
from cluprop.prepare.meaning import check_meaning
from cluprop.runtime import Workers
from cluprop.runtime.checks import check_count


def nearest_neighbors(
    X: Any,
    n_neighbors: int,
    *,
    metric: str = "euclidean",
    method: str = "auto",
    recall: float | None = None,
    n_trees: int | None = None,
    n_iters: int | None = None,
    leaf_size: int | None = None,
    random_state: Any = 0,
    n_jobs: int | None = -1,
    verbose: bool = False,
) -> Lists:
    """Find each row's nearest other rows.

    Parameters
    ----------
    X : array, data frame or sparse matrix of shape (n, d)
        Never changed. Contiguous float32, float64 and uint8 arrays and memory maps are not copied.
    n_neighbors : int
        How many *other* rows to list. Lowered to n - 1 with a warning.
    metric : str
        "euclidean", "cosine" (1 - cos), "manhattan", "jensen_shannon" (the divergence, in nats), "canberra",
        "precomputed" (X holds distances), or another of PyNNDescent's names. Those that are no distance, or
        that need weights or costs, are refused.
    method : {"auto", "exact", "fast", "nndescent"}
        "auto" is exact on small data and fast on large.
    recall : float, optional
        The share of true neighbours that "fast" aims for. By default it aims for 0.99, but settles for less
        where that would be slow. Given a value it goes on, with up to 16 times the effort, and can still
        fall short. A lower value never takes more work. A warning tells when the search finds under 0.8
        by default, or far less than was asked for.
    n_trees, n_iters, leaf_size : int, optional
        PyNNDescent's settings, for "nndescent".
    random_state : int, NumPy generator or None
        One seed gives the same lists for any ``n_jobs``, except under "nndescent".
    n_jobs : int
        Threads; -1 is every core, within OMP_NUM_THREADS, threadpoolctl's limits and a container's quota.
    verbose : bool
        Show progress on standard error.

    Returns
    -------
    indices : int32 array of shape (n, n_neighbors)
    distances : float32 array of shape (n, n_neighbors)
        Ascending in each row. A missing neighbour is -1 at infinity, as are all those of a row of zeros
        under cosine or Jensen-Shannon.
    """
    if recall is not None and not (isinstance(recall, Real) and 0 < float(recall) <= 1):
        raise ValueError(f"recall must be above 0 and at most 1, not {recall!r}")
    settings = {"n_trees": n_trees, "n_iters": n_iters, "leaf_size": leaf_size}
    for name, value in settings.items():
        if value is not None:
            check_count(name, value)
    workers = Workers(n_jobs, verbose)
    X = as_points(X, metric, workers)
    check_meaning(X, metric)
    rows = defined_rows(X, metric, workers)
    k = clamp_neighbors(n_neighbors, len(rows) - 1)
    options: dict[str, Any] = {"method": method, "random_state": random_state, "recall": recall, **settings}
    lists = Index(X, k, rows=rows, metric=metric, **options).search(workers)
    return spread(lists, rows, X.shape[0], rows)


def query_neighbors(
    X: Any,
    queries: Any,
    n_neighbors: int,
    *,
    metric: str = "euclidean",
    method: str = "auto",
    random_state: Any = 0,
    n_jobs: int | None = -1,
) -> Lists:
    """The rows of ``X`` nearest to each query. Precomputed queries hold their distances to those rows."""
    X, queries = as_points(X, metric), as_points(queries, metric)
    if queries.shape[1] != X.shape[1]:
        raise ValueError(f"the queries have {queries.shape[1]} columns, but X has {X.shape[1]}")
    rows, asked = np.flatnonzero(~undefined_rows(X, metric)), defined_rows(queries, metric)
    lists = search(
        X,
        clamp_neighbors(n_neighbors, len(rows)),
        rows=rows,
        queries=queries if len(asked) == queries.shape[0] else queries[asked],
        metric=metric,
        method=method,
        random_state=random_state,
        workers=Workers(n_jobs),
    )
    return spread(lists, asked, queries.shape[0], rows)


def clamp_neighbors(n_neighbors: int, available: int) -> int:
    check_count("n_neighbors", n_neighbors)
    available = max(available, 0)
    if n_neighbors > available:
        warnings.warn(
            f"n_neighbors={n_neighbors} is lowered to {available}: there are no more rows", stacklevel=3
        )
    return min(int(n_neighbors), available)


def defined_rows(X: Matrix, metric: str, workers: Workers | None = None) -> np.ndarray:
    """The rows that have distances, with one warning that names the others."""
    undefined = undefined_rows(X, metric, workers)
    if undefined.any():
        rows = np.flatnonzero(undefined)
        named = ", ".join(map(str, rows[:10])) + (f" and {len(rows) - 10:,} more" if len(rows) > 10 else "")
        warnings.warn(
            f"{metric_facts(metric).blank} have no {metric} distance, and are left out: rows {named}",
            stacklevel=3,
        )
    return np.flatnonzero(~undefined)


def spread(lists: Lists, places: np.ndarray, n: int, names: np.ndarray) -> Lists:
    """``n`` lists, of which ``lists`` fill the rows ``places``, with index ``j`` renamed ``names[j]``."""
    indices, distances = lists
    if len(names) and names[-1] != len(names) - 1:
        indices = np.append(names, -1).astype(np.int32)[indices]
    if len(places) == n:
        return Lists(indices, distances)
    full = np.full((n, indices.shape[1]), -1, np.int32), np.full((n, indices.shape[1]), np.inf, np.float32)
    full[0][places], full[1][places] = indices, distances
    return Lists(*full)
