"""k-means, by scikit-learn."""

import numpy as np

from baselines.common.centroids import k_means
from baselines.common.costs import product_seconds
from baselines.common.sharing import one_by_one
from baselines.common.space import Space
from baselines.interface import Baseline, Cost, Problem, Setting


def fit(problem: Problem, setting: Setting, seed: int) -> np.ndarray:
    return k_means(Space(problem).points, problem.n_classes, seed, copy_x=False, **setting).labels_


BASELINE = Baseline(
    one_by_one(fit),
    defaults={"n_init": 1, "max_iter": 300},
    estimate=lambda n, d, s: Cost(
        s["n_init"] * min(s["max_iter"], 50) * product_seconds(n, 32, d), 12 * n * d
    ),
    needs_classes=True,
)
