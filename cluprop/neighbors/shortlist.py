"""Each row's best candidates so far, as ascending int64 keys: distance bits above, index below.

Keys are totally ordered, so a list does not depend on the order in which candidates arrive.
"""

from typing import NamedTuple

import numpy as np

from cluprop.runtime import kernel, subroutine
from cluprop.runtime.simd import KEY_LANES, aligned_empty, bits_float, float_bits, holds_index, insert_sorted

EMPTY = 0x7F800000_FFFFFFFF  # infinite distance, index -1


class Lists(NamedTuple):
    """Each row's k neighbours, nearest first. A short list ends in the index -1, at an infinite distance."""

    indices: np.ndarray  # int32 (rows, k)
    distances: np.ndarray  # float32 (rows, k); inside a search, scores that are in the same order

    @classmethod
    def empty(cls, rows: int, k: int) -> "Lists":
        """Room for lists, not yet filled."""
        return cls(np.empty((rows, k), np.int32), np.empty((rows, k), np.float32))


def new_shortlists(rows: int, length: int) -> np.ndarray:
    """Empty lists with room for at least ``length`` keys."""
    keys = aligned_empty((rows, -(-length // KEY_LANES) * KEY_LANES), np.int64)
    keys[:] = EMPTY
    return keys


def cap(keys: np.ndarray, limits: np.ndarray) -> None:
    """Make empty lists refuse whatever is farther than their float32 limit."""
    keys[:] = limits.view(np.int32).astype(np.int64)[:, None] << 32 | 0xFFFFFFFF


def key_indices(keys: np.ndarray) -> np.ndarray:
    return keys.astype(np.int32)


def unpack(keys: np.ndarray) -> Lists:
    return Lists(key_indices(keys), (keys >> 32).astype(np.int32).view(np.float32))


def pack(indices: np.ndarray, distances: np.ndarray) -> np.ndarray:
    keys = new_shortlists(*indices.shape)
    keys[:, : indices.shape[1]] = distances.view(np.int32).astype(np.int64) << 32 | indices.view(np.uint32)
    return keys


@subroutine
def make_key(distance: float, index: int) -> np.int64:
    return np.int64(float_bits(distance) & 0x7FFFFFFF) << 32 | index


@subroutine
def key_distance(key: int) -> float:
    return bits_float(key >> 32)


@subroutine
def offer(keys: np.ndarray, row: int, key: int) -> None:
    insert_sorted(keys, row * keys.shape[1], keys.shape[1], key)


@kernel(_nrt=False)
def offer_all(keys: np.ndarray, offered: np.ndarray) -> None:
    """Offer ``offered[r]`` to ``keys[r]``, which may hold some of those indices already."""
    width = keys.shape[1]
    for r in range(len(keys)):
        for key in offered[r]:
            if key < keys[r, width - 1] and not holds_index(keys, r * width, width, key):
                offer(keys, r, key)
