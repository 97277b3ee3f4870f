"""Candidates for the index's own rows, found for a whole leaf at a time.

Let row q of leaf A be A's centre plus u, let row p of leaf B be B's centre plus v, and let the centres be d
apart. Their squared distance is

    (|u|² + |d|² - 2 u·d)  +  (|v|² + 2 v·d)  -  2 u·v

The first term is q's distance from B's centre, by which q picks its probes among the leaves near A. The
second is the same for all of A's rows. So a row is turned into bytes once, and a pair costs one product.

Nothing branches on a distance. Each lane of a few SIMD vectors keeps the least three that fall to it, with
their tile's number in their low bits. That loses a candidate where four of the best share a lane, which
befalls under one in a hundred.
"""

from typing import Any, NamedTuple

import numpy as np

from cluprop.neighbors.metrics import f32
from cluprop.neighbors.tiles import MARGIN, QUERY_LENGTH, Tiles, encode_query, squared_distance
from cluprop.runtime import kernel, subroutine
from cluprop.runtime.simd import (
    GROUP,
    SIMD_WIDTH,
    add,
    add_byte_products,
    add_product,
    aligned_empty,
    at_most,
    bit_count,
    divide,
    float_bits,
    lane_max,
    load,
    load_sums,
    lowest_bit,
    multiply,
    ordered,
    prefetch,
    splat,
    store,
    tagged,
    totals,
    where_less,
)

_DEPTH = 3  # keys in a lane
_LANES_PER_CANDIDATE = 1.5
_BISECTIONS = 6
MOST_NEAR = 2048  # leaves: the numbers of more tiles would leave a key too few bits for its distance
_TOLERANCE = 0.4  # estimates will do if their margin is at most this share of the farthest candidate's


class _Work(NamedTuple):
    """Room for one leaf. Its rows come first in ``codes`` and ``lengths``, then the gaps to other centres."""

    codes: np.ndarray
    lengths: np.ndarray
    ranks: np.ndarray  # (near leaves, lanes): the first term, with the leaf's penalty
    limits: np.ndarray  # the greatest rank that each row probes
    visitors: np.ndarray
    shared: np.ndarray  # the second term
    keys: np.ndarray  # for each row and one to spare: vector after vector, each _DEPTH deep
    met: np.ndarray  # each tile that was met: its number in the index, and its leaf's place among the near


class Leaves(NamedTuple):
    order: np.ndarray  # the rows, leaf by leaf
    starts: np.ndarray  # where each leaf starts in that order, and where the last ends
    penalties: np.ndarray  # added to a squared distance from a leaf's centre, to rank the leaf


def join_leaves(
    tiles: Tiles, leaves: Leaves, near: np.ndarray, span: tuple[int, int], reach: float, length: int
) -> tuple[np.ndarray, np.ndarray]:
    """The candidates of the rows at the places ``span``, and a bit for each leaf probed, modulo 256.

    Leaf ``a`` probes among ``near[a]``, of which it is the first. A row has no candidates if bytes are too
    rough for its distances.
    """
    first, last = (
        np.searchsorted(leaves.starts, span[0], "right") - 1,
        np.searchsorted(leaves.starts, span[1]),
    )
    sizes = (tiles.first[near[first:last] + 1] - tiles.first[near[first:last]]).clip(0)
    lanes, count = SIMD_WIDTH * int(sizes.max()), near.shape[1]
    own = SIMD_WIDTH * int(sizes[:, 0].max())
    vectors = int(np.ceil(_LANES_PER_CANDIDATE * length / SIMD_WIDTH))
    work = _Work(
        aligned_empty((own + count + 4, tiles.centres.shape[1]), np.uint8),
        np.zeros(own + count + 4, f32),
        aligned_empty((count + 4, own), f32),
        aligned_empty((own,), f32),
        np.zeros(own + 5, np.int64),
        aligned_empty((lanes,), f32),
        aligned_empty((own + 1, vectors * _DEPTH * SIMD_WIDTH), f32),
        np.empty((1 << int(sizes.sum(axis=1).max()).bit_length(), 2), np.int32),
    )
    # The mask of a tile's number must not depend on the span, or the lists would.
    masks = (1 << np.frexp(sizes.sum(axis=1))[1].astype(np.int64)) - 1
    candidates = np.full((span[1] - span[0], length), -1, np.int32)
    probed = np.zeros((len(candidates), 32), np.uint8)
    _join(first, masks, *leaves, near, tiles, span[0], f32(reach), work, candidates, probed)
    return candidates, probed


