"""Approximate neighbours: search a tree of cells over short sketches, then rerank by true score.

How many cells to probe and candidates to rerank is measured on a sample of the queries, against a far wider
search. Where the affordable effort misses the wanted recall, neighbours of neighbours make up for it.
"""

from bisect import bisect_left
from typing import NamedTuple

import numpy as np

from cluprop.neighbors.cells import CellTree
from cluprop.neighbors.features import LOWER_BOUND_FACTORS
from cluprop.neighbors.metrics import Points, f32, rerank
from cluprop.neighbors.refine import Refinement
from cluprop.neighbors.shortlist import Lists, new_shortlists, unpack
from cluprop.neighbors.sketch import Sketcher
from cluprop.runtime import Workers, serial_blas

_USUAL_RECALL = 0.98
_SAMPLE = 256
_SAMPLING_ERROR = 0.002
_PROBE_LADDERS = ((2, 3, 4, 6, 8, 11, 14, 18, 24, 32, 48, 64), (64, 96, 128, 192, 256))
_TASK_ROWS = 2048
_MOST_ROUNDS = 4

# The effort when no recall is asked for. It keeps the time linear on large data that has no structure.
_ALWAYS_AFFORDABLE = 32  # probes
_PROBE_BUDGET = 1.5e9  # probes times the values in all sketches
_CHEAP_REFINEMENT = 1e8  # values in all rows


class RecallSample(NamedTuple):
    """The k-th best score that a wide search found for a few queries."""

    ids: np.ndarray
    limits: np.ndarray

    def recall(self, scores: np.ndarray) -> float:
        return float((scores <= self.limits[:, None] * (1 + 1e-6)).mean())


