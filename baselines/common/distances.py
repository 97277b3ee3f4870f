"""Distance kernels. Metrics are passed as codes, so that one compiled kernel serves them all."""

import math

import numpy as np

from cluprop.stages import canberra_term, jensen_shannon_term, runtime

EUCLIDEAN, HALF_SQUARED, MANHATTAN, JENSEN_SHANNON, CANBERRA = range(5)

# |x|² + |y|² - 2 x·y has lost two digits once it falls below this share of |x|² + |y|².
CANCELLATION = 0.01
CACHED_ROWS = 64
ROUNDING = 1e-4  # more than a float32 product of unit rows is off by


@runtime.subroutine(fastmath=runtime.REORDER_SUMS)
def _distance(x: np.ndarray, x_scale: float, y: np.ndarray, y_scale: float, code: int) -> np.floating:
    total = np.float32(0)
    if code <= HALF_SQUARED:
        for t in range(len(x)):
            gap = np.float32(x[t]) * x_scale - np.float32(y[t]) * y_scale
            total += gap * gap
        return np.sqrt(total) if code == EUCLIDEAN else total * np.float32(0.5)
    if code == MANHATTAN:
        for t in range(len(x)):
            total += abs(np.float32(x[t]) - np.float32(y[t]))
        return total
    if code == CANBERRA:
        for t in range(len(x)):
            total += canberra_term(np.float32(x[t]), np.float32(y[t]))
        return total
    for t in range(len(x)):
        total += jensen_shannon_term(np.float32(x[t]) * x_scale, np.float32(y[t]) * y_scale)
    return total / np.float32(math.log(2))


@runtime.kernel
def _listed(
    A: np.ndarray, a_scales: np.ndarray, B: np.ndarray, b_scales: np.ndarray, partners: np.ndarray, code: int
) -> np.ndarray:
    distances = np.full(partners.shape, np.inf, np.float32)
    for i in range(partners.shape[0]):
        for slot in range(partners.shape[1]):
            j = partners[i, slot]
            if j >= 0:
                distances[i, slot] = _distance(A[i], a_scales[i], B[j], b_scales[j], code)
    return distances


def listed_distances(
    A: np.ndarray,
    B: np.ndarray,
    partners: np.ndarray,
    code: int,
    a_scales: np.ndarray | None = None,
    b_scales: np.ndarray | None = None,
) -> np.ndarray:
    """The distance from ``A[i]`` to each ``B[partners[i]]``, rows times their scales; infinite for -1."""
    a_scales = np.ones(len(A), np.float32) if a_scales is None else a_scales
    b_scales = np.ones(len(B), np.float32) if b_scales is None else b_scales
    partners = np.ascontiguousarray(partners, np.int32)
    return _listed(runtime.read_only(A), a_scales, runtime.read_only(B), b_scales, partners, code)


@runtime.kernel
def _products_to_distances(tile: np.ndarray, a_norms: np.ndarray, b_norms: np.ndarray, code: int) -> int:
    """In place. Entries spoilt by cancellation become -1, and their number is returned."""
    spoilt = 0
    for i in range(tile.shape[0]):
        for j in range(tile.shape[1]):
            norms = a_norms[i] + b_norms[j]
            squared = norms - np.float32(2) * tile[i, j]
            distance = np.sqrt(squared) if code == EUCLIDEAN else squared * np.float32(0.5)
            sound = squared >= np.float32(CANCELLATION) * norms
            tile[i, j] = distance if sound else np.float32(-1)
            spoilt += not sound
    return spoilt


@runtime.kernel(_nrt=False)
def _fill_negative(tile: np.ndarray, A: np.ndarray, B: np.ndarray, code: int) -> None:
    one = np.float32(1)
    for first in range(0, tile.shape[1], CACHED_ROWS):
        for i in range(tile.shape[0]):
            for j in range(first, min(first + CACHED_ROWS, tile.shape[1])):
                if tile[i, j] < 0:
                    tile[i, j] = _distance(A[i], one, B[j], one, code)


def all_distances(A: np.ndarray, B: np.ndarray, code: int, radius: float = np.inf) -> np.ndarray:
    """Between all float32 rows of ``A`` and ``B``, by a matrix product where that is accurate.

    Distances beyond ``radius`` may come out infinite.
    """
    if code <= HALF_SQUARED:
        tile = A @ B.T
        if not _products_to_distances(tile, np.vecdot(A, A), np.vecdot(B, B), code):
            return tile
    elif code == JENSEN_SHANNON and radius < np.inf:
        # In bits the divergence is at least the squared Hellinger distance, 1 - Σ sqrt(p q).
        near = np.sqrt(A) @ np.sqrt(B).T >= 1 - radius - ROUNDING
        tile = np.where(near, np.float32(-1), np.float32(np.inf))
    else:
        tile = np.full((len(A), len(B)), -1, np.float32)
    _fill_negative(tile, runtime.read_only(A), runtime.read_only(B), code)
    return tile
