"""Quick, rough k-means that cuts a set of rows into cells of about one size."""

from typing import Any

import numpy as np

from cluprop.runtime import Workers, kernel, subroutine
from cluprop.runtime.simd import (
    SIMD_WIDTH,
    add,
    add_squared_gap,
    aligned_empty,
    float_bits,
    load,
    prefetch,
    splat,
    store,
)

_MOST_CENTRES = 64  # a centre's number rides in the low bits of its distance
_SAMPLE_PER_CENTRE = 32
_ITERATIONS = 3
_OVERSIZE = 2.5
_TASK_ROWS = 8192


def split(vectors: np.ndarray, members: np.ndarray, size: float, workers: Workers) -> list[np.ndarray]:
    """Cells of about ``size`` members. ``members`` come in random order, and each cell keeps that order."""
    done, waiting = [], [members]
    while waiting:
        group = waiting.pop()
        count = min(_MOST_CENTRES, round(len(group) / size))
        if count < 2:
            done.append(group)
            continue
        labels = _cluster(vectors, group, count, workers)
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


def _cluster(vectors: np.ndarray, members: np.ndarray, count: int, workers: Workers) -> np.ndarray:
    width, labels = vectors.shape[1], np.empty(len(members), np.uint8)
    rows = np.full((count + -count % SIMD_WIDTH, width), np.inf, np.float32)
    rows[:count] = vectors[members[:count]]
    centres = aligned_empty((len(rows) // SIMD_WIDTH, width, SIMD_WIDTH), np.float32)
    centres[:] = rows.reshape(-1, SIMD_WIDTH, width).transpose(0, 2, 1)
    sample, sizes = members[: _SAMPLE_PER_CENTRE * count], np.empty(count, np.int64)

    def assign(start: int, stop: int) -> None:
        _assign(
            vectors,
            members[start:stop],
            centres,
            np.full((4, _MOST_CENTRES), np.inf, np.float32),
            labels[start:stop],
        )

    for _ in range(_ITERATIONS):
        assign(0, len(sample))
        _move_centres(vectors, sample, labels, rows, sizes, centres)
    workers.share_rows(assign, len(members), _TASK_ROWS)
    return labels


@kernel(_nrt=False)
def _assign(
    vectors: np.ndarray, members: np.ndarray, centres: np.ndarray, distances: np.ndarray, labels: np.ndarray
) -> None:
    width, last = vectors.shape[1], len(members) - 1
    for m in range(0, len(members), 4):
        for coming in range(m + 8, min(m + 12, len(members))):
            for t in range(0, width, SIMD_WIDTH):
                prefetch(vectors, members[coming] * width + t)
        four = members[m], members[min(m + 1, last)], members[min(m + 2, last)], members[min(m + 3, last)]
        for tile in range(len(centres)):
            found = _distances(centres, tile, vectors, *four)
            for q in range(4):
                store(distances, q * _MOST_CENTRES + tile * SIMD_WIDTH, found[q])
        for q in range(min(4, len(members) - m)):
            labels[m + q] = _nearest(distances[q])


@kernel(_nrt=False)
def _move_centres(
    vectors: np.ndarray,
    members: np.ndarray,
    labels: np.ndarray,
    sums: np.ndarray,
    sizes: np.ndarray,
    centres: np.ndarray,
) -> None:
    width = vectors.shape[1]
    for c in range(len(sizes)):
        sizes[c] = 0
        for t in range(0, width, SIMD_WIDTH):
            store(sums, c * width + t, splat(0.0))
    for m in range(len(members)):
        sizes[labels[m]] += 1
        for t in range(0, width, SIMD_WIDTH):
            at = labels[m] * width + t
            store(sums, at, add(load(sums, at), load(vectors, members[m] * width + t)))
    for c in range(len(sizes)):
        for t in range(width if sizes[c] else 0):
            centres[c // SIMD_WIDTH, t, c % SIMD_WIDTH] = sums[c, t] / sizes[c]
