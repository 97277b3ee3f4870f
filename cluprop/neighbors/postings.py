"""Candidates for sparse rows, from the heads of an inverted index's posting lists.

Each column lists its rows by falling value. A query reads a fixed number of entries, shared out among its
columns by their weight: all of a rare term's, and only the strongest of a common term's.
"""

import numpy as np

from cluprop.neighbors.calibration import Calibration
from cluprop.neighbors.finder import Coverage, OwnSearch
from cluprop.neighbors.metric_table import COSINE
from cluprop.neighbors.pools import Pools, thin
from cluprop.neighbors.shortlist import EMPTY, make_key
from cluprop.neighbors.sparse_rows import Postings, SparsePoints, correction, sum_distance
from cluprop.runtime import Workers, kernel, spans, subroutine
from cluprop.runtime.simd import SIMD_WIDTH, at_most, float_bits, load, lowest_bit, prefetch, splat, store

_PROBE_ENTRIES = 96
_ENTRY_COST = 2000  # in products of coordinates
_AHEAD = 24  # entries by which a prefetch leads
_LEVELS = 128  # of size, 16 to a factor of two, by which a column's values are ordered


class PrunedPostings:
    """A ``Finder`` whose probes are entries of posting lists."""

    probe_cost = _PROBE_ENTRIES * _ENTRY_COST

    def __init__(self, points: SparsePoints, rng: np.random.Generator) -> None:
        self._points, self.order = points, np.arange(points.n)
        self.most_probes = len(points.data) // _PROBE_ENTRIES + 2
        # Equal values go in one random order of the rows, so that the heads of the lists overlap.
        starts, rows, values = points.postings(rng.permutation(points.n).astype(np.uint32))
        self._postings = starts, np.empty_like(rows), np.empty_like(values)
        counts = np.empty(_LEVELS + 1, np.uint64)
        for span in spans(len(starts) - 1, 1 << 14):
            _order_by_size(*span, rows, values, counts, self._postings)
        self.nbytes = rows.nbytes + values.nbytes
        self._smallest = np.argsort(points.alone, kind="stable")

    def search(self, queries: SparsePoints, ids: np.ndarray, probes: int, length: int) -> np.ndarray:
        pools, budget = Pools.empty(len(ids), length), min(probes * _PROBE_ENTRIES, len(self._points.data))
        widest = int((queries.indptr[ids + 1] - queries.indptr[ids]).max())
        index = self._postings, self._points.alone, self._smallest[:length]
        room = budget + 2 * widest + _AHEAD
        scratch = (
            np.zeros(self._points.n),
            np.empty((3, widest)),
            np.zeros(room, np.uint32),
            np.empty(room),
            np.empty(room, np.float32),
        )
        _search(queries, ids, *index, budget, *scratch, pools)
        return pools.nearest()

    def own_search(self, calibration: Calibration, recall: float, workers: Workers) -> OwnSearch:
        probes, length, _ = calibration.effort(workers)
        return lambda start, stop: (
            self.search(self._points, self.order[start:stop], probes, length),
            Coverage.none(stop - start),
        )

    def arrange(self, queries: SparsePoints, workers: Workers) -> np.ndarray:
        return np.arange(queries.n)

    def sharpen(self, rng: np.random.Generator, workers: Workers) -> bool:
        return False


@subroutine
def _level(value: float, largest: float) -> int:
    level = (float_bits(np.float32(largest)) - float_bits(np.float32(abs(value)))) >> 19
    return level if level < _LEVELS else _LEVELS - 1


@kernel(_nrt=False)
def _order_by_size(
    start: int, stop: int, rows: np.ndarray, values: np.ndarray, places: np.ndarray, ordered: Postings
) -> None:
    """A stable counting sort of each column."""
    starts, ordered_rows, ordered_values = ordered
    for column in range(start, stop):
        first, last, largest = starts[column], starts[column + 1], 0.0
        for e in range(first, last):
            largest = abs(values[e]) if abs(values[e]) > largest else largest
        for level in range(_LEVELS + 1):
            places[level] = 0 if level else first
        for e in range(first, last):
            places[_level(values[e], largest) + 1] += 1
        for level in range(_LEVELS):
            places[level + 1] += places[level]
        for e in range(first, last):
            level = _level(values[e], largest)
            ordered_rows[places[level]], ordered_values[places[level]] = rows[e], values[e]
            places[level] += 1


@kernel(_nrt=False)
def _search(
    queries: SparsePoints,
    ids: np.ndarray,
    postings: Postings,
    alone: np.ndarray,
    smallest: np.ndarray,
    budget: int,
    sums: np.ndarray,
    terms: np.ndarray,
    touched: np.ndarray,
    gains: np.ndarray,
    distances: np.ndarray,
    pools: Pools,
) -> None:
    (starts, rows, values), metric = postings, queries.metric
    weights, lengths, shares = terms[0], terms[1], terms[2]
    varies = np.uint32(metric != COSINE)  # under cosine all rows are alike when alone
    for r in range(len(ids)):
        first, own = np.int64(queries.indptr[ids[r]]), queries.alone[ids[r]]
        count = np.int64(queries.indptr[ids[r] + 1]) - first
        for t in range(count):
            column = queries.indices[first + t]
            weights[t], shares[t] = queries.data[first + t] ** 2, 0
            lengths[t] = np.int64(starts[column + 1] - starts[column])
        for _ in range(4):  # what short lists leave over goes to the others
            left, weight = np.float64(budget), 1e-290
            for t in range(count):
                left -= shares[t]
                weight += weights[t] * (shares[t] < lengths[t])
            for t in range(count):
                share = shares[t] + left * (weights[t] / weight if weights[t] < weight else 1.0)
                shares[t] = share if share < lengths[t] else lengths[t]

        # Gathering first lets the later loops run without waiting for memory or guessing a branch.
        for t in range(count):
            start = np.int64(starts[queries.indices[first + t]])
            for at in range(start, start + (np.int64(shares[t]) if shares[t] < 64 else 64), 8):
                prefetch(rows, at)
                prefetch(values, at)
        used = np.uint64(0)
        for t in range(count):
            a, start = queries.data[first + t], starts[queries.indices[first + t]]
            for e in range(start, start + np.uint64(np.int64(np.ceil(shares[t])))):
                touched[used], gains[used] = rows[e], correction(metric, a, values[e])
                used += np.uint64(1)
        for place in range(used):
            prefetch(sums, touched[place + np.uint64(_AHEAD)])
            sums[touched[place]] += gains[place]

        for place in range(len(smallest)):  # the nearest of the rows that share no column
            j = smallest[place]
            pools.keys[r, place], sums[j] = make_key(sum_distance(metric, own + alone[j] + sums[j]), j), 0
        for place in range(used):  # a row counts where it first appears
            row = touched[place]
            gains[place], sums[row] = sums[row], 0
            distances[place] = sum_distance(metric, own + alone[row * varies] + gains[place])
        store(distances, np.int64(used), splat(np.nan))

        kept = np.int64(len(smallest))
        for block in range(0, np.int64(used), SIMD_WIDTH):
            if kept + SIMD_WIDTH >= pools.keys.shape[1]:
                pools.keys[r, kept], pools.counts[r] = EMPTY, kept
                thin(pools, r)
                kept = np.int64(pools.counts[r])
            hits = at_most(load(distances, block), splat(pools.limits[r]))
            while hits:
                at = block + lowest_bit(hits)
                hits &= hits - 1
                pools.keys[r, kept] = make_key(distances[at], np.int64(touched[at]))
                kept += gains[at] != 0
        pools.keys[r, kept], pools.counts[r] = EMPTY, kept
