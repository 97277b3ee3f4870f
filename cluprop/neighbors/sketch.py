"""Projecting rows on as few principal axes as keep their neighbours near."""

from collections.abc import Iterator
from functools import partial
from operator import call

import numpy as np

from cluprop.neighbors.features import FeatureMap
from cluprop.neighbors.metrics import Points, f32
from cluprop.runtime import Workers
from cluprop.runtime.simd import SIMD_WIDTH, aligned_empty

_SAMPLE = 2048
_HELD_OUT = 64
# A width will do if a held-out row's 13 nearest sketches hold 98% of its 10 nearest rows.
_FOUND, _TRUE, _KEPT = 13, 10, 0.98
_WIDTHS = (16, 32, 48, 64, 96, 128, 192, 256, 384, 512, 768, 1024)
SET_UP_PAIRS = 2 * _SAMPLE**2  # choosing the axes costs as much as comparing so many pairs of rows, or more
MOST_VALUES = 1 << 30  # in all rows' sketches together, unless that leaves fewer than 64 a row


class Sketcher:
    """``width`` is chosen on a sample. It equals the rows' own where no projection is worth having."""

    def __init__(
        self, points: Points, rng: np.random.Generator, workers: Workers, least_width: int = 0
    ) -> None:
        self._features = FeatureMap(points)
        self._axes: np.ndarray | None = None
        self.width = points.dimensions
        self.widest = min(self.width, max(64, MOST_VALUES // points.n), _WIDTHS[-1])
        widths = [width for width in _WIDTHS if least_width <= width <= min(self.widest, 0.7 * self.width)]
        forced = self.widest < self.width
        if forced:
            widths = widths or [self.widest]
        elif not widths or points.n < 4 * _HELD_OUT:
            return
        ids = np.sort(rng.choice(points.n, min(points.n, _SAMPLE), replace=False))
        sample = tamed(self._features(points, rng.permutation(ids)))
        for axes, kept in _trials(sample, widths, rng, workers):
            if kept >= _KEPT or (forced and axes.shape[1] == widths[-1]):
                self._axes, self.width = np.ascontiguousarray(axes), axes.shape[1]
                return

    def __call__(self, points: Points, ids: np.ndarray) -> np.ndarray:
        """The sketches of some rows, filled up with zeros to whole SIMD vectors."""
        features = self._features(points, ids)
        sketches = features if self._axes is None else features @ self._axes
        return (
            np.pad(sketches, ((0, 0), (0, -self.width % SIMD_WIDTH))) if self.width % SIMD_WIDTH else sketches
        )

    def of_all(self, points: Points, workers: Workers) -> np.ndarray:
        sketches = aligned_empty((points.n, self.width + -self.width % SIMD_WIDTH), f32)

        def project(start: int, stop: int) -> None:
            sketches[start:stop] = self(points, np.arange(start, stop))

        workers.over_rows(project, points.n, max(256, (1 << 19) // points.dimensions), progress="projecting")
        return sketches


def _trials(
    sample: np.ndarray, widths: list[int], rng: np.random.Generator, workers: Workers
) -> Iterator[tuple[np.ndarray, float]]:
    """For each width in turn, so many principal axes, and the share of the neighbours that they keep near.

    Threads take whole products only. Cutting one could change its rounding, and so a saved model's index.
    """
    fitted, truth = sample[min(_HELD_OUT, len(sample) // 2) :], None
    while widths:
        jobs = [partial(principal_axes, fitted, min(sample.shape[1], max(128, 2 * widths[0])), rng)]
        if truth is None:
            axes, truth = workers.map(call, [*jobs, partial(_ranking, sample, _TRUE)])
        else:
            axes = jobs[0]()
        projected = sample @ axes
        while some := [width for width in widths[: workers.threads] if width <= axes.shape[1]]:
            rankings = workers.map(partial(_ranking, count=_FOUND), [projected[:, :width] for width in some])
            for width, found in zip(some, rankings, strict=True):
                yield axes[:, :width], (truth[:, :, None] == found[:, None, :]).any(axis=2).mean()
            widths = widths[len(some) :]


def tamed(sample: np.ndarray) -> np.ndarray:
    """The rows scaled to a typical length of 1, and none longer than 3, lest outliers decide the axes."""
    lengths = np.sqrt(np.vecdot(sample, sample))
    typical = np.quantile(lengths, 0.9) or f32(1)
    return sample / np.maximum(lengths / 3, typical)[:, None].astype(f32)


def _ranking(sample: np.ndarray, count: int) -> np.ndarray:
    """The ``count`` nearest of the other rows, for each of the first few."""
    held_out = min(_HELD_OUT, len(sample) // 2)
    queries, others = sample[:held_out], sample[held_out:]
    scores = np.vecdot(others, others) - 2 * queries @ others.T
    return np.argpartition(scores, min(count, len(others) - 1), axis=1)[:, :count]


def principal_axes(sample: np.ndarray, count: int, rng: np.random.Generator) -> np.ndarray:
    """Orthonormal columns by falling variance, from one step of subspace iteration."""
    sample = sample - sample.mean(axis=0)
    if count < sample.shape[1]:
        start = sample[rng.integers(len(sample), size=count)].T
        basis = np.linalg.qr(sample.T @ (sample @ start))[0]
    else:
        basis = np.eye(count, dtype=f32)
    projected = (sample @ basis).astype(np.float64)
    return basis @ np.linalg.eigh(projected.T @ projected)[1][:, ::-1].astype(f32)
