"""k-means, by scikit-learn, with the number of clusters that gives the highest mean silhouette."""

import numpy as np
from sklearn.metrics import pairwise_distances, silhouette_score

from baselines.common.centroids import k_means
from baselines.common.costs import product_seconds
from baselines.common.sharing import one_by_one
from baselines.common.space import Space
from baselines.interface import Baseline, Cost, Problem, Setting

MOST_SCORED_ROWS = 3000  # the silhouette needs all their distances


def fit(problem: Problem, setting: Setting, seed: int) -> np.ndarray:
    X = Space(problem).points
    scored = np.random.default_rng(seed).permutation(len(X))[:MOST_SCORED_ROWS]
    distances = pairwise_distances(X[scored])

    def silhouette(labels: np.ndarray) -> float:
        if len(np.unique(labels[scored])) == 1:
            return -1
        return silhouette_score(distances, labels[scored], metric="precomputed")

    sizes = range(2, min(setting["max_clusters"], len(X) - 1) + 1)
    return max((k_means(X, size, seed, n_init=setting["n_init"]).labels_ for size in sizes), key=silhouette)


BASELINE = Baseline(
    one_by_one(fit),
    defaults={"max_clusters": 30, "n_init": 3},
    estimate=lambda n, d, s: Cost(
        s["max_clusters"] * s["n_init"] * 20 * product_seconds(n, 32, d), 12 * n * d + 8 * MOST_SCORED_ROWS**2
    ),
)
