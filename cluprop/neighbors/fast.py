"""Approximate neighbours: an index proposes candidates, which are reranked by their true score.

Where the affordable effort misses the wanted recall, neighbours of neighbours make up for it.

The steps are the same whatever recall is wanted, and end as soon as the sample has it. So a lower recall
never takes more work.
"""

from typing import Any

import numpy as np

from cluprop.neighbors.calibration import SAMPLE, Calibration, Effort
from cluprop.neighbors.cells import CellTree
from cluprop.neighbors.finder import Coverage, improved, reranked
from cluprop.neighbors.metrics import Points
from cluprop.neighbors.postings import PrunedPostings
from cluprop.neighbors.refine import Refinement
from cluprop.neighbors.shortlist import Lists
from cluprop.neighbors.sparse_rows import SparsePoints
from cluprop.runtime import Workers, serial_blas

# The aim, where it is cheap. On MNIST 0.97 saves a twentieth of the time, and costs Leiden 0.8 AMI.
USUAL_RECALL = 0.99
# Saved models rebuild their index, so what new rows find must stay as it is for a given seed.
_QUERY_RECALL = 0.98
_TASK_ROWS = 2048
_EXTRA_EFFORTS = (4, 16)  # multiples of the usual effort, for a recall that was asked for


class FastSearch:
    """An index of ``points``, with the effort that finds ``k`` neighbours of rows like them."""

    def __init__(
        self,
        points: Points | SparsePoints,
        k: int,
        recall: float | None,
        seed: int,
        workers: Workers,
        of_rows: int | None = None,
    ) -> None:
        self._points: Any = points
        self._k, self._recall, self._rows = k, recall, of_rows or points.n
        rng = np.random.default_rng(seed)
        self._sample_ids = rng.choice(points.n, min(SAMPLE, points.n), replace=False)
        with serial_blas():
            self._finder: CellTree | PrunedPostings = (
                CellTree(points, k, rng, workers)
                if isinstance(points, Points)
                else PrunedPostings(points, rng)
            )
            self._calibrate(1, workers)
            while not self._calibration.is_sharp(workers) and self._finder.sharpen(rng, workers):
                self._calibrate(1, workers)
        self.order, self.nbytes = self._finder.order, self._finder.nbytes

    def own_lists(self, workers: Workers) -> Lists:
        """Each point's list, which leaves that point out."""
        lists, coverage = Lists.empty(self._points.n, self._k), Coverage.none(self._points.n)
        workers.claim(*lists, *coverage)
        for factor in (1, *_EXTRA_EFFORTS) if self._recall else (1,):
            if factor > 1:
                self._calibrate(factor, workers)
            self.fill(0, self.order, (*lists, *coverage), workers, lists.indices if factor > 1 else None)
            refinement = Refinement(self._points, lists, self.order, coverage, self.sample, self._rows)
            if refinement.reach(self._recall or USUAL_RECALL, workers, insist=factor > 1):
                break
        return lists

    def fill(
        self,
        first: int,
        places: np.ndarray,
        outputs: tuple[np.ndarray, ...],
        workers: Workers,
        known: np.ndarray | None = None,
    ) -> None:
        """Search for ``len(places)`` of the index's own points, from ``order[first]`` on.

        ``outputs`` are the two arrays of a ``Lists`` and then the two of a ``Coverage``. The r-th point's
        results go to their row ``places[r]``. ``known`` holds neighbours from an earlier search, to keep.
        """
        points, calibration = self._points, self._calibration
        ids = self.order[first : first + len(places)]

        def store(rows: np.ndarray, lists: Lists, *coverage: np.ndarray) -> None:
            if known is not None:
                lists = improved(points, ids[rows], lists, known[ids[rows]])
            for output, values in zip(outputs, (*lists, *coverage), strict=False):
                _by_rows(output)[places[rows]] = _by_rows(np.ascontiguousarray(values))

        def search(start: int, stop: int) -> np.ndarray:
            """Returns the rows that were left with too few candidates."""
            candidates, coverage = find(first + start, first + stop)
            lists = reranked(points, points, ids[start:stop], self._k, candidates)
            is_short, rows = (lists.indices[:, -1] < 0) | (candidates[:, 0] < 0), np.arange(start, stop)
            store(rows, lists, *coverage)
            return rows[is_short]

        def search_again(start: int, stop: int, effort: Effort) -> None:
            store(
                short[start:stop], self._lists(points, ids[short[start:stop]], effort.probes, effort.length)
            )

        with serial_blas():
            find = self._finder.own_search(calibration, self._recall or USUAL_RECALL, workers)
        found = workers.share_rows(search, len(places), _TASK_ROWS, progress="neighbours")
        if len(short := np.concatenate([np.empty(0, int), *found])):
            workers.share_rows(search_again, len(short), _TASK_ROWS, calibration.effort(workers))

    def query_lists(self, queries: Any, workers: Workers) -> Lists:
        lists, effort = Lists.empty(queries.n, self._k), self._calibration.effort(workers)
        probes = effort.probes * (1 if effort.enough else 3)  # new rows are not refined

        def search(start: int, stop: int) -> None:
            ids = order[start:stop]
            lists.indices[ids], lists.distances[ids] = self._lists(queries, ids, probes, effort.length)

        with serial_blas():
            order = self._finder.arrange(queries, workers) if queries.n > _TASK_ROWS else np.arange(queries.n)
            # BLAS rounds a row's sketch by its place in the task, so the threads have no say in these.
            step = min(max(queries.n // 4, _TASK_ROWS // 16), _TASK_ROWS)
            workers.over_rows(search, queries.n, step, progress="neighbours")
        return lists

    def _lists(self, queries: Any, ids: np.ndarray, probes: int, length: int) -> Lists:
        candidates = self._finder.search(queries, ids, probes, length)
        indices, scores = reranked(self._points, queries, ids, self._k, candidates)
        short = indices[:, -1] < 0
        if short.any() and probes < self._finder.most_probes:
            indices[short], scores[short] = self._lists(queries, ids[short], 4 * probes, length)
        return Lists(indices, scores)

    def _calibrate(self, factor: int, workers: Workers) -> None:
        arguments = self._finder, self._points, self._k, self._sample_ids, self._recall or _QUERY_RECALL
        self._calibration = Calibration(*arguments, factor, self._rows, workers)
        self.sample = self._calibration.sample


def _by_rows(array: np.ndarray) -> np.ndarray:
    """A view with one item for each row, which NumPy scatters several times as fast."""
    return array.reshape(-1).view(f"V{array.nbytes // len(array)}")
