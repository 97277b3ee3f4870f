"""Kernel k-means on Nyström features (Wang, Gittens and Mahoney 2019)."""

import numpy as np

from baselines.common.centroids import k_means
from baselines.common.costs import product_seconds
from baselines.common.nystrom import feature_seconds, landmark_features
from baselines.common.sharing import one_by_one
from baselines.common.space import Space
from baselines.interface import Baseline, Cost, Problem, Setting

SMALLEST_EIGENVALUE = 1e-10


def whitening(values: np.ndarray, vectors: np.ndarray) -> np.ndarray:
    kept = values > SMALLEST_EIGENVALUE
    return vectors[:, kept] / np.sqrt(values[kept])


def fit(problem: Problem, setting: Setting, seed: int) -> np.ndarray:
    features = landmark_features(Space(problem, chord=True), setting["n_landmarks"], seed, whitening)
    options = {"n_init": setting["n_init"], "max_iter": setting["max_iter"], "copy_x": False}
    return k_means(features, problem.n_classes, seed, **options).labels_


def estimate(n: int, d: int, setting: Setting) -> Cost:
    m, passes = setting["n_landmarks"], setting["n_init"] * min(setting["max_iter"], 50)
    return Cost(feature_seconds(n, d, m) + passes * product_seconds(n, 32, m), n * (4 * d + 8 * m))


BASELINE = Baseline(
    one_by_one(fit),
    defaults={"n_landmarks": 1000, "n_init": 10, "max_iter": 100},
    estimate=estimate,
    needs_classes=True,
)
