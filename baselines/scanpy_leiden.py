"""Leiden as Scanpy 1.11 runs it (Wolf, Angerer and Theis 2018), by the packages that Scanpy calls.

That is ``pp.neighbors`` at its defaults, then ``tl.leiden(flavor="igraph", n_iterations=2)``, as it advises.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from scipy import sparse

from baselines.common.costs import all_pairs_seconds
from baselines.common.sharing import one_by_one
from baselines.interface import Baseline, Cost, Problem, Run, Setting
from cluprop.stages import backend_labels, runtime


def umap_graph(indices: np.ndarray, distances: np.ndarray) -> sparse.csr_matrix:
    """UMAP's edge weights, from lists that start with the row itself."""
    from umap.umap_ import fuzzy_simplicial_set

    n, k = indices.shape
    lists = {"knn_indices": indices.astype(np.int32), "knn_dists": distances.astype(np.float32)}
    return fuzzy_simplicial_set(sparse.coo_matrix((n, 1)), k, None, None, **lists)[0].tocsr()


def _lists(X: np.ndarray, k: int, metric: str, seed: int, threads: int) -> tuple[np.ndarray, np.ndarray]:
    from pynndescent import NNDescent
    from sklearn.neighbors import NearestNeighbors

    n = len(X)
    if n < (8192 if metric == "euclidean" else 4096):
        exact = NearestNeighbors(n_neighbors=min(k, n), algorithm="brute", metric=metric, n_jobs=threads)
        return exact.fit(X).kneighbors(X)[::-1]
    effort = {"n_trees": min(64, 5 + round(n**0.5 / 20)), "n_iters": max(5, round(math.log2(n)))}
    return NNDescent(X, metric, n_neighbors=k, random_state=seed, n_jobs=threads, **effort).neighbor_graph


def sweep(problem: Problem, settings: Sequence[Setting], seeds: Sequence[int]) -> Iterator[Run]:
    from sklearn.decomposition import PCA

    def fit(problem: Problem, setting: Setting, seed: int) -> np.ndarray:
        X = np.array(problem.X, np.float32)
        if setting["n_pcs"] < min(X.shape):
            X = PCA(setting["n_pcs"], svd_solver="arpack", random_state=seed).fit_transform(X)
        lists = _lists(X, setting["n_neighbors"], problem.metric, seed, runtime.thread_count(problem.n_jobs))
        return backend_labels(umap_graph(*lists), "leiden", "igraph", setting["resolution"], seed)

    return one_by_one(fit)(problem, settings, seeds)


BASELINE = Baseline(
    sweep,
    defaults={"n_pcs": 50, "n_neighbors": 15, "resolution": 1.0},
    estimate=lambda n, d, s: Cost(
        5 + min(all_pairs_seconds(n, 50), 2e-4 * n) + 1e-7 * n * d, 1e9 + n * (12 * d + 4000)
    ),
    metrics=("euclidean", "cosine", "manhattan", "canberra"),
    package="umap",
)
