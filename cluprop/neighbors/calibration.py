"""Choosing how hard the approximate search works, by trying it on a sample of the rows.

A search has two settings: how many *probes* it makes (for dense rows, the cells that it scans), and the
length of its *shortlist*, the candidates whose true distance it computes. The sample's neighbours are first
found with far more of both. Those count as the truth, against which cheaper settings are measured.
"""

from bisect import bisect_left
from typing import NamedTuple

import numpy as np

from cluprop.neighbors.finder import Finder, Rows, reranked
from cluprop.runtime import Workers

SAMPLE = 256
_WIDE_PROBES = 256
_LEAST_TASK_ROWS = 16

# The usual effort is bounded, which keeps the time linear on large data that has no structure.
_ALWAYS_AFFORDABLE = 24  # probes
_PROBE_BUDGET = 6.5e10  # products of coordinates, for all rows together
_MOST_AFFORDABLE = 192
# From this recall on, a round of refinement gains more than the probes that cost a row as much.
_REFINABLE = 0.85
_ROUND_COST = 6.5e5


class RecallSample(NamedTuple):
    """The k-th best score that a wide search found for a few rows."""

    ids: np.ndarray
    limits: np.ndarray

    def recall(self, scores: np.ndarray) -> float:
        return float(self.recalls(scores).mean())

    def recalls(self, scores: np.ndarray) -> np.ndarray:
        return (scores <= self.limits[:, None] * (1 + 1e-6)).mean(axis=1)


class Effort(NamedTuple):
    probes: int
    length: int  # of the shortlist
    enough: bool  # for the recall that is wanted


class Calibration:
    """What the sample ``ids`` shows about finding ``k`` neighbours with the recall ``aim``.

    The probes have a budget for all rows together, of which there are ``of_rows`` (more than the ``points``,
    if those are one shard). ``factor`` multiplies that budget, for a caller who insists on a recall.
    """

    def __init__(
        self,
        finder: Finder,
        points: Rows,
        k: int,
        ids: np.ndarray,
        aim: float,
        factor: int,
        of_rows: int,
        workers: Workers,
    ) -> None:
        self._finder, self._points, self._k, self._ids, self._aim = finder, points, k, ids, aim
        self._effort: Effort | None = None
        cheap = min(256, 8192 * points.n // max(points.words, 1))  # short rows are quick to rerank
        self._longest = longest = round(max(4 * (k + 1) + 32, cheap) * factor**0.5)
        most, ample = (self._affordable(budget, factor) for budget in (_PROBE_BUDGET / of_rows, _ROUND_COST))
        _, self.truth, scores = self._search(max(4 * most, _WIDE_PROBES), 2 * longest, workers)
        self.sample = RecallSample(ids, scores[:, -1].copy())
        for probes in sorted({min(ample, most), most}):
            candidates, _, scores = self._search(probes, 2 * longest, workers)
            if factor == 1 and self.sample.recall(scores) >= _REFINABLE:
                break
        self.affordable, self.is_usual = probes, factor == 1
        rows = np.arange(len(ids))[:, None] << 32
        # The places among their row's candidates of the true neighbours that are there.
        self._ranks = np.nonzero(np.isin(rows + candidates, rows + self.truth) & (candidates >= 0))[1]

    def length(self, recall: float) -> int:
        """The length of shortlist that ``recall`` needs.

        At a recall of 0.97, 3% of the neighbours may be missed: 1% by the shortlist, and 2% by the probes.
        """
        return int(np.clip(self._needed(recall), self._k + 1, self._longest))

    def is_sharp(self, workers: Workers) -> bool:
        """False if the index ranks its candidates so badly that it needs too long a shortlist."""
        if self._needed(self._aim) <= self._longest:
            return True
        probes, _, enough = self.effort(workers)
        return not enough and self._needed(self._lowered(probes, workers)) <= self._longest

    def effort(self, workers: Workers) -> Effort:
        """The least effort with which ``Finder.search`` reaches the aim, measured when first needed."""
        self._effort = self._effort or self._least_effort(workers)
        return self._effort

    def _least_effort(self, workers: Workers) -> Effort:
        aim, ladder = self._aim, np.unique(np.geomspace(2, self.affordable, 16).round().astype(int)).tolist()
        # Probes cannot win back what the shortlist loses.
        reachable = min(aim, float((self._ranks < self.length(aim)).mean()) - 2 * (1 - aim) / 3)
        rung = bisect_left(ladder, reachable, key=lambda probes: self._recall(probes, workers))
        if rung < len(ladder):
            return Effort(ladder[rung], self.length(aim), True)
        return Effort(ladder[-1], self.length(self._lowered(ladder[-1], workers)), False)

    def _lowered(self, probes: int, workers: Workers) -> float:
        """Where the probes fall short, the tail of a long shortlist finds little."""
        return (self._aim + self._recall(probes, workers)) / 2

    def _needed(self, recall: float) -> int:
        return int(np.quantile(self._ranks, 1 - (1 - recall) / 3)) + 1 if len(self._ranks) else 1

    def _affordable(self, row_budget: float, factor: int) -> int:
        probes = np.clip(row_budget / self._finder.probe_cost, _ALWAYS_AFFORDABLE, _MOST_AFFORDABLE)
        return min(round(factor * probes * max(1, self._k / 32)), self._finder.most_probes)

    def _recall(self, probes: int, workers: Workers) -> float:
        return self.sample.recall(self._search(probes, self.length(self._aim), workers)[2])

    def _search(self, probes: int, length: int, workers: Workers) -> list[np.ndarray]:
        """The sample's candidates, and the indices and scores of the best of them."""

        def search(start: int, stop: int) -> tuple[np.ndarray, ...]:
            points, ids = self._points, self._ids[start:stop]
            candidates = self._finder.search(points, ids, probes, length)
            return candidates, *reranked(points, points, ids, self._k, candidates)

        parts = workers.over_rows(
            search, len(self._ids), max(-(-SAMPLE // workers.threads), _LEAST_TASK_ROWS)
        )
        return [np.concatenate(arrays) for arrays in zip(*parts, strict=True)]
