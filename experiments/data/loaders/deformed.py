"""A stand-in for MNIST8M: variants of MNIST's training digits, by the recipe of Loosli, Canu and Bottou."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy.ndimage import gaussian_filter

from experiments.data.loaders import idx
from experiments.store.prepared import Block

VARIANTS = 135  # of each digit, as in MNIST8M
FIELDS = 1522
DERIVATIVE_SIGMA = 0.75  # gives MNIST8M's 199 non-zero pixels a row
FIELD_SIGMA = 4
SIDE = 28


def load(files: list[Path], digits: int, strength: float) -> Iterator[Block]:
    """Each block holds one variant of each of the first ``digits`` images."""
    images, classes = next(idx.load(files))
    for block in variants(images[:digits], strength):
        yield block, classes[:digits]


def variants(digits: np.ndarray, strength: float) -> Iterator[np.ndarray]:
    """A variant adds the image's derivatives, weighted by smooth random fields, and moves up to a pixel."""
    rng, images = np.random.default_rng(0), digits.reshape(-1, SIDE, SIDE).astype(np.float32)
    across, down = (gaussian_filter(images, DERIVATIVE_SIGMA, way, axes=(1, 2)) for way in ((0, 1), (1, 0)))
    fields = rng.standard_normal((FIELDS, SIDE, SIDE), np.float32)
    fields = gaussian_filter(fields, FIELD_SIGMA, mode="wrap", axes=(1, 2))
    fields *= strength / fields.std()
    n = len(images)
    for _ in range(VARIANTS):
        first, second = fields[rng.integers(FIELDS, size=(2, n))]
        warped = (images + first * across - second * down).clip(0, 255).astype(np.uint8)
        padded = np.pad(warped, ((0, 0), (1, 1), (1, 1)))
        shifts = np.lib.stride_tricks.sliding_window_view(padded, (SIDE, SIDE), axis=(1, 2))
        yield shifts[np.arange(n), *rng.integers(3, size=(2, n))].reshape(n, -1)
