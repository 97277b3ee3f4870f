"""Choosing each query's nearest candidates from very many, without keeping them sorted.

A pool takes every key below its limit. When it is full, it lowers the limit until little more than the wanted
number are left. That costs a few steps for each key, however long the list.
"""

from typing import NamedTuple

import numpy as np

from cluprop.neighbors.shortlist import EMPTY, key_distance, key_indices
from cluprop.runtime import kernel, subroutine
from cluprop.runtime.simd import KEY_LANES, SIMD_WIDTH, aligned_empty, count_below

_FIRST_STEP = 1 << 53  # lowers a key's distance by about a sixth


class Pools(NamedTuple):
    keys: np.ndarray  # (queries, room), EMPTY beyond each count
    counts: np.ndarray
    limits: np.ndarray  # float32 distances
    wanted: int
    enough: int  # the most that thinning leaves

    @classmethod
    def empty(cls, queries: int, wanted: int) -> "Pools":
        keys = aligned_empty((queries, (2 * wanted // KEY_LANES + 1) * KEY_LANES + 2 * SIMD_WIDTH), np.int64)
        keys[:] = EMPTY
        limits = np.full(queries, np.inf, np.float32)
        return cls(keys, np.zeros(queries, np.int32), limits, wanted, wanted + wanted // 4 + 1)

    def tighten(self) -> None:
        _thin_all(self)

    def nearest(self) -> np.ndarray:
        """The wanted indices, nearest first, filled up with -1."""
        self.tighten()
        return key_indices(np.sort(self.keys[:, : self.enough], axis=1)[:, : self.wanted])


@subroutine
def thin(pools: Pools, query: int) -> None:
    """Drop the farthest keys of a query's pool, until from ``wanted`` to ``enough`` are left.

    The new limit is found by bisection, which ends only if the keys are distinct.
    """
    keys, count, start = pools.keys, pools.counts[query], query * pools.keys.shape[1]
    high = np.int64(0)
    for slot in range(count):
        high = keys[query, slot] if keys[query, slot] > high else high
    low, step, kept = np.int64(0), _FIRST_STEP, np.int64(count)
    high += 1
    while kept > pools.enough:
        half = (high - low) >> 1
        middle = high - (step if step < half else half)
        below = count_below(keys, start, count, middle)
        low, high, kept = (middle, high, kept) if below < pools.wanted else (low, middle, below)
        step += step if step < half else 0
    kept = np.int64(0)
    for slot in range(count):
        key, keys[query, slot] = keys[query, slot], EMPTY
        keys[query, np.uint64(kept)] = key
        kept += key < high
    keys[query, kept] = EMPTY
    pools.counts[query], pools.limits[query] = kept, key_distance(high)


@kernel(_nrt=False)
def _thin_all(pools: Pools) -> None:
    for query in range(len(pools.counts)):
        if pools.counts[query] > pools.enough:
            thin(pools, query)
