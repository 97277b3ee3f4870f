"""The Gaussian kernel between all points and a few landmarks."""

from collections.abc import Callable

import numpy as np
from sklearn.metrics.pairwise import rbf_kernel

from baselines.common.costs import product_seconds
from baselines.common.space import Space

WIDTH_SAMPLE = 1000


def median_gamma(space: Space, rng: np.random.Generator) -> float:
    """1 / (2 sigma²), where sigma is the median of a sample's distance matrix, its diagonal included."""
    sample = space.rows(rng.choice(space.n, min(space.n, WIDTH_SAMPLE), replace=False))
    return 0.5 / (float(np.median(space.between(sample, sample))) or 1.0) ** 2


def landmark_features(
    space: Space, n_landmarks: int, seed: int, basis: Callable[[np.ndarray, np.ndarray], np.ndarray]
) -> np.ndarray:
    """The point-landmark kernel times ``basis(values, vectors)`` of the landmarks' kernel, values rising."""
    rng = np.random.default_rng(seed)
    gamma = median_gamma(space, rng)
    landmarks = space.rows(rng.choice(space.n, min(space.n, n_landmarks), replace=False)).astype(np.float64)
    projection = basis(*np.linalg.eigh(rbf_kernel(landmarks, gamma=gamma)))
    features = np.empty((space.n, projection.shape[1]), np.float32)

    def fill(start: int, stop: int) -> None:
        # In float64, because dividing by small eigenvalues magnifies the kernel's rounding.
        rows = space.rows(slice(start, stop)).astype(np.float64)
        features[start:stop] = rbf_kernel(rows, landmarks, gamma=gamma) @ projection

    space.over_rows(fill)
    return features


def feature_seconds(n: int, d: int, n_landmarks: int) -> float:
    return 3 * product_seconds(n, n_landmarks, d + n_landmarks)
