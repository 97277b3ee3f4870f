"""Squared distances from queries to cells of points, estimated from bytes: 16 points and 4 queries at a time.

Points and queries are both taken relative to the cell's centre, and scaled to fill a byte. So the error is
about a two-hundredth of the product of their distances from it, whatever the scale of the data. Where that
is too much for the distance at hand, the distance is measured in float32.
"""

from typing import NamedTuple

import numpy as np

from cluprop.neighbors.metrics import f32
from cluprop.neighbors.pools import Pools, thin
from cluprop.neighbors.shortlist import make_key
from cluprop.runtime import REORDER_SUMS, Workers, kernel, subroutine
from cluprop.runtime.simd import (
    GROUP,
    SIMD_WIDTH,
    add,
    add_byte_products,
    add_product,
    aligned_empty,
    at_most,
    bits_float,
    float_bits,
    lane_sum,
    load,
    load_sums,
    lowest_bit,
    multiply,
    prefetch,
    splat,
    store,
    store_bytes,
    subtract,
    totals,
)

# The product of the two codes' lengths, rounding included, stays inside 16 bits.
QUERY_LENGTH = 127
_POINT_LENGTH = 224
_POINT_RANGE = 63
_ZERO = 128  # a query's bytes are unsigned
MARGIN = 160  # added to each dot product: about two standard deviations of its rounding error
_TOLERANCE = 0.1  # an estimate will do if the margin is at most this share of it
_QUERIES = 4


class Tiles(NamedTuple):
    """Cell ``c`` is tiles ``first[c]`` to ``first[c + 1]``. Unused lanes have the square NaN."""

    vectors: np.ndarray  # float32 rows of whole SIMD vectors, which the ids refer to
    penalties: np.ndarray  # added to each row's squared distances; empty if there are none
    centres: np.ndarray  # (cells, width)
    first: np.ndarray
    codes: np.ndarray  # int8 (tiles, width / GROUP, SIMD_WIDTH, GROUP)
    ids: np.ndarray  # (tiles, SIMD_WIDTH), as are the rest
    squares: np.ndarray  # squared distances from the centre, with the penalties
    steps: np.ndarray  # what 1 in a code stands for
    offsets: np.ndarray  # where a dot product starts: the margin, less what _ZERO and the dither add
    dither: np.ndarray  # (2, width): added to queries and to points before rounding down


class Cells(NamedTuple):
    """Groups of rows, each with its mean and its mean squared distance from that."""

    members: np.ndarray  # cell after cell
    sizes: np.ndarray
    centres: np.ndarray
    variances: np.ndarray


def make_cells(vectors: np.ndarray, members: np.ndarray, sizes: np.ndarray, workers: Workers) -> Cells:
    cells = Cells(
        members, sizes, aligned_empty((len(sizes), vectors.shape[1]), f32), np.empty(len(sizes), f32)
    )
    workers.share_rows(_measure, len(sizes), 64, vectors, np.cumsum(sizes), cells)
    return cells


@subroutine
def squared_distance(left: np.ndarray, i: int, right: np.ndarray, j: int) -> float:
    width, total = left.shape[1], splat(0.0)
    for t in range(0, width, SIMD_WIDTH):
        gap = subtract(load(left, i * width + t), load(right, j * width + t))
        total = add_product(total, gap, gap)
    return lane_sum(total)


@kernel(_nrt=False)
def _measure(start: int, stop: int, vectors: np.ndarray, ends: np.ndarray, cells: Cells) -> None:
    width = vectors.shape[1]
    for cell in range(start, stop):
        first, share, variance = ends[cell] - cells.sizes[cell], f32(1 / cells.sizes[cell]), f32(0)
        for t in range(0, width, SIMD_WIDTH):
            store(cells.centres, cell * width + t, splat(0.0))
        for m in range(first, ends[cell]):
            for t in range(0, width, SIMD_WIDTH):
                row = load(vectors, cells.members[m] * width + t)
                so_far = load(cells.centres, cell * width + t)
                store(cells.centres, cell * width + t, add_product(so_far, row, splat(share)))
        for m in range(first, ends[cell]):
            variance += share * squared_distance(vectors, cells.members[m], cells.centres, cell)
        cells.variances[cell] = variance


