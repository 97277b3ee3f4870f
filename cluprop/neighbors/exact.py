"""Exact neighbours of dense rows, in bounded memory.

Float32 products of two blocks bound every score from below. Only pairs that could enter a list are measured
directly, so rounding in the products never changes the result. A long search first gets a limit on each list
from the approximate one, and then multiplies projected rows if that is less work.
"""

import threading
from typing import Any

import numpy as np

from cluprop.neighbors.bounds import Bounds, cheapest_bounds
from cluprop.neighbors.fast import FastSearch
from cluprop.neighbors.metrics import Points, f32, score
from cluprop.neighbors.shortlist import Lists, cap, key_distance, make_key, new_shortlists, offer, unpack
from cluprop.neighbors.sketch import SET_UP_PAIRS
from cluprop.runtime import Workers, kernel, serial_blas, spans
from cluprop.runtime.simd import SIMD_WIDTH, at_most, load, lowest_bit, splat, subtract

_TREE_DIMENSIONS = 8
# From so many queries and so many products of coordinates, a first, approximate search pays.
_MANY_QUERIES = 1024
_LONG_SEARCH = 1e11

Span = tuple[int, int]


def suits_tree(points: Points) -> bool:
    return points.dimensions <= _TREE_DIMENSIONS and points.facts.norm > 0


def make_tree(points: Points) -> Any:
    from scipy.spatial import KDTree

    return KDTree(points.dense(), balanced_tree=False)


def exact_scores(
    points: Points, queries: Points, k: int, workers: Workers, span: Span | None = None, tree: Any = None
) -> Lists:
    """Lists for the ``span`` of ``queries``. If those are the points, each list leaves its own point out."""
    span = span or (0, queries.n)
    keys = new_shortlists(span[1] - span[0], k)
    with serial_blas():
        if suits_tree(points):
            _search_tree(tree or make_tree(points), points, queries, span, k, keys, workers)
        else:
            _search_blocks(points, queries, span, k, keys, workers)
    return unpack(keys[:, :k])


def _search_tree(
    tree: Any, points: Points, queries: Points, span: Span, k: int, keys: np.ndarray, workers: Workers
) -> None:
    # Visiting points in the tree's order keeps its nodes in the cache.
    order = tree.indices.astype(np.int64) if queries is points else np.arange(queries.n)
    order = order[(order >= span[0]) & (order < span[1])]

    def search(start: int, stop: int) -> None:
        ids = order[start:stop]
        found = tree.query(queries.take(ids).dense(), range(1, k + 2), p=points.facts.norm)[1]
        scored = points.scored(queries, ids, np.where(found < points.n, found, -1).astype(np.int32))
        keys[ids - span[0], :k] = np.sort(scored, axis=1)[:, :k]

    workers.over_rows(search, len(order), 4096, progress="neighbours")


def _limits(points: Points, queries: Points, span: Span, k: int, workers: Workers) -> np.ndarray:
    """For each query, a score that its k-th neighbour does not pass."""
    if queries is points and span == (0, points.n):
        scores = FastSearch(points, k, None, 0, workers).own_lists(workers)[1]
    else:
        search = FastSearch(points, k + (queries is points), None, 0, workers)
        scores = search.query_lists(queries.take(slice(*span)), workers)[1]
    return scores[:, -1] * f32(1.001) + f32(1e-12)  # another kernel may round the same score otherwise


def _search_blocks(
    points: Points, queries: Points, span: Span, k: int, keys: np.ndarray, workers: Workers
) -> None:
    least_pairs = max(_LONG_SEARCH / points.dimensions, 2 * SET_UP_PAIRS)
    long = len(keys) >= _MANY_QUERIES and len(keys) * points.n >= least_pairs
    if long and points.facts.bound and 32 * k <= points.n:
        limits = _limits(points, queries, span, k, workers)
        cap(keys, limits)
        bounds = cheapest_bounds(points, queries, np.arange(*span), limits, workers)
    else:
        bounds = Bounds(points, queries)
    size = 256 if not bounds.width else 1536 if bounds.width > 256 and points.n > 8192 else 512
    mirrored = queries is points and span == (0, points.n)
    row_blocks, column_blocks = spans(span[1], size, span[0]), spans(points.n, size)
    locks = {start: threading.Lock() for start, _ in row_blocks}

    def compare(rows: Span, columns: Span) -> None:
        padded = np.arange(
            columns[0], columns[1] + (columns[0] - columns[1]) % SIMD_WIDTH
        )  # to whole vectors
        left, row_halves = bounds.of_queries(np.arange(*rows))
        right, column_halves = bounds.of_points(np.minimum(padded, points.n - 1))
        tile = (left @ right.T, row_halves, column_halves, f32(1 / (2 * bounds.factor or 1)))
        both = mirrored and rows != columns
        row_keys = keys[rows[0] - span[0] : rows[1] - span[0]]
        column_keys = keys[slice(*columns)] if both else keys[:0]
        with locks[rows[0]], locks[columns[0]] if both else threading.Lock():
            _scan(queries, *rows, points, *columns, *tile, k, row_keys, column_keys, queries is points)

    # Going by diagonals starts with each block's own rows, and keeps threads off each other's locks.
    count = len(column_blocks)
    for shifts in workers.track(iter(spans(count, max(1, 256 // len(row_blocks)))), "neighbours"):
        pairs = [
            (rows, column_blocks[(index + shift) % count])
            for shift in range(*shifts)
            for index, rows in enumerate(row_blocks)
            if not mirrored or index + shift < count
        ]
        workers.map(lambda pair: compare(*pair), pairs)


@kernel
def _scan(
    queries: Points,
    row_start: int,
    row_stop: int,
    points: Points,
    column_start: int,
    column_stop: int,
    products: np.ndarray,
    row_halves: np.ndarray,
    column_halves: np.ndarray,
    to_bound: float,
    k: int,
    row_keys: np.ndarray,
    column_keys: np.ndarray,
    skip_self: bool,
) -> None:
    """Offer one block of pairs to the rows' lists, and to the columns' if there are any."""
    width = products.shape[1]
    column_limits = np.empty(width, f32)
    for c in range(width):
        column_limits[c] = key_distance(column_keys[c, k - 1]) * to_bound if c < len(column_keys) else -np.inf
    for r in range(row_stop - row_start):
        i = row_start + r
        row_limit = splat(key_distance(row_keys[r, k - 1]) * to_bound)
        for first in range(0, width, SIMD_WIDTH):
            shared = subtract(load(products, r * width + first), splat(row_halves[r]))
            bound = subtract(load(column_halves, first), shared)
            hits = at_most(bound, row_limit) | at_most(bound, load(column_limits, first))
            while hits:
                c = first + lowest_bit(hits)
                hits &= hits - 1
                j = column_start + c
                if j >= column_stop or (skip_self and i == j):
                    continue
                value = score(queries, i, points, j)
                if value <= key_distance(row_keys[r, k - 1]):
                    offer(row_keys, r, make_key(value, j))
                    row_limit = splat(key_distance(row_keys[r, k - 1]) * to_bound)
                if len(column_keys) and value <= key_distance(column_keys[c, k - 1]):
                    offer(column_keys, c, make_key(value, i))
                    column_limits[c] = key_distance(column_keys[c, k - 1]) * to_bound
