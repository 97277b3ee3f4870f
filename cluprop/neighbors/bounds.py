"""Lower bounds on scores, from float32 products of rows or of their projections on principal axes.

For two rows with ``Bounds`` vectors u and v and halves a and b, ``2 * factor * (a + b - u @ v)`` is at most
their score, rounding included.
"""

import numpy as np

from cluprop.neighbors.features import FeatureMap
from cluprop.neighbors.metrics import Points, f32
from cluprop.neighbors.sketch import MOST_VALUES, principal_axes, tamed
from cluprop.runtime import Workers

Vectors = tuple[np.ndarray, np.ndarray]  # rows, and half of their squared lengths less a margin

_WIDTHS = (16, 32, 48, 64, 96, 128, 192, 256, 384)
_TRIAL_QUERIES = 256
_TRIAL_POINTS = 4096
_PROJECTION_MARGIN = 1e-4  # of a row's squared length; rounding costs about a hundredth of that


class Bounds:
    """Vectors of full width, made when they are asked for. A metric without a bound has empty ones."""

    def __init__(self, points: Points, queries: Points) -> None:
        self.factor = points.facts.bound
        self.width = points.dimensions if self.factor else 0
        self._points, self._queries, self._features = points, queries, FeatureMap(points)

    def of_points(self, ids: np.ndarray) -> Vectors:
        return self._whole(self._points, ids)

    def of_queries(self, ids: np.ndarray) -> Vectors:
        return self._whole(self._queries, ids)

    def _whole(self, points: Points, ids: np.ndarray) -> Vectors:
        rows = self._features(points, ids) if self.width else np.empty((len(ids), 0), f32)
        return rows, f32(0.5 - 2.0**-23 * (8 + 2 * np.sqrt(self.width))) * np.vecdot(rows, rows)


class ProjectedBounds(Bounds):
    """Shorter vectors, made once. Their bounds are looser, so more pairs have to be scored."""

    def __init__(self, points: Points, queries: Points, axes: np.ndarray, workers: Workers) -> None:
        super().__init__(points, queries)
        self.width = axes.shape[1]
        self._of_points = self._project(points, axes, workers)
        self._of_queries = self._of_points if queries is points else self._project(queries, axes, workers)

    def of_points(self, ids: np.ndarray) -> Vectors:
        return self._of_points[0][ids], self._of_points[1][ids]

    def of_queries(self, ids: np.ndarray) -> Vectors:
        return self._of_queries[0][ids], self._of_queries[1][ids]

    def _project(self, points: Points, axes: np.ndarray, workers: Workers) -> Vectors:
        rows, halves = np.empty((points.n, self.width), f32), np.empty(points.n, f32)

        def project(start: int, stop: int) -> None:
            features = self._features(points, np.arange(start, stop))
            rows[start:stop], halves[start:stop] = _projected(features, axes)

        workers.over_rows(project, points.n, 1024, progress="projecting")
        return rows, halves


def cheapest_bounds(
    points: Points, queries: Points, ids: np.ndarray, limits: np.ndarray, workers: Workers
) -> Bounds:
    """The bounds that take least work to find all scores within ``limits`` of the queries ``ids``."""
    whole = Bounds(points, queries)
    widths = [w for w in _WIDTHS if w <= min(whole.width / 2, MOST_VALUES / max(points.n, queries.n))]
    if not widths:
        return whole
    rng = np.random.default_rng(0)
    picks = rng.integers(len(ids), size=_TRIAL_QUERIES)
    left = whole.of_queries(ids[picks])[0]
    fitted, right = (whole.of_points(rng.integers(points.n, size=_TRIAL_POINTS))[0] for _ in range(2))
    axes = principal_axes(tamed(fitted), widths[-1], rng)
    score_cost = points.facts.score_cost * points.dimensions

    def cost(u: Vectors, v: Vectors) -> float:
        bounds = 2 * whole.factor * (u[1][:, None] + v[1] - u[0] @ v[0].T)
        return u[0].shape[1] + score_cost * float(np.mean(bounds <= limits[picks, None]))

    costs = {w: cost(_projected(left, axes[:, :w]), _projected(right, axes[:, :w])) for w in widths}
    width = min(costs, key=costs.__getitem__)
    if costs[width] >= cost(*((rows, np.vecdot(rows, rows) / 2) for rows in (left, right))):
        return whole
    return ProjectedBounds(points, queries, np.ascontiguousarray(axes[:, :width]), workers)


def _projected(features: np.ndarray, axes: np.ndarray) -> Vectors:
    rows = features @ axes
    return rows, np.vecdot(rows, rows) / 2 - f32(_PROJECTION_MARGIN) * np.vecdot(features, features)
