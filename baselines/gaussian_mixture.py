"""scikit-learn's Gaussian mixture, of the size and shape with the least Bayesian information criterion."""

import warnings
from itertools import product

import numpy as np
from sklearn.decomposition import PCA
from sklearn.exceptions import ConvergenceWarning
from sklearn.mixture import GaussianMixture

from baselines.common.sharing import one_by_one
from baselines.common.space import Space
from baselines.interface import Baseline, Cost, Problem, Setting

COVARIANCES = ("full", "tied", "diag", "spherical")


def fit(problem: Problem, setting: Setting, seed: int) -> np.ndarray:
    """Wider data is first cut to its ``max_columns`` principal components."""
    X = Space(problem).points.astype(np.float64)
    if X.shape[1] > setting["max_columns"]:
        X = PCA(min(setting["max_columns"], len(X) - 1), random_state=seed).fit_transform(X)
    sizes = range(1, min(setting["max_clusters"], len(X) // 2) + 1)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)
        mixtures = (
            GaussianMixture(size, covariance_type=shape, random_state=seed).fit(X)
            for size, shape in product(sizes, COVARIANCES)
        )
        return min(mixtures, key=lambda mixture: (_is_singular(mixture, X), mixture.bic(X))).predict(X)


def _is_singular(mixture: GaussianMixture, X: np.ndarray) -> bool:
    """Whether a component has too few rows for its covariance. Its likelihood then has no bound."""
    least = X.shape[1] + 1 if mixture.covariance_type == "full" else 2
    return mixture.covariance_type != "tied" and round(len(X) * mixture.weights_.min()) < least


BASELINE = Baseline(
    one_by_one(fit),
    defaults={"max_clusters": 30, "max_columns": 10},
    estimate=lambda n, d, s: Cost(8e-6 * n * s["max_clusters"] ** 2, n * (16 * d + 64 * s["max_clusters"])),
)
