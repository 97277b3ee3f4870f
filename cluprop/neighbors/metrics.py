"""The metrics' kernels on dense rows.

Searches compare *scores*: distances between scaled rows, and squared under the Euclidean metric.
"""

from typing import Any, NamedTuple

import numpy as np

from cluprop.neighbors.metric_table import (
    CANBERRA,
    COSINE,
    EUCLIDEAN,
    KERNELS,
    MANHATTAN,
    METRIC_CODES,
    Metric,
)
from cluprop.neighbors.recoding import SAMPLE_ROWS, centre_and_spread
from cluprop.neighbors.shortlist import make_key, offer_once
from cluprop.runtime import REORDER_SUMS, Workers, kernel, read_only, subroutine
from cluprop.runtime.simd import (
    SIMD_WIDTH,
    add_product,
    bits_float,
    float_bits,
    lane_sum,
    load,
    multiply,
    prefetch,
    splat,
    subtract,
)

_HEAD_LINES = 8  # of a row, that are fetched a whole query ahead

f32: Any = np.float32


class Points(NamedTuple):
    """Point ``i`` is ``data[rows[i]] * scale[i]``, so the caller's array is neither copied nor changed.

    The scale gives unit length under cosine and unit sum under Jensen-Shannon. Otherwise it is one power
    of two for all rows, which keeps squared differences inside float32's range.
    """

    data: np.ndarray
    rows: np.ndarray
    scale: np.ndarray
    metric: int

    @property
    def n(self) -> int:
        return len(self.rows)

    @property
    def dimensions(self) -> int:
        return self.data.shape[1]

    @property
    def facts(self) -> Metric:
        return KERNELS[self.metric]

    @property
    def words(self) -> int:
        return self.n * self.dimensions

    def take(self, ids: np.ndarray | slice) -> "Points":
        return self._replace(rows=self.rows[ids].copy(), scale=self.scale[ids].copy())

    def dense(self, dtype: type = np.float64) -> np.ndarray:
        return np.asarray(self.data[self.rows] * self.scale[:, None], dtype)

    def rerank(self, queries: "Points", ids: np.ndarray, candidates: np.ndarray, keys: np.ndarray) -> None:
        """Offer each of ``candidates[r]`` to ``keys[r]``, at its true score from query ``ids[r]``.

        -1 ends a row of candidates. If the queries are these very points, none is offered to itself.
        """
        _rerank(queries, ids, self, candidates, queries is self, keys)

    def to_distances(self, scores: np.ndarray) -> np.ndarray:
        """Turn scores into distances, in place."""
        if self.metric == EUCLIDEAN:
            np.sqrt(scores, out=scores)
        if self.facts.shift_free:
            scores /= self.scale[0]
        return scores


