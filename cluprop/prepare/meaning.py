"""Whether X is what its metric takes it for: distances rather than similarities, rows rather than edges.

What cannot be right is an error, and what only looks wrong is a warning.
"""

import warnings
from typing import Any

import numpy as np
from scipy import sparse

from cluprop.neighbors.recoding import Matrix

_SAMPLE = 128  # rows
_LEAST_VOTES = 12
_ROUNDING = 1e-3  # of a row's largest distance; a root makes much of a small error

_SIMILARITIES = (
    "metric='precomputed' needs distances, but X looks like similarities or edge weights, which are larger "
    "for nearer rows: convert them, as by X.max() - X, or pass the graph to cluprop.cluster_graph"
)
_EDGES = (
    "looks like a list of edges, whose ids are no coordinates. To cluster the graph's nodes, build its "
    "matrix by scipy.sparse.coo_array((weights, (sources, targets)), (n, n)) and call cluprop.cluster_graph"
)
_ORDER = "its columns are in another order than its rows. Put both in one order: X[X.index] for a data frame"


def check_meaning(X: Matrix, metric: str) -> None:
    """For rows that are searched among themselves, unlike queries."""
    if metric != "precomputed":
        if looks_like_edges(X):
            _warn(f"X {_EDGES}")
    elif X.shape[0] != X.shape[1]:
        hint = f". X {_EDGES}" if X.shape[1] in (2, 3) and X.shape[0] > 4 else ""
        raise ValueError(f"precomputed distances must be square, but their shape is {X.shape}{hint}")
    elif doubt := (_doubt_graph if sparse.issparse(X) else _doubt_matrix)(X):
        _warn(doubt)


def looks_like_edges(X: Matrix) -> bool:
    """Two columns of ids from one range, and perhaps a weight, with no pair twice and next to no loop."""
    if sparse.issparse(X) or X.shape[1] not in (2, 3) or np.modf(X[:_SAMPLE, :2])[0].any():
        return False
    ends = X[:, :2]
    ids, places = np.unique(ends, return_inverse=True)
    sources, targets = places.reshape(-1, 2).T
    loops = np.count_nonzero(sources == targets)
    chance = np.bincount(sources, minlength=len(ids)) @ np.bincount(targets, minlength=len(ids)) / len(X)
    # Coordinates cross the diagonal about as often as chance has it. Where that is seldom, more must hold.
    if len(ids) < 30 or loops > chance / 10 or np.modf(ids)[0].any():
        return False
    repeats = len(X) - len(np.unique(sources * len(ids) + targets))
    telling = chance >= 5 or (chance >= 0.5 and repeats == 0 and ids[-1] - ids[0] == len(ids) - 1)
    return bool(telling and repeats <= len(X) / 50 and 3 * len(np.intersect1d(sources, targets)) >= len(ids))


def _doubt_matrix(D: np.ndarray) -> str | None:
    n, diagonal = len(D), D.diagonal()
    suspects = np.flatnonzero(np.isfinite(diagonal) & (diagonal > 0))
    shifted, zeros = [], []  # the rows whose diagonal is not their least entry, and where those have a zero
    for i in suspects:
        row, margin = D[i], _ROUNDING * D[i].max(where=np.isfinite(D[i]), initial=0)
        if diagonal[i] > row.min() + margin:
            shifted.append(i)
            zeros.append(row.min() <= margin)
    votes = _votes(D)
    agreeing = np.mean(votes) if votes else 1
    topmost = len(shifted) > n / 2 and np.mean([diagonal[i] >= np.median(D[i]) for i in shifted]) > 0.9
    if (len(votes) >= _LEAST_VOTES and agreeing > 0.9) or (topmost and agreeing > 0.5):
        return _SIMILARITIES + ". If 0 stands for no edge, pass a sparse matrix" * bool(
            np.mean(D[0] == 0) > 0.5
        )
    if not shifted or np.ptp(diagonal) == 0:  # filled with one number, to keep a row out of its own list
        return None
    if all(zeros):
        raise ValueError(f"row {shifted[0]} of the distances has its zero off the diagonal, so {_ORDER}")
    return (
        f"the diagonal of the distances is not zero, as in row {shifted[0]}: metric='precomputed' needs the "
        "same items, in the same order, as rows and as columns"
    )


def _doubt_graph(G: Any) -> str | None:
    n, block = G.shape[0], G[_sample(G.shape[0])].tocoo()
    rows = _sample(n)[block.row]
    rows, columns, values = (array[rows != block.col] for array in (rows, block.col, block.data))
    step = len(values) // (16 * _SAMPLE) + 1  # a graph may hold every pair
    rows, columns, values = rows[::step], columns[::step], values[::step]
    if len(values) < 10 * _LEAST_VOTES:
        return None
    if values.min() == values.max() > 0:
        return (
            f"metric='precomputed' needs distances, but X's entries are all {values[0]:g}: build it with "
            "mode='distance', or pass the graph to cluprop.cluster_graph"
        )
    if len(votes := _votes(G)) >= _LEAST_VOTES and np.mean(votes) > 0.5 + 1.5 / np.sqrt(len(votes)):
        return _SIMILARITIES
    # A neighbour that lists farther rows must list this one too.
    owed = (values > 0) & (values < G[columns].max(axis=1).toarray().ravel())
    if owed.sum() >= 10 * _LEAST_VOTES and np.mean(G[columns[owed], rows[owed]] != 0) < 0.2:
        return f"few rows of X are listed by their own neighbours, as happens when {_ORDER}"
    return None


def _votes(X: Matrix) -> list[bool]:
    """For some rows, whether the row at their largest entry is more like them than the one at their least.

    Near rows have like entries, whatever those measure. So distances say no, and similarities say yes.
    """
    votes = []
    for i in _sample(X.shape[0]):
        if sparse.issparse(X):
            columns, values = (array[X.indptr[i] : X.indptr[i + 1]] for array in (X.indices, X.data))
        else:
            columns, values = np.arange(len(X)), X[i]
        kept = (columns != i) & np.isfinite(values)
        columns, values = columns[kept], values[kept]
        if len(values) >= 5 and values.min() < values.max():
            # A small graph may hold every pair, and then the values tell more than the columns.
            likeness = _overlap if sparse.issparse(X) and len(values) < X.shape[0] / 2 else _correlation
            least, largest = (
                likeness(X, j, columns, values) for j in columns[[values.argmin(), values.argmax()]]
            )
            votes += [largest > least] * bool(abs(largest - least) > 0.15 * max(largest, least))
    return votes


def _overlap(G: Any, j: int, columns: np.ndarray, values: np.ndarray) -> float:
    other = G.indices[G.indptr[j] : G.indptr[j + 1]]
    return len(np.intersect1d(columns, other, assume_unique=True))


def _correlation(X: Matrix, j: int, columns: np.ndarray, values: np.ndarray) -> float:
    other = (X[j].toarray()[0] if sparse.issparse(X) else X[j])[columns]
    kept = (columns != j) & np.isfinite(other)
    a, b = (row[kept] - row[kept].sum(dtype=float) / max(kept.sum(), 1) for row in (values, other))
    return float(a @ b / (np.linalg.norm(a) * np.linalg.norm(b) or 1))


def _sample(n: int) -> np.ndarray:
    return np.unique(np.arange(_SAMPLE) * n // _SAMPLE)


def _warn(message: str) -> None:
    warnings.warn(message, stacklevel=4)
