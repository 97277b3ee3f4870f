"""The k-means step that ends the methods which are told the number of classes."""

import warnings
from typing import Any

import numpy as np
from sklearn.cluster import KMeans
from sklearn.exceptions import ConvergenceWarning


def k_means(points: np.ndarray, n_clusters: int | None, seed: int, **options: Any) -> KMeans:
    """scikit-learn's fitted model. Fewer distinct points than clusters simply give fewer clusters."""
    assert n_clusters is not None
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)
        return KMeans(min(n_clusters, len(points)), random_state=seed, **options).fit(points)
