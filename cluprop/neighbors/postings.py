"""Candidates for sparse rows, from the heads of an inverted index's posting lists.

Each column lists its rows by falling value. A query reads a fixed number of entries, shared out among its
columns by their weight: all of a rare term's, and only the strongest of a common term's.
"""

import numpy as np

from cluprop.neighbors.finder import Coverage
from cluprop.neighbors.pools import Pools, thin
from cluprop.neighbors.sparse_rows import Postings, SparsePoints, correction, distance_sum, sum_key
from cluprop.runtime import Workers, kernel, spans, subroutine
from cluprop.simd import float_bits, prefetch

_PROBE_ENTRIES = 96
_ENTRY_COST = 2000  # in products of coordinates
_LEVELS = 128  # of size, 16 to a factor of two, by which a column's values are ordered


class PrunedPostings:
    """A ``Finder`` whose probes are entries of posting lists."""

    probe_cost = _PROBE_ENTRIES * _ENTRY_COST

    def __init__(self, points: SparsePoints, rng: np.random.Generator) -> None:
        self._points, self.order = points, np.arange(points.n)
        self.most_probes = points.values // _PROBE_ENTRIES + 2
        # Equal values go in one random order of the rows, so that the heads of the lists overlap.
        starts, rows, values = points.postings(rng.permutation(points.n).astype(np.uint32))
        self._postings = starts, np.empty_like(rows), np.empty_like(values)
        counts = np.empty(_LEVELS + 1, np.uint64)
        for span in spans(len(starts) - 1, 1 << 14):
            _order_by_size(*span, rows, values, counts, self._postings)
        self._smallest = np.argsort(points.alone, kind="stable")

    def search(
        self, queries: SparsePoints, ids: np.ndarray, probes: int, length: int
    ) -> tuple[np.ndarray, Coverage]:
        pools, budget = Pools.empty(len(ids), length), min(probes * _PROBE_ENTRIES, self._points.values)
        widest = int((queries.indptr[ids + 1] - queries.indptr[ids]).max())
        index = self._postings, self._points.alone, self._smallest[:length]
        scratch = np.zeros(self._points.n), np.empty((3, widest)), np.empty(budget + 2 * widest, np.uint32)
        _search(queries, ids, *index, budget, *scratch, pools)
        return pools.nearest(), Coverage.none(len(ids))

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
    pools: Pools,
) -> None:
    (starts, rows, values), metric = postings, queries.metric
    weights, lengths, shares = terms[0], terms[1], terms[2]
    for r in range(len(ids)):
        first, own = np.int64(queries.indptr[ids[r]]), queries.alone[ids[r]]
        count = np.int64(queries.indptr[ids[r] + 1]) - first
        for t in range(count):
            column = queries.indices[first + t]
            prefetch(rows, starts[column])
            prefetch(values, starts[column])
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

        used = np.uint64(0)
        for t in range(count):
            a, start = queries.data[first + t], starts[queries.indices[first + t]]
            for e in range(start, start + np.uint64(np.int64(np.ceil(shares[t])))):
                sums[rows[e]] += correction(metric, a, values[e])
                touched[used] = rows[e]
                used += np.uint64(1)
        for place in range(len(smallest)):  # the nearest of the rows that share no column
            j = smallest[place]
            pools.keys[r, place], sums[j] = sum_key(metric, own + alone[j] + sums[j], j), 0
        pools.counts[r], least, limit = len(smallest), alone[smallest[0]], np.inf
        for place in range(used):
            row = touched[place]
            found, sums[row] = sums[row], 0
            if (least + found < limit) & (found != 0) and alone[row] + found < limit:
                pools.keys[r, pools.counts[r]] = sum_key(metric, own + alone[row] + found, np.int64(row))
                pools.counts[r] += 1
                if pools.counts[r] == pools.keys.shape[1]:
                    thin(pools, r)
                    limit = distance_sum(metric, pools.limits[r]) - own