def make_tiles(vectors: np.ndarray, cells: Cells, penalties: np.ndarray | None, workers: Workers) -> Tiles:
    members, sizes = cells.members, cells.sizes
    first = np.concatenate([[0], np.cumsum(-(-sizes // SIMD_WIDTH))])
    shape, width = (first[-1], SIMD_WIDTH), vectors.shape[1]
    ids = np.full(shape, -1, np.int32)
    ids.reshape(-1)[
        np.arange(len(members)) + np.repeat(first[:-1] * SIMD_WIDTH - np.cumsum(sizes) + sizes, sizes)
    ] = members
    tiles = Tiles(
        vectors,
        np.empty(0, f32) if penalties is None else penalties,
        cells.centres,
        first,
        aligned_empty((first[-1], width // GROUP, SIMD_WIDTH, GROUP), np.int8),
        ids,
        np.full(shape, np.nan, f32),
        np.zeros(shape, f32),
        np.zeros(shape, np.int32),
        # Without it, equal coordinates would all round the same way and their errors would add up.
        np.random.default_rng(0).random((2, width), f32) + f32([[_ZERO], [0]]),
    )

    def encode(start: int, stop: int) -> None:
        code = np.empty(width, np.int8)
        _encode(start, stop, tiles, sizes, code, code.view(np.int32), tiles.codes.view(np.int32).reshape(-1))

    workers.share_rows(encode, len(sizes), 64)
    return tiles


@subroutine
def _penalty(tiles: Tiles, row: int) -> float:
    return tiles.penalties[row] if len(tiles.penalties) else f32(0)


@kernel(_nrt=False, fastmath=REORDER_SUMS)
def _encode(
    start: int,
    stop: int,
    tiles: Tiles,
    sizes: np.ndarray,
    code: np.ndarray,
    code_groups: np.ndarray,
    all_groups: np.ndarray,
) -> None:
    vectors, centres, width, groups = tiles.vectors, tiles.centres, len(code), len(code_groups)
    for cell in range(start, stop):
        for m in range(sizes[cell]):
            tile, slot = tiles.first[cell] + m // SIMD_WIDTH, m % SIMD_WIDTH
            row, square, largest = tiles.ids[tile, slot], f32(0), np.int32(0)
            for t in range(width):
                gap = vectors[row, t] - centres[cell, t]
                square += gap * gap
                bits = np.int32(float_bits(gap) & 0x7FFFFFFF)  # integers' maximum vectorises
                largest = bits if bits > largest else largest
            step = f32(bits_float(largest) / _POINT_RANGE + 1e-30)
            step = step if step > np.sqrt(square) / _POINT_LENGTH else f32(np.sqrt(square) / _POINT_LENGTH)
            total = f32(0)
            for t in range(width):
                value = np.floor((vectors[row, t] - centres[cell, t]) * (f32(1) / step) + tiles.dither[1, t])
                code[t] = np.int32(value)
                total += value * (tiles.dither[0, t] - f32(0.5))
            for group in range(groups):
                all_groups[(tile * groups + group) * SIMD_WIDTH + slot] = code_groups[group]
            tiles.squares[tile, slot], tiles.steps[tile, slot] = square + _penalty(tiles, row), step
            tiles.offsets[tile, slot] = (MARGIN - np.int64(total)) & 0xFFFF


def scan_cells(queries: np.ndarray, probes: np.ndarray, tiles: Tiles, pools: Pools) -> None:
    """Offer to the pool of query ``q`` the points in the cells ``probes[q]``, of which -1 is none."""
    ends, visitors = np.zeros(len(tiles.first), np.int32), np.zeros(probes.size + 2 * _QUERIES, np.int32)
    most_tiles = _list_visitors(np.ascontiguousarray(probes), tiles.first, ends, visitors)
    codes = np.empty((_QUERIES, queries.shape[1]), np.uint8)
    products = np.empty(most_tiles * _QUERIES * SIMD_WIDTH, f32)
    _scan(queries, ends, visitors, tiles, pools, codes, np.empty(_QUERIES, f32), products)


@kernel(_nrt=False)
def _list_visitors(probes: np.ndarray, first: np.ndarray, ends: np.ndarray, visitors: np.ndarray) -> int:
    """Sort the queries by the cells that they probe. Returns the most tiles in a cell."""
    for q in range(len(probes)):
        for p in range(probes.shape[1]):
            if probes[q, p] >= 0:
                ends[probes[q, p] + 1] += 1
    most = 0
    for cell in range(len(ends) - 1):
        ends[cell + 1] += ends[cell]
        most = first[cell + 1] - first[cell] if first[cell + 1] - first[cell] > most else most
    for q in range(len(probes)):
        for p in range(probes.shape[1]):
            if probes[q, p] >= 0:
                visitors[ends[probes[q, p]]] = q
                ends[probes[q, p]] += 1
    return most


@subroutine
def encode_query(
    queries: np.ndarray, query: int, square: float, tiles: Tiles, cell: int, codes: np.ndarray, place: int
) -> None:
    """Store in ``codes[place]`` a query's gap from a cell's centre, whose squared length is ``square``."""
    width, scale = queries.shape[1], splat(f32(QUERY_LENGTH) / np.sqrt(square + f32(1e-30)))
    for t in range(0, width, SIMD_WIDTH):
        gap = subtract(load(queries, query * width + t), load(tiles.centres, cell * width + t))
        store_bytes(codes, place * width + t, add_product(load(tiles.dither, t), gap, scale))


@subroutine
def _multiply(codes: np.ndarray, tiles: Tiles, first: int, last: int, products: np.ndarray) -> None:
    """The four queries' codes times each point, tile after tile."""
    width = codes.shape[1]
    for tile in range(first, last):
        a = b = c = d = load_sums(tiles.offsets, tile * SIMD_WIDTH)
        for t in range(0, width, GROUP):
            at = (tile * width + t) * SIMD_WIDTH
            a = add_byte_products(a, tiles.codes, at, codes, t)
            b = add_byte_products(b, tiles.codes, at, codes, width + t)
            c = add_byte_products(c, tiles.codes, at, codes, 2 * width + t)
            d = add_byte_products(d, tiles.codes, at, codes, 3 * width + t)
        steps, at = load(tiles.steps, tile * SIMD_WIDTH), (tile - first) * _QUERIES * SIMD_WIDTH
        store(products, at, multiply(totals(a), steps))
        store(products, at + SIMD_WIDTH, multiply(totals(b), steps))
        store(products, at + 2 * SIMD_WIDTH, multiply(totals(c), steps))
        store(products, at + 3 * SIMD_WIDTH, multiply(totals(d), steps))


@subroutine
def _collect(
    queries: np.ndarray,
    query: int,
    square: float,
    q: int,
    tiles: Tiles,
    first: int,
    last: int,
    products: np.ndarray,
    pools: Pools,
) -> None:
    """Pool the points that may be within the limit of ``query``, which is the ``q``-th of the four."""
    room = pools.keys.shape[1]
    factor = np.sqrt(square) * f32(2 / QUERY_LENGTH)
    limit = splat(pools.limits[query] - square)
    for tile in range(first, last):
        at = ((tile - first) * _QUERIES + q) * SIMD_WIDTH
        bounds = add_product(load(tiles.squares, tile * SIMD_WIDTH), load(products, at), splat(-factor))
        hits = at_most(bounds, limit)
        if not hits:
            continue
        margins = multiply(load(tiles.steps, tile * SIMD_WIDTH), splat(MARGIN * factor))
        estimates = add(add(bounds, splat(square)), margins)
        store(products, at, estimates)
        rough = hits & ~at_most(margins, multiply(estimates, splat(_TOLERANCE)))
        while rough:
            slot = lowest_bit(rough)
            rough &= rough - 1
            point = np.int64(tiles.ids[tile, slot])
            distance = squared_distance(queries, query, tiles.vectors, point)
            products[at + slot] = distance + _penalty(tiles, point)
        used = np.uint64(pools.counts[query])
        while hits:
            slot = np.uint64(lowest_bit(hits))
            hits &= hits - 1
            key = make_key(products[np.uint64(at) + slot], np.int64(tiles.ids[tile, slot]))
            pools.keys[query, used] = key
            used += np.uint64(1)
        pools.counts[query] = used
        if used + SIMD_WIDTH > room:
            thin(pools, query)
            limit = splat(pools.limits[query] - square)


@kernel(_nrt=False)
def _scan(
    queries: np.ndarray,
    ends: np.ndarray,
    visitors: np.ndarray,
    tiles: Tiles,
    pools: Pools,
    codes: np.ndarray,
    squares: np.ndarray,
    products: np.ndarray,
) -> None:
    width, room, start = queries.shape[1], pools.keys.shape[1], 0
    for cell in range(len(ends) - 1):
        first, last = tiles.first[cell], tiles.first[cell + 1]
        for v in range(start, ends[cell], _QUERIES):
            count = _QUERIES if v + _QUERIES <= ends[cell] else ends[cell] - v
            for q in range(count):
                squares[q] = squared_distance(queries, np.int64(visitors[v + q]), tiles.centres, cell)
            for q in range(count):
                query, coming = np.int64(visitors[v + q]), np.int64(visitors[v + q + _QUERIES])
                prefetch(pools.keys, coming * room + pools.counts[coming])
                for t in range(0, width, SIMD_WIDTH):
                    prefetch(queries, coming * width + t)
                encode_query(queries, query, squares[q], tiles, cell, codes, q)

            _multiply(codes, tiles, first, last, products)
            for q in range(count):
                _collect(
                    queries, np.int64(visitors[v + q]), squares[q], q, tiles, first, last, products, pools
                )
        start = ends[cell]
