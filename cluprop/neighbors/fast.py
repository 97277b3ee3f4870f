"""Approximate neighbours: an index proposes candidates, which are reranked by their true score.

How much to probe and how many candidates to rerank is measured on a sample of the rows, against a far wider
search. Where the affordable effort misses the wanted recall, neighbours of neighbours make up for it.

The steps are the same whatever recall is wanted, and end as soon as the sample has it. So a lower recall
never takes more work.
"""

from bisect import bisect_left

import numpy as np

from cluprop.neighbors.cells import CellTree
from cluprop.neighbors.finder import Coverage, Finder, Rows
from cluprop.neighbors.metrics import Points, f32
from cluprop.neighbors.postings import PrunedPostings
from cluprop.neighbors.refine import RecallSample, Refinement
from cluprop.neighbors.shortlist import Lists, new_shortlists, unpack
from cluprop.neighbors.sparse_rows import SparsePoints
from cluprop.runtime import Workers, serial_blas

USUAL_RECALL = 0.98
_SAMPLE = 256
_WIDE_PROBES = 256
_TASK_ROWS = 2048

# The usual effort is bounded, which keeps the time linear on large data that has no structure.
_ALWAYS_AFFORDABLE = 24  # probes
_PROBE_BUDGET = 6.5e10  # products of coordinates, for all rows together
_MOST_AFFORDABLE = 192
# From this recall on, a round of refinement gains more than the probes that cost a row as much.
_REFINABLE = 0.85
_ROUND_COST = 6.5e5
_EXTRA_EFFORTS = (4, 16)  # multiples of the usual effort, for a recall that was asked for


