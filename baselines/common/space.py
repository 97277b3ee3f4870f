"""A data set under a metric: its rows, and its distances a block at a time."""

from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import islice
from typing import TypeVar

import numpy as np
from scipy.spatial import cKDTree

from baselines.common import distances as kernels
from baselines.interface import NeighborLists, Problem
from cluprop.stages import runtime, search

Result = TypeVar("Result")

TILE = 1024
CODES = {
    "euclidean": kernels.EUCLIDEAN,
    "cosine": kernels.HALF_SQUARED,
    "manhattan": kernels.MANHATTAN,
    "jensen_shannon": kernels.JENSEN_SHANNON,
    "canberra": kernels.CANBERRA,
}


class Space:
    """Cosine distance is 1 - cos, or with ``chord`` the Euclidean distance between unit rows.

    Jensen-Shannon divergence is in bits, as in the grids of the paper.
    """

    def __init__(self, problem: Problem, chord: bool = False) -> None:
        self.problem = problem
        self.workers = runtime.Workers(problem.n_jobs)
        self.n, self.d = problem.X.shape
        self.chord = chord and problem.metric == "cosine"
        self.code = kernels.EUCLIDEAN if self.chord else CODES[problem.metric]
        self.data: np.ndarray = np.ascontiguousarray(
            problem.X, np.uint8 if problem.X.dtype == np.uint8 else np.float32
        )
        self.scales = np.ones(self.n, np.float32)
        if problem.metric in ("cosine", "jensen_shannon"):
            self.over_rows(self._scale_rows)

    def _scale_rows(self, start: int, stop: int) -> None:
        order = 2 if self.problem.metric == "cosine" else 1
        self.scales[start:stop] = 1 / np.linalg.norm(self.data[start:stop].astype(np.float64), order, axis=1)

    def over_rows(
        self, function: Callable[[int, int], Result], n: int | None = None, step: int = TILE
    ) -> list[Result]:
        """``function(start, stop)`` on threads, for blocks of all rows or of the first ``n`` numbers."""
        with runtime.serial_blas():
            return self.workers.over_rows(function, self.n if n is None else n, step)

    def rows(self, index: slice | np.ndarray) -> np.ndarray:
        """A float32 copy of some rows: of unit length under cosine, of sum 1 under Jensen-Shannon."""
        return self.data[index] * self.scales[index, None]

    @cached_property
    def points(self) -> np.ndarray:
        return self.rows(slice(None))

    def between(self, A: np.ndarray, B: np.ndarray, radius: float = np.inf) -> np.ndarray:
        """All distances between two results of ``rows``. Those beyond ``radius`` may be infinite."""
        return kernels.all_distances(A, B, self.code, radius)

    def to_partners(self, index: slice | np.ndarray, partners: np.ndarray) -> np.ndarray:
        """The distances from each row of ``index`` to its own row of ``partners``."""
        return kernels.listed_distances(
            self.data[index], self.data, partners, self.code, self.scales[index], self.scales
        )

    def neighbors(self, k: int) -> NeighborLists:
        """The problem's exact neighbour lists, in this space's units."""
        indices, distances, seconds = self.problem.neighbors(k)
        if self.chord:
            distances = np.sqrt(2 * np.maximum(distances, 0))
        elif self.code == kernels.JENSEN_SHANNON:
            distances = distances / np.float32(np.log(2))
        return np.array(indices, np.int32), np.array(distances, np.float32), seconds

    def nearest(self, queries: np.ndarray, among: np.ndarray, k: int) -> tuple[np.ndarray, np.ndarray]:
        """For the rows ``queries`` of ``among``, its ``k`` nearest other rows: indices and distances."""
        found = search(
            self.data,
            k + 1,
            rows=among,
            queries=self.data[queries],
            metric=self.problem.metric,
            method="exact",
            workers=self.workers,
        )[0]
        indices = among[found].astype(np.int32)
        own_last = np.argsort(indices == queries[:, None], axis=1, kind="stable")
        indices = np.take_along_axis(indices, own_last[:, :k], 1)
        return self.measured_lists(queries, indices)

    def measured_lists(self, rows: np.ndarray, indices: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The lists of ``rows`` by rising distance, all from the formula of ``to_partners``."""
        parts = self.over_rows(lambda a, b: self.to_partners(rows[a:b], indices[a:b]), len(rows))
        return sorted_lists(indices, np.vstack(parts))

    def tiles(
        self, function: Callable[[np.ndarray, np.ndarray, np.ndarray], Result], radius: float = np.inf
    ) -> Iterator[list[Result]]:
        """``function(rows, columns, distances)`` on tiles, a few at a time, that hold every pair once.

        Other entries of a tile are infinite. Pairs beyond ``radius`` may be too, or be left out.
        """
        prune = radius < np.inf and self.code <= kernels.MANHATTAN
        order = cKDTree(self.points, leafsize=TILE // 2).indices if prune else np.arange(self.n)
        blocks = [order[start:stop].astype(np.int32) for start, stop in runtime.spans(self.n, TILE)]
        points = [self.rows(block) for block in blocks]
        low, high = (np.array([end(part, axis=0) for part in points]) for end in (np.min, np.max))

        def pairs_of_blocks() -> Iterator[tuple[int, int]]:
            origin = np.zeros((1, self.d), np.float32)
            for a in range(len(blocks)):
                later = np.arange(a, len(blocks))
                if prune:
                    gaps = np.maximum(np.maximum(low[a:] - high[a], low[a] - high[a:]), 0)
                    later = later[self.between(origin, gaps)[0] <= radius * 1.001]
                yield from ((a, b) for b in later.tolist())

        def visit(pair: tuple[int, int]) -> Result:
            a, b = pair
            tile = self.between(points[a], points[b], radius)
            if a == b:
                tile[np.tri(len(tile), dtype=bool)] = np.inf
            return function(blocks[a], blocks[b], tile)

        pairs = pairs_of_blocks()
        while batch := list(islice(pairs, 8 * self.workers.threads)):
            with runtime.serial_blas():
                results = self.workers.map(visit, batch)
            yield results


def sorted_lists(indices: np.ndarray, distances: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each row by rising distance."""
    order = np.argsort(distances, axis=1, kind="stable")
    return np.take_along_axis(indices, order, 1), np.take_along_axis(distances, order, 1)
