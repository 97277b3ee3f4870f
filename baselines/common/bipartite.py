"""The two halves of U-SPEC: tying points to representatives, and cutting that bipartite graph."""

import math

import numpy as np
from scipy import linalg, sparse

from baselines.common.centroids import k_means
from baselines.common.costs import product_seconds, scattered_seconds
from baselines.common.distances import listed_distances
from baselines.common.space import Space, sorted_lists


class Representatives:
    """k-means centres of a sample, in groups so that a point finds its nearest ones quickly."""

    def __init__(self, space: Space, p: int, seed: int) -> None:
        self.space = space
        sample = space.rows(np.random.default_rng(seed).choice(space.n, min(10 * p, space.n), replace=False))
        once = {"init": "random", "n_init": 1}
        self.points = k_means(sample, p, seed, max_iter=10, **once).cluster_centers_
        groups = k_means(self.points, math.isqrt(len(self.points)), seed, max_iter=20, **once)
        used, sizes = np.unique(groups.labels_, return_counts=True)
        self.group_centres = groups.cluster_centers_[used]
        self.members = np.full((len(used), sizes.max()), -1, np.int32)
        self.members[np.arange(sizes.max()) < sizes[:, None]] = np.argsort(groups.labels_, kind="stable")
        self.by_closeness = np.argsort(space.between(self.points, self.points), axis=1).astype(np.int32)
        self.anchors = np.concatenate(space.over_rows(self._nearest_in_nearest_group))

    def _nearest_in_nearest_group(self, start: int, stop: int) -> np.ndarray:
        rows = self.space.rows(slice(start, stop))
        groups = self.space.between(rows, self.group_centres).argmin(axis=1)
        return self._among(rows, self.members[groups], 1)[0][:, 0]

    def _among(self, rows: np.ndarray, candidates: np.ndarray, count: int) -> list[np.ndarray]:
        distances = listed_distances(rows, self.points, candidates, self.space.code)
        return [part[:, :count].copy() for part in sorted_lists(candidates, distances)]

    def nearest(self, k: int) -> tuple[np.ndarray, np.ndarray]:
        """About the ``k`` nearest representatives of every point, and their distances."""

        def search(start: int, stop: int) -> list[np.ndarray]:
            candidates = self.by_closeness[self.anchors[start:stop], : 10 * k + 1]
            return self._among(self.space.rows(slice(start, stop)), candidates, k)

        indices, distances = zip(*self.space.over_rows(search), strict=True)
        return np.vstack(indices), np.vstack(distances)

    def graph(self, k: int) -> sparse.csr_array:
        """Points by representatives: Gaussian weights, or under cosine the similarities."""
        indices, distances = self.nearest(k)
        if self.space.problem.metric == "cosine":
            # For a unit row x, x·r = (1 + |r|² - |x - r|²) / 2.
            lengths = np.maximum(np.linalg.norm(self.points, axis=1), 1e-30)[indices]
            weights = (1 + lengths**2 - distances**2) / (2 * lengths)
        else:
            weights = np.exp(-0.5 * (distances / (distances.mean(dtype=np.float64) or 1.0)) ** 2)
        return rows_to_graph(indices, np.maximum(weights, np.finfo(np.float64).eps))


def rows_to_graph(columns: np.ndarray, weights: np.ndarray) -> sparse.csr_array:
    """Row i has ``weights[i]`` at ``columns[i]``. Columns that no row uses are dropped."""
    n, k = columns.shape
    numbers = np.cumsum(np.bincount(columns.ravel()) > 0) - 1
    return sparse.csr_array(
        (weights.ravel().astype(np.float64), numbers[columns.ravel()], k * np.arange(n + 1))
    )


def transfer_cut(
    graph: sparse.csr_array, n_clusters: int | None, seed: int, n_init: int = 3, max_iter: int = 100
) -> np.ndarray:
    """Spectral clustering of the rows, from the small eigenproblem between the columns."""
    assert n_clusters is not None
    steps = sparse.diags_array(1 / graph.sum(axis=1)) @ graph
    affinity = graph.T @ steps
    scales = sparse.diags_array(affinity.sum(axis=1) ** -0.5)
    normalized = (scales @ affinity @ scales).astype(np.float32).toarray()
    p = len(normalized)
    vectors = linalg.eigh(normalized, subset_by_index=(max(p - n_clusters, 0), p - 1), overwrite_a=True)[1]
    embedding = steps.astype(np.float32) @ (scales @ vectors).astype(np.float32)
    embedding /= np.linalg.norm(embedding, axis=1, keepdims=True) + 1e-10
    return k_means(embedding, n_clusters, seed, n_init=n_init, max_iter=max_iter, copy_x=False).labels_


def uspec_seconds(n: int, d: int, p: int, k: int) -> float:
    p = min(p, n)
    choosing, solving = 10 * product_seconds(min(10 * p, n), p, d), 1e-10 * p**3
    return choosing + scattered_seconds(n * (math.isqrt(p) + 10 * k), d) + solving + 1e-5 * n