@subroutine
def _products(tiles: Tiles, tile: int, coming: int, codes: np.ndarray, a: int, b: int, c: int, d: int) -> Any:
    """A tile's points times four rows of ``codes``, in units of the latter's steps.

    Meanwhile the tile ``coming`` is fetched from memory.
    """
    width = codes.shape[1]
    to_a = to_b = to_c = to_d = load_sums(tiles.offsets, tile * SIMD_WIDTH)
    for block in range(0, width, SIMD_WIDTH):
        for step in range(SIMD_WIDTH // GROUP):
            t = block + GROUP * step
            at = (tile * width + t) * SIMD_WIDTH
            prefetch(tiles.codes, (coming * width + t) * SIMD_WIDTH)
            to_a = add_byte_products(to_a, tiles.codes, at, codes, a * width + t)
            to_b = add_byte_products(to_b, tiles.codes, at, codes, b * width + t)
            to_c = add_byte_products(to_c, tiles.codes, at, codes, c * width + t)
            to_d = add_byte_products(to_d, tiles.codes, at, codes, d * width + t)
    steps = load(tiles.steps, tile * SIMD_WIDTH)
    margins = multiply(steps, splat(-MARGIN))
    return (
        add_product(margins, totals(to_a), steps),
        add_product(margins, totals(to_b), steps),
        add_product(margins, totals(to_c), steps),
        add_product(margins, totals(to_d), steps),
    )


@subroutine
def _encode(tiles: Tiles, leaf: int, vectors: np.ndarray, row: int, work: _Work, place: int) -> None:
    square = squared_distance(vectors, row, tiles.centres, leaf)
    work.lengths[place] = np.sqrt(square)
    encode_query(vectors, row, square, tiles, leaf, work.codes, place)


@subroutine
def _measure_centres(
    tiles: Tiles, leaf: int, near: np.ndarray, count: int, penalties: np.ndarray, work: _Work
) -> None:
    own = len(work.limits)
    for b in range(count):
        _encode(tiles, leaf, tiles.centres, np.int64(near[leaf, b]), work, own + b)
    for b in range(0, count + 1, 4):
        for tile in range(tiles.first[leaf], tiles.first[leaf + 1]):
            found = _products(tiles, tile, tile, work.codes, own + b, own + b + 1, own + b + 2, own + b + 3)
            for q in range(4):
                gap, penalty = (
                    work.lengths[own + b + q],
                    penalties[near[leaf, b + q]] if b + q < count else f32(np.inf),
                )
                squares = add(load(tiles.squares, tile * SIMD_WIDTH), splat(gap * gap + penalty))
                distances = add_product(squares, found[q], splat(gap * f32(-2 / QUERY_LENGTH)))
                store(work.ranks, (b + q) * own + (tile - tiles.first[leaf]) * SIMD_WIDTH, distances)


@subroutine
def _choose_probes(count: int, lane: int, reach: float, work: _Work) -> None:
    """Bisect, for 16 rows at once, for the greatest rank within ``reach``, as reach.py defines it."""
    own, low = len(work.limits), splat(np.inf)
    for b in range(1, count):
        low = ordered(low, load(work.ranks, b * own + lane))[0]
    usual = multiply(add(low, load(work.ranks, lane)), splat(0.5))
    high = ordered(low, multiply(usual, splat(np.sqrt(np.sqrt(np.sqrt(reach))))))[1]
    for _ in range(_BISECTIONS):
        middle, even, odd = multiply(add(low, high), splat(0.5)), splat(0.0), splat(0.0)
        for b in range(1, count, 2):  # two sums, which do not wait for each other
            even = add(even, where_less(load(work.ranks, b * own + lane), middle, splat(1.0), splat(0.0)))
            odd = add(odd, where_less(load(work.ranks, (b + 1) * own + lane), middle, splat(1.0), splat(0.0)))
        ratios = divide(middle, usual)
        for _ in range(3):
            ratios = multiply(ratios, ratios)
        needed = multiply(add(even, odd), ratios)
        low = where_less(needed, splat(reach), middle, low)
        high = where_less(needed, splat(reach), high, middle)
    store(work.limits, lane, multiply(add(low, high), splat(0.5)))


@subroutine
def _keep(work: _Work, at: int, keys: Any) -> None:
    """NaN, as of an unused lane, is never kept."""
    for depth in range(_DEPTH):
        kept, keys = ordered(load(work.keys, at + depth * SIMD_WIDTH), keys)
        store(work.keys, at + depth * SIMD_WIDTH, kept)


@subroutine
def _fetch(tiles: Tiles, leaf: int) -> None:
    """Start loading all of a leaf but its codes."""
    for at in range(tiles.first[leaf] * SIMD_WIDTH, tiles.first[leaf + 1] * SIMD_WIDTH, SIMD_WIDTH):
        prefetch(tiles.offsets, at)
        prefetch(tiles.steps, at)
        prefetch(tiles.squares, at)
        prefetch(tiles.ids, at)


@subroutine
def _visit(
    tiles: Tiles,
    other: int,
    following: int,
    b: int,
    penalty: float,
    visitors: int,
    met: int,
    mask: int,
    work: _Work,
) -> None:
    """Offer the points of the leaf ``other`` to its visitors. The first visitor is the gap to its centre."""
    own, first, unit = len(work.limits), tiles.first[other], f32(2 / QUERY_LENGTH)
    vectors = work.keys.shape[1] // (_DEPTH * SIMD_WIDTH)
    for v in range(0, visitors, 4):
        rows = work.visitors[v], work.visitors[v + 1], work.visitors[v + 2], work.visitors[v + 3]
        vector = met % vectors
        for tile in range(first, tiles.first[other + 1]):
            coming = tile + (tiles.first[following] - first if v == 0 else 0)
            found, lane = _products(tiles, tile, coming, work.codes, *rows), (tile - first) * SIMD_WIDTH
            if v == 0:
                squares = add(load(tiles.squares, tile * SIMD_WIDTH), splat(-penalty))
                store(work.shared, lane, add_product(squares, found[0], splat(unit * work.lengths[own + b])))
            for q in range(4):
                row = np.uint64(rows[q] if rows[q] < own else own)
                terms = add(load(work.shared, lane), splat(work.ranks[np.uint64(b), row]))
                estimates = add_product(terms, found[q], splat(-unit * work.lengths[row]))
                at = (np.int64(row) * vectors + vector) * _DEPTH * SIMD_WIDTH
                _keep(work, at, tagged(estimates, mask, met + tile - first))
            vector = vector + 1 if vector + 1 < vectors else 0


@subroutine
def _pick(tiles: Tiles, row: int, mask: int, work: _Work, candidates: np.ndarray, place: int) -> None:
    """Write out the points of a row's least keys, unless those are too rough."""
    size, length = work.keys.shape[1], candidates.shape[1]
    start, largest, keys = row * size, splat(0.0), work.keys
    for at in range(start, start + size, SIMD_WIDTH):
        finite = where_less(load(keys, at), splat(np.inf), load(keys, at), largest)
        largest = where_less(largest, finite, finite, largest)
    low, high = f32(0), lane_max(largest)
    for _ in range(48):
        middle, within = f32(0.5) * (low + high), 0
        for at in range(start, start + size, SIMD_WIDTH):
            within += bit_count(at_most(load(keys, at), splat(middle)))
        low, high = (middle, high) if within < length else (low, middle)
        if within == length:
            break
    used, worst, own = 0, f32(0), work.lengths[row]
    for at in range(start, start + size, _DEPTH * SIMD_WIDTH):
        hits = 0
        for depth in range(_DEPTH):
            hits |= at_most(load(keys, at + depth * SIMD_WIDTH), splat(high)) << depth * SIMD_WIDTH
        while hits and used < length:
            slot = np.uint64(lowest_bit(hits))
            hits &= hits - 1
            met, lane = (
                np.uint64(float_bits(keys[np.uint64(row), np.uint64(at - start) + slot]) & mask),
                slot % np.uint64(SIMD_WIDTH),
            )
            tile, gap = np.uint64(work.met[met, 0]), work.lengths[np.uint64(work.met[met, 1])]
            error = tiles.steps[tile, lane] * (own + gap)
            candidates[place, used], worst = tiles.ids[tile, lane], error if error > worst else worst
            used += 1
    if not worst * f32(2 * MARGIN / QUERY_LENGTH) <= f32(_TOLERANCE) * high:
        candidates[place, 0] = -1


@kernel(_nrt=False)
def _join(
    first: int,
    masks: np.ndarray,
    order: np.ndarray,
    starts: np.ndarray,
    penalties: np.ndarray,
    near: np.ndarray,
    tiles: Tiles,
    start: int,
    reach: float,
    work: _Work,
    candidates: np.ndarray,
    probed: np.ndarray,
) -> None:
    own, width = len(work.limits), work.codes.shape[1]
    for leaf in range(first, first + len(masks)):
        offset, size, count = starts[leaf] - start, starts[leaf + 1] - starts[leaf], near.shape[1]
        low, high = max(-offset, 0), min(size, len(candidates) - offset)  # the rows that are wanted
        while near[leaf, count - 1] < 0:
            count -= 1
        for row in range(low, high):
            for t in range(0, width if row + 4 < high else 0, SIMD_WIDTH):
                prefetch(tiles.vectors, np.int64(order[starts[leaf] + row + 4]) * width + t)
            _encode(tiles, leaf, tiles.vectors, np.int64(order[starts[leaf] + row]), work, row)
        for at in range(0, size * work.keys.shape[1], SIMD_WIDTH):
            store(work.keys, at, splat(np.inf))
        _measure_centres(tiles, leaf, near, count, penalties, work)
        for lane in range(0, size, SIMD_WIDTH):
            _choose_probes(count, lane, reach, work)

        met = np.int64(0)  # for a bare number, numba would compile `_visit` once more
        for b in range(count):
            other, following = np.int64(near[leaf, b]), np.int64(near[leaf, min(b + 1, count - 1)])
            work.visitors[0], visitors = own + b, np.int64(1)
            _fetch(tiles, following)
            for block in range(0, size, 4 * SIMD_WIDTH):
                hits = 0
                for lane in range(block, min(block + 4 * SIMD_WIDTH, size), SIMD_WIDTH):
                    hits |= at_most(load(work.ranks, b * own + lane), load(work.limits, lane)) << lane - block
                hits |= -(b == 0)
                while hits:
                    row = block + lowest_bit(hits)
                    hits &= hits - 1
                    if low <= row < high:
                        work.visitors[np.uint64(visitors)] = row
                        probed[np.uint64(offset + row), np.uint64(other >> 3 & 31)] |= 1 << (other & 7)
                        visitors += 1
            for spare in range(3):
                work.visitors[visitors + spare] = own + b
            if visitors > 1:
                _visit(tiles, other, following, b, penalties[other], visitors, met, masks[leaf - first], work)
            for tile in range(tiles.first[other], tiles.first[other + 1]):
                work.met[met, 0], work.met[met, 1] = tile, own + b
                met += 1
        for row in range(low, high):
            _pick(tiles, row, masks[leaf - first], work, candidates, offset + row)
