"""Nyström spectral clustering as the paper ran it: no degree normalisation, no division by eigenvalues."""

import numpy as np
from sklearn.preprocessing import normalize

from baselines.common.centroids import k_means
from baselines.common.nystrom import feature_seconds, landmark_features
from baselines.common.sharing import one_by_one
from baselines.common.space import Space
from baselines.interface import Baseline, Cost, Problem, Setting


def fit(problem: Problem, setting: Setting, seed: int) -> np.ndarray:
    def leading(values: np.ndarray, vectors: np.ndarray) -> np.ndarray:
        return vectors[:, ::-1][:, : problem.n_classes].copy()

    features = landmark_features(Space(problem, chord=True), setting["n_landmarks"], seed, leading)
    return k_means(normalize(features), problem.n_classes, seed, max_iter=setting["max_iter"]).labels_


BASELINE = Baseline(
    one_by_one(fit),
    defaults={"n_landmarks": 1000, "max_iter": 100},
    estimate=lambda n, d, s: Cost(feature_seconds(n, d, s["n_landmarks"]), n * (4 * d + 512)),
    needs_classes=True,
)
