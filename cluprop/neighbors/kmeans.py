"""Quick, rough k-means that cuts a set of rows into cells of about one size."""

from typing import Any

import numpy as np

from cluprop.runtime import kernel, subroutine
from cluprop.runtime.simd import SIMD_WIDTH, add_squared_gap, float_bits, load, splat, store

_MOST_CENTRES = 64  # a centre's number rides in the low bits of its distance
_SAMPLE_PER_CENTRE = 32
_ITERATIONS = 3
_OVERSIZE = 2.5


def split(vectors: np.ndarray, members: np.ndarray, size: float) -> list[np.ndarray]:
    """Cells of about ``size`` members. ``members`` come in random order, and each cell keeps that order."""
    done, waiting = [], [members]
    while waiting:
        group = waiting.pop()
        count = min(_MOST_CENTRES, round(len(group) / size))
        if count < 2:
            done.append(group)
            continue
        labels = np.empty(len(group), np.uint8)
        _cluster(vectors, group, count, labels)
        ends = np.cumsum(np.bincount(labels)).tolist()
        ordered = group[np.argsort(labels, kind="stable")]
        for start, stop in zip([0, *ends], ends, strict=False):
            if stop - start > 0.95 * len(group):  # repeated rows, which no centre separates
                waiting.extend(_halve(vectors, ordered[start:stop]))
            elif stop > start:
                (waiting if stop - start > _OVERSIZE * size else done).append(ordered[start:stop])
    return done


def _halve(vectors: np.ndarray, group: np.ndarray) -> list[np.ndarray]:
    sample = vectors[group[:4096]]
    order = np.argsort(vectors[group, np.argmax(np.ptp(sample, axis=0))], kind="stable")
    return [group[np.sort(half)] for half in np.array_split(order, 2)]


@subroutine
def _distances(values: np.ndarray, tile: int, queries: np.ndarray, a: int, b: int, c: int, d: int) -> Any:
    """Squared distances from one tile of 16 centres to four rows of ``queries``."""
    width = queries.shape[1]
    to_a = to_b = to_c = to_d = splat(0.0)
    for t in range(width):
        column = load(values, (tile * width + t) * SIMD_WIDTH)
        to_a = add_squared_gap(to_a, column, queries, a * width + t)
        to_b = add_squared_gap(to_b, column, queries, b * width + t)
        to_c = add_squared_gap(to_c, column, queries, c * width + t)
        to_d = add_squared_gap(to_d, column, queries, d * width + t)
    return to_a, to_b, to_c, to_d


@subroutine
def _nearest(distances: np.ndarray) -> np.int32:
    best = np.int32(0x7FFFFFFF)
    for c in range(_MOST_CENTRES):
        key = np.int32(float_bits(distances[c]) & (0x80000000 - _MOST_CENTRES) | c)
        best = key if key < best else best
    return best & (_MOST_CENTRES - 1)


@kernel
def _cluster(vectors: np.ndarray, members: np.ndarray, count: int, labels: np.ndarray) -> None:
    width, tiles = vectors.shape[1], (count + SIMD_WIDTH - 1) // SIMD_WIDTH
    centres = np.empty((tiles, width, SIMD_WIDTH), np.float32)
    sums = np.empty((count, width), np.float32)
    sizes = np.empty(count, np.int64)
    distances = np.empty((4, _MOST_CENTRES), np.float32)
    for c in range(_MOST_CENTRES):
        for q in range(4):
            distances[q, c] = np.inf
    for c in range(tiles * SIMD_WIDTH):
        for t in range(width):
            centres[c // SIMD_WIDTH, t, c % SIMD_WIDTH] = vectors[members[c], t] if c < count else np.inf
    for iteration in range(_ITERATIONS + 1):
        used = len(members)
        if iteration < _ITERATIONS and used > _SAMPLE_PER_CENTRE * count:
            used = _SAMPLE_PER_CENTRE * count
        for m in range(0, used, 4):
            a = members[m]
            b = members[m + 1] if m + 1 < used else a
            c = members[m + 2] if m + 2 < used else a
            d = members[m + 3] if m + 3 < used else a
            for tile in range(tiles):
                found = _distances(centres, tile, vectors, a, b, c, d)
                for q in range(4):
                    store(distances, q * _MOST_CENTRES + tile * SIMD_WIDTH, found[q])
            for q in range(4 if m + 4 <= used else used - m):
                labels[m + q] = _nearest(distances[q])
        if iteration == _ITERATIONS:
            break
        for c in range(count):
            sizes[c] = 0
            for t in range(width):
                sums[c, t] = 0
        for m in range(used):
            sizes[labels[m]] += 1
            for t in range(width):
                sums[labels[m], t] += vectors[members[m], t]
        for c in range(count):
            for t in range(width if sizes[c] else 0):
                centres[c // SIMD_WIDTH, t, c % SIMD_WIDTH] = sums[c, t] / sizes[c]