class FastSearch:
    """Lists for ``queries``, or for the points themselves with each left out of its own."""

    def __init__(
        self,
        points: Points,
        k: int,
        recall: float | None,
        seed: int,
        workers: Workers,
        queries: Points | None = None,
    ) -> None:
        self._points, self._k, self._workers = points, k, workers
        self._queries = points if queries is None else queries
        self._shortest = k + (queries is None)
        rng = np.random.default_rng(seed)
        width = 0
        with serial_blas():
            while True:
                sketcher = Sketcher(points, rng, width)
                self._index(sketcher, rng)
                sufficed = self._calibrate(recall, rng)
                width = 2 * sketcher.width
                if (
                    sufficed
                    or sketcher.width > 0.7 * sketcher.widest
                    or points.metric not in LOWER_BOUND_FACTORS
                ):
                    break
                del self._tree, self._sketches

    def _index(self, sketcher: Sketcher, rng: np.random.Generator) -> None:
        self._sketches = sketcher(self._points, self._workers)
        self._tree = CellTree(self._sketches, rng, self._workers)
        self.order = self._tree.order
        if self._queries is not self._points:
            self._sketches = sketcher(self._queries, self._workers)
            self.order = np.argsort(self._tree.search(self._sketches, 1, 1)[:, 0], kind="stable")

    def _rerank(self, ids: np.ndarray, candidates: np.ndarray) -> Lists:
        keys = new_shortlists(len(ids), self._k)
        rerank(
            self._queries,
            ids,
            self._points,
            np.ascontiguousarray(candidates),
            self._queries is self._points,
            keys,
        )
        return unpack(keys[:, : self._k])

    def _lists(self, ids: np.ndarray, probes: int, length: int) -> Lists:
        indices, scores = self._rerank(ids, self._tree.search(self._sketches[ids], probes, length))
        short = indices[:, -1] < 0
        if short.any() and probes < 2 * self._tree.leaves:
            indices[short], scores[short] = self._lists(ids[short], 4 * probes, length)
        return indices, scores

    def _calibrate(self, recall: float | None, rng: np.random.Generator) -> bool:
        """Choose the probes and the length of the shortlist. False if the sketch needs too long a list."""
        ids = self.order[np.sort(rng.choice(len(self.order), min(_SAMPLE, len(self.order)), replace=False))]
        aim = recall or _USUAL_RECALL
        longest = max(
            4 * self._shortest + 32, min(256, 8192 // self._points.dimensions)
        )  # short rows are cheap
        affordable = np.inf if recall else max(_ALWAYS_AFFORDABLE, _PROBE_BUDGET / self._sketches.size)
        for rungs in _PROBE_LADDERS:
            ladder = [round(probes * max(1, self._k / 32)) for probes in rungs if probes <= affordable]
            if not ladder:
                break
            ranks = self._search_widely(ids, 4 * ladder[-1], 2 * longest)
            needed = _length_needed(ranks, aim)
            self._length = int(np.clip(needed, self._shortest, longest))
            # Probes cannot win back what the shortlist loses.
            reachable = min(aim, (ranks < self._length).mean() - 2 * (1 - aim) / 3)
            rung = bisect_left(ladder, reachable, key=self._sample_recall)
            self._probes = ladder[min(rung, len(ladder) - 1)]
            if rung < len(ladder):
                break
        if recall is None and (reached := self._sample_recall(self._probes)) < reachable:
            # Where the probes fall short, the tail of a long shortlist finds little.
            needed = _length_needed(ranks, (aim + reached) / 2)
            self._length = int(np.clip(needed, self._shortest, longest))
        return needed <= longest

    def _search_widely(self, ids: np.ndarray, probes: int, length: int) -> np.ndarray:
        """Search widely for ``ids``. Returns the ranks that their true neighbours have by the sketch."""

        def wide(start: int, stop: int) -> tuple[np.ndarray, ...]:
            candidates = self._tree.search(self._sketches[ids[start:stop]], probes, length)
            return candidates, *self._rerank(ids[start:stop], candidates)

        parts = self._workers.over_rows(wide, len(ids), _SAMPLE // 2)
        candidates, truth, scores = (np.concatenate(arrays) for arrays in zip(*parts, strict=True))
        self.sample = RecallSample(ids, scores[:, -1].copy())
        rows = np.arange(len(ids))[:, None] << 32
        return np.nonzero(np.isin(rows + candidates, rows + truth) & (candidates >= 0))[1]

    def _sample_recall(self, probes: int) -> float:
        return self.sample.recall(self._lists(self.sample.ids, probes, self._length)[1])

    def fill(self, ids: np.ndarray, lists: Lists, places: np.ndarray) -> None:
        """Write the list of query ``ids[r]`` to row ``places[r]`` of ``lists``."""

        def search(start: int, stop: int) -> None:
            at = places[start:stop]
            lists[0][at], lists[1][at] = self._lists(ids[start:stop], self._probes, self._length)

        self._workers.over_rows(search, len(ids), _TASK_ROWS, progress="neighbours")


def _length_needed(ranks: np.ndarray, recall: float) -> int:
    """The shortlist may lose a third of the neighbours that we can spare, and the probes the rest."""
    return int(np.quantile(ranks, 1 - (1 - recall) / 3)) + 1


def empty_lists(rows: int, k: int) -> Lists:
    return np.empty((rows, k), np.int32), np.empty((rows, k), f32)


def refine_to(
    recall: float | None,
    points: Points,
    lists: Lists,
    order: np.ndarray,
    sample: RecallSample,
    workers: Workers,
) -> None:
    """Refine until the sample has the wanted recall, or a trial on it shows that a round is not worth it."""
    cheap = recall or points.n * points.dimensions <= _CHEAP_REFINEMENT
    for _ in range(_MOST_ROUNDS):
        reached = sample.recall(lists[1][sample.ids])
        if reached >= (recall or _USUAL_RECALL) - _SAMPLING_ERROR:
            return
        refinement = Refinement(points, lists, order)
        gain = sample.recall(refinement.improved(sample.ids)[1]) - reached
        if gain < (1 - reached) * (0.1 if cheap else 0.5):
            return
        refinement.apply(workers)


def fast_scores(
    points: Points, k: int, recall: float | None, seed: int, workers: Workers, queries: Points | None = None
) -> Lists:
    search = FastSearch(points, k, recall, seed, workers, queries)
    order, sample = search.order, search.sample
    lists = empty_lists(len(order), k)
    search.fill(order, lists, order)
    del search
    if queries is None:
        refine_to(recall, points, lists, order, sample, workers)
    return lists
