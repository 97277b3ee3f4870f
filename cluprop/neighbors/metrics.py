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
from cluprop.neighbors.shortlist import EMPTY, make_key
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

_AT_ONCE = 4  # candidates, whose sums do not wait for each other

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

    def scored(self, queries: "Points", ids: np.ndarray, candidates: np.ndarray) -> np.ndarray:
        keys = np.full(candidates.shape, EMPTY)
        _score_candidates(queries, ids, self, candidates, queries is self, keys)
        return keys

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
        workers.share_rows(_normalise, points.n, 8192, points)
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


@subroutine
def _whole_vectors(queries: Points, points: Points) -> int:
    """How many columns' squared gaps are summed in SIMD vectors."""
    single = queries.data.itemsize < 8 and points.data.itemsize < 8
    return points.data.shape[1] & -SIMD_WIDTH if single and points.metric <= COSINE else 0


@subroutine
def _scaled(points: Points, i: int, t: int) -> Any:
    values = load(points.data, points.rows[np.uint64(i)] * points.data.shape[1] + t)
    return multiply(values, splat(points.scale[np.uint64(i)]))


@subroutine
def _add_squares(sums: Any, x: Any, points: Points, j: int, t: int) -> Any:
    gaps = subtract(x, _scaled(points, j, t))
    return add_product(sums, gaps, gaps)


@subroutine
def score(queries: Points, i: int, points: Points, j: int) -> float:
    sums = splat(0.0)
    for t in range(0, _whole_vectors(queries, points), SIMD_WIDTH):
        sums = _add_squares(sums, _scaled(queries, i, t), points, j, t)
    return _finished(queries, i, points, j, lane_sum(sums))


@subroutine(fastmath=REORDER_SUMS)
def _finished(queries: Points, i: int, points: Points, j: int, squares: float) -> float:
    """The score of a pair, given the ``squares`` of its whole vectors."""
    x, x_scale = queries.data[np.uint64(queries.rows[np.uint64(i)])], queries.scale[np.uint64(i)]
    y, y_scale = points.data[np.uint64(points.rows[np.uint64(j)])], points.scale[np.uint64(j)]
    total = points.scale.dtype.type(squares)
    if points.metric <= COSINE:
        for t in range(np.uint64(_whole_vectors(queries, points)), np.uint64(len(x))):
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
def _score_candidates(
    queries: Points,
    ids: np.ndarray,
    points: Points,
    candidates: np.ndarray,
    skip_self: bool,
    keys: np.ndarray,
) -> None:
    """Meanwhile the next query's candidates are fetched from memory."""
    (count, length), width = candidates.shape, points.data.shape[1]
    whole, line = _whole_vectors(queries, points), 64 // points.data.itemsize
    for r in range(count):
        i, following, later = ids[r], min(r + 1, count - 1), min(r + 2, count - 1)
        own = queries.rows[ids[following]] * width
        for c in range(0, length, _AT_ONCE):
            if candidates[r, c] < 0:
                break
            js, coming = _four(candidates, r, c), _four(candidates, following, c)
            for j in _four(candidates, later, c):
                prefetch(points.rows, j)
                prefetch(points.scale, j)
            rows = (
                points.rows[coming[0]],
                points.rows[coming[1]],
                points.rows[coming[2]],
                points.rows[coming[3]],
            )
            a = b = d = e = splat(0.0)
            for t in range(0, whole, SIMD_WIDTH):
                x = _scaled(queries, i, t)
                a, b = _add_squares(a, x, points, js[0], t), _add_squares(b, x, points, js[1], t)
                d, e = _add_squares(d, x, points, js[2], t), _add_squares(e, x, points, js[3], t)
                prefetch(queries.data, own + t)
                for q in range(_AT_ONCE):
                    prefetch(points.data, rows[q] * width + t)
            t = whole
            while t < width + line - 1:
                for q in range(_AT_ONCE):
                    prefetch(points.data, rows[q] * width + min(t, width - 1))
                t += line
            sums = lane_sum(a), lane_sum(b), lane_sum(d), lane_sum(e)
            for slot in range(c, min(c + _AT_ONCE, length)):
                j = np.int64(candidates[r, np.uint64(slot)])
                if j < 0:
                    break
                key = make_key(_finished(queries, i, points, j, sums[np.uint64(slot - c)]), j)
                keys[r, np.uint64(slot)] = EMPTY if skip_self and j == i else key


@subroutine
def _four(candidates: np.ndarray, r: int, c: int) -> Any:
    """Some point stands in where the row has ended."""
    row, last = candidates[np.uint64(r)], candidates.shape[1] - 1
    first, second = row[np.uint64(c)], row[np.uint64(min(c + 1, last))]
    third, fourth = row[np.uint64(min(c + 2, last))], row[np.uint64(min(c + 3, last))]
    return (
        np.uint64(max(first, 0)),
        np.uint64(max(second, 0)),
        np.uint64(max(third, 0)),
        np.uint64(max(fourth, 0)),
    )
