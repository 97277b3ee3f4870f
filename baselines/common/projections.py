"""sDBSCAN's index: points that are extreme along the same random direction are likely to be close."""

import numpy as np
from scipy import sparse

from baselines.common.embeddings import Embedding
from baselines.common.space import TILE, Space
from cluprop.stages import runtime

TASK_ROWS = 16 * TILE
REFERENCE_SHARE = 0.01  # of all points: the core points that noise is compared with


@runtime.subroutine
def _insert(values: np.ndarray, ids: np.ndarray, value: float, item: int) -> None:
    """Into a list that is sorted by falling value; its last entry drops out."""
    slot = len(values) - 1
    while slot > 0 and values[slot - 1] < value:
        values[slot], ids[slot] = values[slot - 1], ids[slot - 1]
        slot -= 1
    values[slot], ids[slot] = value, item


@runtime.kernel
def _record_extremes(
    z: np.ndarray, first: int, directions: np.ndarray, heights: np.ndarray, members: np.ndarray
) -> None:
    """Direction ``t + D`` is the opposite of direction ``t``; a point keeps its best k of each kind."""
    size, k = z.shape[1], directions.shape[1] // 2
    best = np.empty(k, np.float32)
    floors = heights[:, -1].copy()
    for row in range(len(z)):
        for side in range(2):
            best[:] = -np.inf
            own = directions[first + row, side * k : (side + 1) * k]
            for t in range(size):
                height, direction = (-z[row, t] if side else z[row, t]), side * size + t
                if height > best[k - 1]:
                    _insert(best, own, height, direction)
                if height > floors[direction]:
                    _insert(heights[direction], members[direction], height, first + row)
                    floors[direction] = heights[direction, -1]


@runtime.kernel
def _drop_repeats(
    found: np.ndarray, first: int, directions: np.ndarray, starts: np.ndarray, led: np.ndarray, size: int
) -> None:
    """Rows are sorted. ``led[starts[i]:starts[i + 1]]`` are the directions whose members include i."""
    leader = np.full(size, -1, np.int64)
    for row in range(len(found)):
        i, previous = first + row, -1
        for direction in led[starts[i] : starts[i + 1]]:
            leader[direction] = i
        for slot in range(found.shape[1]):
            j = found[row, slot]
            repeat = (j == i) | (j == previous)
            if not repeat and j < i and starts[i] < starts[i + 1]:
                for direction in directions[j]:
                    repeat |= leader[direction] == i
            if repeat:
                found[row, slot] = -1
            previous = j


class ProjectionIndex:
    """``directions`` holds each point's extreme directions, ``members`` each direction's extreme points."""

    def __init__(
        self, space: Space, embed: Embedding, size: int, k: int, m: int, rng: np.random.Generator
    ) -> None:
        self.space, self.embed = space, embed
        k, m = min(k, size), min(m, space.n)
        self.axes = rng.standard_normal((embed(space.rows(slice(1))).shape[1], size), np.float32)
        self.directions = np.zeros((space.n, 2 * k), np.int32)

        def scan(start: int, stop: int) -> tuple[np.ndarray, np.ndarray]:
            heights, members = np.full((2 * size, m), -np.inf, np.float32), np.zeros((2 * size, m), np.int32)
            for first, last in runtime.spans(stop, TILE, start):
                _record_extremes(self.project(slice(first, last)), first, self.directions, heights, members)
            return heights, members

        heights, members = map(np.hstack, zip(*space.over_rows(scan, step=TASK_ROWS), strict=True))
        self.members = np.take_along_axis(members, np.argpartition(-heights, m - 1, axis=1)[:, :m], 1)
        self.per_row = 2 * k * m
        order = np.argsort(self.members, axis=None)
        self._starts = np.searchsorted(self.members.ravel()[order], np.arange(space.n + 1))
        self._led = order // m

    def project(self, index: slice | np.ndarray) -> np.ndarray:
        return self.embed(self.space.rows(index)) @ self.axes

    def candidates(self, start: int, stop: int) -> np.ndarray:
        """Partners for these rows, padded with -1. A pair that both ends propose is left to the first."""
        found = np.sort(self.members[self.directions[start:stop]].reshape(stop - start, -1), axis=1)
        _drop_repeats(found, start, self.directions, self._starts, self._led, len(self.members))
        return found

    def assign_noise(self, labels: np.ndarray, core: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """Give noise the label of the sampled core point with the largest estimated inner product."""
        cores, noise = np.flatnonzero(core), np.flatnonzero(labels < 0)
        references = cores[rng.random(len(cores)) * len(cores) < REFERENCE_SHARE * len(labels)]
        if not (len(references) and len(noise)):
            return labels
        z = np.vstack(self.space.over_rows(lambda a, b: self.project(references[a:b]), len(references)))
        heights = np.ascontiguousarray(np.hstack([z, -z]).T)

        def best_reference(start: int, stop: int) -> np.ndarray:
            own = self.directions[noise[start:stop]]
            chosen = (np.ones(own.size, np.float32), own.ravel(), own.shape[1] * np.arange(len(own) + 1))
            return (sparse.csr_array(chosen, shape=(len(own), len(heights))) @ heights).argmax(axis=1)

        best = np.concatenate(self.space.over_rows(best_reference, len(noise), step=256))
        labels = labels.copy()
        labels[noise] = labels[references[best]]
        return labels
