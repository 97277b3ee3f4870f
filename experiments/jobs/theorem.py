"""A numerical check of the paper's theorem that the mutual kNN graph recovers varied-density DBSCAN.

The density is Lipschitz, as the theorem asks: three round plateaus in the plane, of different heights,
whose sides fall linearly to zero. Each one's threshold f_i is half its height.
"""

import math

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from sklearn.cluster import DBSCAN
from sklearn.metrics import adjusted_rand_score
from sklearn.neighbors import kneighbors_graph

from experiments.jobs.task import Task
from experiments.store.origin import origin
from experiments.store.rows import new_row, write_rows

CENTRES = np.array([[0.0, 0.0], [1.8, 0.0], [2.85, 0.0]])
RADII = np.array([1.0, 0.5, 0.25])  # so that the plateaus hold equal shares of the points
TOP = 0.7  # the flat part's share of the radius
HEIGHTS = 1 / (len(RADII) * math.pi * RADII**2 * (1 + TOP + TOP**2) / 3)  # each frustum's volume is 1/3
THRESHOLDS = HEIGHTS / 2


def check_theorem(task: Task) -> None:
    """Write a row of scores for each statement and seed, on samples of one size."""
    sample, setting, made_by = task.params["sample"], task.params["setting"], origin()
    write_rows(
        task.output,
        [
            new_row(sample, statement, setting, seed, made_by, ari=100 * ari)
            for seed in task.params["seeds"]
            for statement, ari in trial(setting["n"], setting["n_neighbors"], seed).items()
        ],
    )


def trial(n: int, k: int, seed: int) -> dict[str, float]:
    """The ARI behind each statement of the theorem, on one sample."""
    X, plateau, density = sample(n, np.random.default_rng(seed))
    in_level_set = density >= THRESHOLDS[plateau]
    radii = np.sqrt(k / (n * math.pi * THRESHOLDS))

    distances = kneighbors_graph(X, k, mode="distance")
    mutual = distances.minimum(distances.T)
    is_core = distances.max(axis=1).toarray().ravel() <= radii.max()
    by_graph = components(mutual, is_core)
    first, last = varied_density_dbscan(X, k, radii)
    comparisons = {
        "connected": (components(mutual, in_level_set), plateau, in_level_set),
        "level-sets": (by_graph, first, in_level_set),
        "borders-moved": (by_graph, last, in_level_set),
        "all-core": (by_graph, first, is_core),
    }
    return {name: adjusted_rand_score(a[rows], b[rows]) for name, (a, b, rows) in comparisons.items()}


def sample(n: int, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Independent points, the plateau of each, and the true density there."""
    drawn = np.empty((0, 2))
    while len(drawn) < n:
        proposed = rng.uniform(-1, 1, (2 * n, 2))
        drawn = np.vstack([drawn, proposed[rng.random(2 * n) < _profile(proposed)]])[:n]
    plateau = rng.integers(len(RADII), size=n)
    return CENTRES[plateau] + RADII[plateau, None] * drawn, plateau, HEIGHTS[plateau] * _profile(drawn)


def components(graph: sparse.csr_matrix, keep: np.ndarray) -> np.ndarray:
    """The connected components of the subgraph on the kept points; -1 for the others."""
    labels = np.full(len(keep), -1)
    labels[keep] = connected_components(graph[keep][:, keep], directed=False)[1]
    return labels


def varied_density_dbscan(X: np.ndarray, k: int, radii: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The paper's DBSCAN*: DBSCAN at growing radii, each time on the points that were not yet core.

    A border point goes on to the next round, so it can join two clusters, and the paper does not say which
    counts. Returns each point's first cluster and its last.
    """
    first, last = np.full(len(X), -1), np.full(len(X), -1)
    remaining = np.arange(len(X))
    for radius in np.sort(radii):
        if not len(remaining):
            break
        fit = DBSCAN(eps=radius, min_samples=k + 1).fit(X[remaining])  # scikit-learn counts the point itself
        found = fit.labels_ >= 0
        last[remaining[found]] = fit.labels_[found] + last.max() + 1
        first = np.where(first < 0, last, first)
        remaining = np.delete(remaining, fit.core_sample_indices_)
    return first, last


def _profile(points: np.ndarray) -> np.ndarray:
    """The height of a plateau of radius 1 and height 1."""
    return np.clip((1 - np.linalg.norm(points, axis=1)) / (1 - TOP), 0, 1)