def make_points(
    X: np.ndarray, rows: np.ndarray | None, metric: str, workers: Workers, like: Points | None = None
) -> Points:
    """``X[rows]`` under ``metric``; queries share the scale of the points that they are ``like``."""
    data = read_only(X)
    rows = np.arange(len(X)) if rows is None else np.array(rows, np.int64)
    precise = X.dtype == np.float64
    points = Points(data, rows, np.ones(len(rows), np.float64 if precise else f32), METRIC_CODES[metric])
    if points.facts.scale_free:
        workers.over_rows(_normalise, points.n, 8192, points)
    elif like is not None:
        points.scale[:] = like.scale[0]
    elif points.n:
        sample = data[rows[:: max(1, len(rows) // SAMPLE_ROWS)]]
        largest = float(np.abs(sample).max())
        size = (
            centre_and_spread(sample)[1] if points.facts.shift_free else np.median(np.abs(sample).max(axis=1))
        )
        size = max(
            size or largest, largest * (1e-100 if precise else 1e-35)
        )  # an offset must stay finite too
        points.scale[:] = 2.0 ** -np.clip(np.frexp(size)[1], -120, 120)
    return points


@kernel(fastmath=REORDER_SUMS)
def _normalise(start: int, stop: int, points: Points) -> None:
    for i in range(start, stop):
        row = points.data[points.rows[i]]
        total = 0.0
        if points.metric == COSINE:
            for t in range(len(row)):
                total += np.float64(row[t]) * np.float64(row[t])
            total = np.sqrt(total)
        else:
            for t in range(len(row)):
                total += np.float64(row[t])
        points.scale[i] = 1.0 / total if total > 0 else 0.0


@subroutine(fastmath={"contract"})
def _log(x: float) -> float:
    """A float32 logarithm that vectorises, as libm's does not. Finite at zero."""
    shifted = float_bits(x) - 0x3F3504F3  # the bits of sqrt(1/2)
    mantissa = bits_float((shifted & 0x7FFFFF) + 0x3F3504F3)
    z = (mantissa - f32(1)) / (mantissa + f32(1))
    s = z * z
    series = f32(2) + s * (f32(2 / 3) + s * (f32(2 / 5) + s * f32(2 / 7)))
    return f32(np.int32(shifted >> 23)) * f32(0.6931471805599453) + z * series


@subroutine(fastmath={"contract"})
def jensen_shannon_term(p: float, q: float) -> float:
    """One coordinate's share of the divergence, without cancellation where p is near q."""
    total = f32(p + q)
    t = f32(abs(p - q)) / (total + f32(1e-37))
    s = t * t
    near = s * (f32(1) + s * (f32(1 / 6) + s * (f32(1 / 15) + s * (f32(1 / 28) + s * f32(1 / 45)))))
    far = (f32(1) + t) * _log(f32(1) + t) + (f32(1) - t) * _log(f32(1) - t)
    return f32(0.25) * total * (near if t < f32(0.3) else far)


@subroutine
def canberra_term(a: float, b: float) -> float:
    return abs(a - b) / (abs(a) + abs(b) + f32(1e-37))


@subroutine
def byte_distance(x: np.ndarray, y: np.ndarray) -> float:
    """The Manhattan distance between rows of bytes, for which CPUs have an instruction."""
    total = np.int32(0)
    for t in range(len(x)):
        total = np.int32(total + abs(np.int32(np.int32(x[t]) - np.int32(y[t]))))
    return f32(total)


@subroutine(fastmath=REORDER_SUMS)
def score(queries: Points, i: int, points: Points, j: int, coming: int) -> float:
    """The score of a pair. Meanwhile a wide point ``coming`` is fetched from memory."""
    x, x_scale = queries.data[queries.rows[i]], queries.scale[i]
    y, y_scale = points.data[points.rows[j]], points.scale[j]
    total = points.scale.dtype.type(0)
    if points.metric <= COSINE:
        whole = len(x) - len(x) % SIMD_WIDTH if x.itemsize < 8 and y.itemsize < 8 else 0
        ahead, sums = points.rows[coming] * len(x), splat(0.0)
        for t in range(0, whole, SIMD_WIDTH):
            prefetch(points.data, ahead + t)
            gaps = subtract(multiply(load(x, t), splat(x_scale)), multiply(load(y, t), splat(y_scale)))
            sums = add_product(sums, gaps, gaps)
        total += lane_sum(sums)
        for t in range(np.uint64(whole), np.uint64(len(x))):
            gap = x[t] * x_scale - y[t] * y_scale
            total += gap * gap
        if points.metric == COSINE:
            total *= f32(0.5)
    elif points.metric == MANHATTAN and x.itemsize == y.itemsize == 1:
        total += byte_distance(x, y) * x_scale
    elif points.metric == MANHATTAN:
        for t in range(len(x)):
            total += abs(x[t] * x_scale - y[t] * y_scale)
    elif points.metric == CANBERRA:
        for t in range(len(x)):
            total += canberra_term(x[t] * x_scale, y[t] * y_scale)
    else:
        for t in range(len(x)):
            total += jensen_shannon_term(x[t] * x_scale, y[t] * y_scale)
    return f32(total) if total < 3e38 else f32(3e38)


@kernel(_nrt=False)
def _rerank(
    queries: Points,
    ids: np.ndarray,
    points: Points,
    candidates: np.ndarray,
    skip_self: bool,
    keys: np.ndarray,
) -> None:
    width, line = points.data.shape[1], 64 // points.data.itemsize
    head = width + line - 1 if width < _HEAD_LINES * line else _HEAD_LINES * line
    for r in range(len(ids)):
        for c in range(candidates.shape[1]):
            coming = candidates[r + 2, c] if r + 2 < len(ids) else -1
            following = candidates[r + 1, c] if r + 1 < len(ids) else -1
            j = np.int64(candidates[r, c])
            if j < 0 and following < 0:
                break
            prefetch(points.rows, coming)
            prefetch(points.scale, coming)
            for t in range(0, head if following >= 0 else 0, line):
                prefetch(points.data, points.rows[following] * width + t)
            if j >= 0 and not (skip_self and j == ids[r]):
                soon = np.int64(candidates[r, c + 2] if c + 2 < candidates.shape[1] else j)
                offer_once(keys, r, make_key(score(queries, ids[r], points, j, soon if soon >= 0 else j), j))
