"""Feature maps under which a metric's near points have large inner products."""

from collections.abc import Callable

import numpy as np

Embedding = Callable[[np.ndarray], np.ndarray]

FREQUENCY_STEP = 0.4


def fourier_features(metric: str, d: int, size: int, sigma: float, rng: np.random.Generator) -> Embedding:
    """Random features of the Gaussian kernel (Euclidean) or the Laplacian kernel (Manhattan)."""
    draw = rng.standard_normal if metric == "euclidean" else rng.standard_cauchy
    frequencies = (draw((d, size // 2)) / sigma).astype(np.float32)

    def embed(rows: np.ndarray) -> np.ndarray:
        phases = rows @ frequencies
        return np.hstack([np.cos(phases), np.sin(phases)])

    return embed


def jensen_shannon_features(d: int, size: int) -> Embedding:
    """The homogeneous kernel map, with as many frequencies as fit in ``size`` features."""
    frequencies = FREQUENCY_STEP * np.arange(max(size // d - 1, 0) // 2 + 1, dtype=np.float32)
    spectrum = 2 / (np.log(4) * (1 + 4 * frequencies**2) * np.cosh(np.pi * np.minimum(frequencies, 25)))
    gains = np.sqrt(FREQUENCY_STEP * spectrum * np.where(frequencies > 0, 2, 1)).astype(np.float32)

    def embed(rows: np.ndarray) -> np.ndarray:
        roots = np.sqrt(rows)[:, :, None]
        phases = np.log(np.where(rows > 0, rows, 1))[:, :, None] * frequencies[1:]
        waves = [np.ones_like(roots) * gains[0], np.cos(phases) * gains[1:], np.sin(phases) * gains[1:]]
        return (roots * np.concatenate(waves, axis=2)).reshape(len(rows), -1)

    return embed
