"""Places in the plane for rows: their own two columns, or t-SNE of their neighbour graph."""

import warnings
from typing import Any

import numpy as np
from scipy import sparse

from cluprop.neighbors.api import nearest_neighbors
from cluprop.neighbors.metric_table import metric_facts
from cluprop.neighbors.recoding import as_array
from cluprop.report.rows import Rows

_PERPLEXITY = 15
_STEPS = 450
_COMPARED = 300  # points of a cluster among which the place of its name is sought
_FAR = 10  # the distance to a missing neighbour, where the longest real one is 1
LAID_OUT = 5000  # rows at most, for the time that it takes


def has_own_axes(rows: Rows) -> bool:
    """Whether the rows have so few columns that they can be drawn as they are."""
    return rows.values is not None and rows.values.shape[1] <= 2


def place_rows(rows: Rows, drawn: np.ndarray) -> tuple[np.ndarray, list[str]]:
    """An array of shape (len(drawn), 2), and the names of its axes if they have a meaning."""
    if not has_own_axes(rows):
        points = rows.points[drawn]
        return graph_layout(points[:, drawn] if rows.metric == "precomputed" else points, rows.metric), []
    values = as_array(rows.values[drawn])
    names = [rows.column(at).name for at in range(values.shape[1])]
    return np.column_stack([values, drawn])[:, :2].astype(float), [*names, "row"][:2]


def densest(places: np.ndarray) -> np.ndarray:
    """A place for a cluster's name, which lies on the cluster even if that is a ring or in pieces."""
    some = places[:: len(places) // _COMPARED + 1].astype(np.float64)
    return some[np.argmin(np.median(np.linalg.norm(some[:, None] - some, axis=2), axis=1))]


def graph_layout(points: Any, metric: str, seed: int = 0) -> np.ndarray:
    """An (n, 2) array, in about 1.5 s for each thousand rows. Distances between groups mean little."""
    from sklearn.manifold import TSNE  # slow to import

    n = points.shape[0]
    start = _first_guess(points, metric, seed)
    if n < 4:
        return start
    perplexity = min(_PERPLEXITY, (n - 1) / 3)
    graph = _distance_graph(points, min(n - 1, int(3 * perplexity + 1)), metric, seed)
    tsne = TSNE(
        perplexity=perplexity,
        metric="precomputed",
        init=1e-4 * start,
        learning_rate=max(n / 48, 1),  # scikit-learn's own rule, less its floor, which scatters a few rows
        max_iter=_STEPS,
        angle=0.8,
        random_state=seed,
    )
    return tsne.fit_transform(graph)


def _first_guess(points: Any, metric: str, seed: int) -> np.ndarray:
    """The two main axes, which keep the coarse arrangement, and some noise to part equal rows."""
    from sklearn.decomposition import TruncatedSVD
    from sklearn.preprocessing import normalize

    if sparse.issparse(points):  # of millions of columns, few may be in use
        points = points.tocsr()[:, np.unique(points.tocsr().indices)]
    noise = np.random.default_rng(seed).normal(size=(points.shape[0], 2))
    if metric == "precomputed" or min(points.shape) < 3:
        return noise
    rows = points.astype(np.float64)
    rows = normalize(rows) if metric in ("cosine", "jensen_shannon") else rows
    with np.errstate(invalid="ignore", divide="ignore"):  # the explained variance of equal rows
        axes = TruncatedSVD(2, random_state=seed).fit_transform(
            rows if sparse.issparse(rows) else rows - rows.mean(axis=0)
        )
    return (axes - axes.mean(axis=0)) / (axes.std(axis=0).max() or 1) + 0.01 * noise


def _distance_graph(points: Any, k: int, metric: str, seed: int) -> sparse.csr_matrix:
    """Each row and its k neighbours, as scikit-learn wants them. A missing neighbour becomes a far one."""
    with warnings.catch_warnings(action="ignore"):  # the fit has already warned of the same rows
        indices, distances = nearest_neighbors(points, k, metric=metric, random_state=seed, n_jobs=1)
    n, found = indices.shape
    indices = np.pad(indices, [(0, 0), (0, k - found)], constant_values=-1)
    lengths = np.pad(distances, [(0, 0), (0, k - found)]).astype(np.float64).clip(0)
    lengths = np.sqrt(lengths) if metric_facts(metric).squared else lengths
    lengths /= lengths[indices >= 0].max(initial=0) or 1
    rng = np.random.default_rng(seed)
    for row in np.flatnonzero((indices < 0).any(axis=1)):
        gaps = indices[row] < 0
        others = np.setdiff1d(np.arange(n), [row, *indices[row]])
        indices[row, gaps], lengths[row, gaps] = rng.choice(others, gaps.sum(), replace=False), _FAR
    columns, values = np.column_stack([np.arange(n), indices]), np.column_stack([np.zeros(n), lengths])
    return sparse.csr_matrix((values.ravel(), columns.ravel(), np.arange(n + 1) * (k + 1)), shape=(n, n))
