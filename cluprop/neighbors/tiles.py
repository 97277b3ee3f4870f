"""Squared distances from queries to cells of points, 16 points and 4 queries at a time."""

from typing import Any, NamedTuple

import numpy as np

from cluprop.neighbors.shortlist import key_distance, make_key, offer
from cluprop.runtime import Workers, kernel, subroutine
from cluprop.simd import LANES, add_squared_gap, at_most, lane, load, lowest_bit, splat


class Tiles(NamedTuple):
    """Cell ``c`` is tiles ``first[c]`` to ``first[c + 1]``. Unused lanes hold NaN."""

    values: np.ndarray  # (tiles, dimensions, LANES)
    ids: np.ndarray  # (tiles, LANES)
    first: np.ndarray


def make_tiles(vectors: np.ndarray, members: np.ndarray, sizes: np.ndarray, workers: Workers) -> Tiles:
    """Lay out cells of the given ``sizes``, whose ``members`` (rows of ``vectors``) follow one another."""
    first = np.concatenate([[0], np.cumsum(-(-sizes // LANES))])
    ids = np.full((first[-1], LANES), -1, np.int32)
    ids.reshape(-1)[
        np.arange(len(members)) + np.repeat(first[:-1] * LANES - np.cumsum(sizes) + sizes, sizes)
    ] = members
    count = first[-1] * vectors.shape[1] * LANES
    memory = np.empty(count + LANES, np.float32)
    aligned = memory[-memory.ctypes.data % 64 // 4 :][:count]  # a load must not straddle two cache lines
    tiles = Tiles(aligned.reshape(first[-1], -1, LANES), ids, first)
    workers.over_rows(_fill, len(ids), 1024, vectors, tiles)
    return tiles


@kernel(_nrt=False)
def _fill(start: int, stop: int, vectors: np.ndarray, tiles: Tiles) -> None:
    for tile in range(start, stop):
        for slot in range(LANES):
            row = tiles.ids[tile, slot]
            for t in range(vectors.shape[1]):
                tiles.values[tile, t, slot] = vectors[row, t] if row >= 0 else np.nan


@subroutine
def tile_distances(values: np.ndarray, tile: int, queries: np.ndarray, a: int, b: int, c: int, d: int) -> Any:
    """Squared distances from one tile to four rows of ``queries``."""
    width = queries.shape[1]
    to_a = to_b = to_c = to_d = splat(0.0)
    for t in range(width):
        column = load(values, (tile * width + t) * LANES)
        to_a = add_squared_gap(to_a, column, queries, a * width + t)
        to_b = add_squared_gap(to_b, column, queries, b * width + t)
        to_c = add_squared_gap(to_c, column, queries, c * width + t)
        to_d = add_squared_gap(to_d, column, queries, d * width + t)
    return to_a, to_b, to_c, to_d


@subroutine
def _collect(distances: Any, ids: np.ndarray, tile: int, keys: np.ndarray, query: int, length: int) -> None:
    hits = at_most(distances, splat(key_distance(keys[query, length - 1])))
    while hits:
        slot = lowest_bit(hits)
        hits &= hits - 1
        offer(keys, query, make_key(lane(distances, slot), np.int64(ids[tile, slot])))


@kernel
def scan_cells(queries: np.ndarray, probes: np.ndarray, tiles: Tiles, length: int, keys: np.ndarray) -> None:
    """Keep in ``keys[q]`` the ``length`` nearest points in the cells ``probes[q]``, of which -1 is none."""
    cells = len(tiles.first) - 1
    ends = np.empty(cells + 1, np.int32)
    for cell in range(cells + 1):
        ends[cell] = 0
    for q in range(len(probes)):
        for p in range(probes.shape[1]):
            if probes[q, p] >= 0:
                ends[probes[q, p] + 1] += 1
    for cell in range(cells):
        ends[cell + 1] += ends[cell]
    visitors = np.empty(ends[cells], np.int32)
    for q in range(len(probes)):
        for p in range(probes.shape[1]):
            if probes[q, p] >= 0:
                visitors[ends[probes[q, p]]] = q
                ends[probes[q, p]] += 1
    start = 0
    for cell in range(cells):
        stop = ends[cell]
        for v in range(start, stop, 4):
            a = np.int64(visitors[v])
            b = np.int64(visitors[v + 1]) if v + 1 < stop else a
            c = np.int64(visitors[v + 2]) if v + 2 < stop else a
            d = np.int64(visitors[v + 3]) if v + 3 < stop else a
            for tile in range(tiles.first[cell], tiles.first[cell + 1]):
                to_a, to_b, to_c, to_d = tile_distances(tiles.values, tile, queries, a, b, c, d)
                _collect(to_a, tiles.ids, tile, keys, a, length)
                if b != a:
                    _collect(to_b, tiles.ids, tile, keys, b, length)
                if c != a:
                    _collect(to_c, tiles.ids, tile, keys, c, length)
                if d != a:
                    _collect(to_d, tiles.ids, tile, keys, d, length)
        start = stop