class FastSearch:
    """An index of ``points``, with the effort that finds ``k`` neighbours of rows like them."""

    def __init__(
        self, points: Points | SparsePoints, k: int, recall: float | None, seed: int, workers: Workers
    ) -> None:
        self._points: Rows = points
        self._k, self._recall = k, recall
        rng = np.random.default_rng(seed)
        self._sample_ids = rng.choice(points.n, min(_SAMPLE, points.n), replace=False)
        with serial_blas():
            self._finder: Finder = (
                CellTree(points, k, rng, workers)
                if isinstance(points, Points)
                else PrunedPostings(points, rng)
            )
            while not self._calibrate(1, workers) and self._finder.sharpen(rng, workers):
                pass
        self.order = self._finder.order

    def own_lists(self, workers: Workers) -> Lists:
        """Each point's list, which leaves that point out."""
        lists, coverage = empty_lists(self._points.n, self._k), Coverage.none(self._points.n)
        before = 0, 0
        for effort in (1, *_EXTRA_EFFORTS) if self._recall else (1,):
            if effort > 1:
                self._calibrate(effort, workers)
            if self._probes > before[0] or self._length > before[1]:
                known = lists[0] if effort > 1 else None
                self.fill(self._points, self.order, self.order, (*lists, *coverage), workers, known)
            before = self._probes, self._length
            refinement = Refinement(self._points, lists, self.order, coverage, self.sample)
            if refinement.reach(self._recall or USUAL_RECALL, workers, insist=effort > 1):
                break
        return lists

    def query_lists(self, queries: Rows, workers: Workers) -> Lists:
        lists = empty_lists(queries.n, self._k)
        with serial_blas():
            order = self._finder.arrange(queries, workers) if queries.n > _TASK_ROWS else np.arange(queries.n)
            self.fill(queries, order, order, lists, workers)
        return lists

    def fill(
        self,
        queries: Rows,
        ids: np.ndarray,
        places: np.ndarray,
        outputs: tuple[np.ndarray, ...],
        workers: Workers,
        known: np.ndarray | None = None,
    ) -> None:
        """Search for query ``ids[r]``, and write to row ``places[r]`` of ``outputs``.

        Those are the lists' two arrays and, if wanted, the coverage's. ``known`` has more candidates.
        """

        probes = self._probes if queries is self._points else self._query_probes

        def search(start: int, stop: int) -> None:
            found = self._lists(queries, ids[start:stop], probes, known)
            for output, values in zip(outputs, found, strict=False):
                output[places[start:stop]] = values

        step = min(max(len(ids) // 4, 128), _TASK_ROWS)
        workers.over_rows(search, len(ids), step, progress="neighbours")

    def _lists(
        self, queries: Rows, ids: np.ndarray, probes: int, known: np.ndarray | None = None
    ) -> tuple[np.ndarray, ...]:
        candidates, coverage = self._finder.search(queries, ids, probes, self._length)
        indices, scores = self._rerank(queries, ids, candidates, *([] if known is None else [known[ids]]))
        short = indices[:, -1] < 0
        if short.any() and probes < self._finder.most_probes:
            indices[short], scores[short] = self._lists(queries, ids[short], 4 * probes, known)[:2]
        return indices, scores, *coverage

    def _rerank(self, queries: Rows, ids: np.ndarray, *candidates: np.ndarray) -> Lists:
        keys = new_shortlists(len(ids), self._k)
        for some in candidates:
            self._points.rerank(queries, ids, some, keys)
        return unpack(keys[:, : self._k])

    def _calibrate(self, effort: int, workers: Workers) -> bool:
        """Choose the probes and the length of the shortlist. False if the index needs too long a list."""
        aim, shortest, points = self._recall or USUAL_RECALL, self._k + 1, self._points
        cheap = min(256, 8192 * points.n // max(points.words, 1))  # short rows are quick to rerank
        longest = round(max(4 * shortest + 32, cheap) * effort**0.5)
        most, ample = (self._affordable(budget, effort) for budget in (_PROBE_BUDGET / points.n, _ROUND_COST))
        _, truth, scores = self._search_sample(max(4 * most, _WIDE_PROBES), 2 * longest, workers)
        self.sample = RecallSample(self._sample_ids, scores[:, -1].copy())
        for probes in sorted({min(ample, most), most}):
            candidates, _, scores = self._search_sample(probes, 2 * longest, workers)
            if effort == 1 and self.sample.recall(scores) >= _REFINABLE:
                break
        ladder = np.unique(np.geomspace(2, probes, 16).round().astype(int)).tolist()
        ranks = _ranks(truth, candidates)

        needed = _length_needed(ranks, aim)
        self._length = int(np.clip(needed, shortest, longest))
        # Probes cannot win back what the shortlist loses.
        reachable = min(aim, float((ranks < self._length).mean()) - 2 * (1 - aim) / 3)
        rung = bisect_left(ladder, reachable, key=lambda probes: self._sample_recall(probes, workers))
        self._probes = ladder[min(rung, len(ladder) - 1)]
        self._query_probes = self._probes * (3 if rung == len(ladder) else 1)  # new rows are not refined
        if rung == len(ladder):
            # Where the probes fall short, the tail of a long shortlist finds little.
            needed = _length_needed(ranks, (aim + self._sample_recall(self._probes, workers)) / 2)
            self._length = int(np.clip(needed, shortest, longest))
        return needed <= longest

    def _affordable(self, row_budget: float, effort: int) -> int:
        probes = np.clip(row_budget / self._finder.probe_cost, _ALWAYS_AFFORDABLE, _MOST_AFFORDABLE)
        return min(round(effort * probes * max(1, self._k / 32)), self._finder.most_probes)

    def _search_sample(self, probes: int, length: int, workers: Workers) -> list[np.ndarray]:
        """The sample's candidates, and the indices and scores of the best of them."""

        def search(start: int, stop: int) -> tuple[np.ndarray, ...]:
            ids = self._sample_ids[start:stop]
            candidates = self._finder.search(self._points, ids, probes, length)[0]
            return candidates, *self._rerank(self._points, ids, candidates)

        parts = workers.over_rows(search, len(self._sample_ids), _SAMPLE // 2)
        return [np.concatenate(arrays) for arrays in zip(*parts, strict=True)]

    def _sample_recall(self, probes: int, workers: Workers) -> float:
        return self.sample.recall(self._search_sample(probes, self._length, workers)[2])


def _ranks(truth: np.ndarray, candidates: np.ndarray) -> np.ndarray:
    """The places among their row's candidates of the true neighbours that are there."""
    rows = np.arange(len(truth))[:, None] << 32
    return np.nonzero(np.isin(rows + candidates, rows + truth) & (candidates >= 0))[1]


def _length_needed(ranks: np.ndarray, recall: float) -> int:
    """The shortlist may lose a third of the neighbours that we can spare, and the probes the rest."""
    return int(np.quantile(ranks, 1 - (1 - recall) / 3)) + 1 if len(ranks) else 1


def empty_lists(rows: int, k: int) -> Lists:
    return np.empty((rows, k), np.int32), np.empty((rows, k), f32)
