"""The exact walk behind OPTICS and HDBSCAN: always step to the point that is cheapest to reach.

Reaching q from a visited p costs max(core[p], d(p, q), floor[q]). With no floor that is OPTICS; with the
core distances as floor it is Prim's algorithm on mutual reachability.

A visited point first offers only its listed neighbours. Its other offers cost at least as much as its last
listed one, so they are put off until the walk gets that dear, and then made for all waiting points by matrix
products. No pair is measured twice, and the result is that of making every offer at once.
"""

from typing import NamedTuple

import numpy as np

from baselines.common.space import TILE, Space
from cluprop.stages import runtime

STALE_SHARE = 0.1  # of visited rows, at which the copy of the unvisited ones is renewed


class Walk(NamedTuple):
    ordering: np.ndarray
    reachability: np.ndarray
    predecessor: np.ndarray
    position: np.ndarray  # in the ordering; -1 until visited


def list_length(min_samples: int) -> int:
    """Long enough that most steps of the walk are listed."""
    return max(64, min_samples + 1)


@runtime.subroutine
def _offer(walk: Walk, source: int, target: int, cost: float, max_eps: float) -> bool:
    """Of equal offers, that of the point visited first stands."""
    known = walk.reachability[target]
    if cost > known or cost > max_eps or cost == np.inf:
        return False
    if cost == known and walk.position[walk.predecessor[target]] < walk.position[source]:
        return False
    walk.reachability[target], walk.predecessor[target] = cost, source
    return True


@runtime.subroutine
def _play(winners: np.ndarray, node: int, reachability: np.ndarray) -> None:
    """One match of a tournament tree over the unvisited points; ties go to the lower index."""
    left, right = winners[2 * node], winners[2 * node + 1]
    winners[node] = right if left < 0 or (right >= 0 and reachability[right] < reachability[left]) else left


@runtime.subroutine
def _replay(winners: np.ndarray, point: int, reachability: np.ndarray) -> None:
    node = (len(winners) // 2 + point) // 2
    while node:
        _play(winners, node, reachability)
        node //= 2


@runtime.kernel
def _advance(
    walk: Walk,
    visited: int,
    winners: np.ndarray,
    indices: np.ndarray,
    distances: np.ndarray,
    core: np.ndarray,
    floor: np.ndarray,
    max_eps: float,
) -> int:
    """Walk until an offer that was put off might win. Returns the number of visited points."""
    leaves = len(winners) // 2
    for node in range(leaves - 1, 0, -1):
        _play(winners, node, walk.reachability)
    cheapest_put_off = np.inf
    while visited < len(core):
        point = winners[1]
        if cheapest_put_off < np.inf and walk.reachability[point] >= cheapest_put_off:
            break
        walk.ordering[visited], walk.position[point] = point, visited
        visited += 1
        winners[leaves + point] = -1
        _replay(winners, point, walk.reachability)
        for slot in range(indices.shape[1]):
            other = np.int64(indices[point, slot])
            cost = max(core[point], distances[point, slot], floor[other])
            if walk.position[other] < 0 and _offer(walk, point, other, cost, max_eps):
                _replay(winners, other, walk.reachability)
        if distances[point, -1] <= max_eps:
            cheapest_put_off = min(cheapest_put_off, distances[point, -1])
    return visited


@runtime.kernel
def _offer_tile(
    walk: Walk,
    targets: np.ndarray,
    sources: np.ndarray,
    tile: np.ndarray,
    ends: np.ndarray,
    floor: np.ndarray,
    max_eps: float,
) -> None:
    """``ends`` holds each source's last listed distance: what is nearer has been offered, or is rounding."""
    for row, target in enumerate(targets):
        if walk.position[target] >= 0:
            continue
        best, cheapest = 0, np.inf
        for column in range(len(sources)):
            cost = max(ends[column], tile[row, column], floor[target])
            if cost < cheapest:
                best, cheapest = column, cost
        _offer(walk, sources[best], target, cheapest, max_eps)


def cheapest_walk(
    space: Space,
    indices: np.ndarray,
    distances: np.ndarray,
    core: np.ndarray,
    floor: np.ndarray,
    max_eps: float = np.inf,
) -> Walk:
    """``core`` must be a column of ``distances``, or zero. Steps dearer than ``max_eps`` are not taken."""
    n = space.n
    walk = Walk(np.zeros(n, np.int64), np.full(n, np.inf), np.full(n, -1), np.full(n, -1))
    leaves = 1 << (n - 1).bit_length()
    winners = np.full(2 * leaves, -1)
    winners[leaves : leaves + n] = np.arange(n)
    core, floor, max_eps = core.astype(np.float32), floor.astype(np.float32), float(max_eps)

    def offer_all(sources: np.ndarray, targets: np.ndarray, target_rows: np.ndarray) -> None:
        source_rows, ends = space.rows(sources), distances[sources, -1]

        def offer(start: int, stop: int) -> None:
            tile = space.between(target_rows[start:stop], source_rows)
            _offer_tile(walk, targets[start:stop], sources, tile, ends, floor, max_eps)

        space.over_rows(offer, len(targets), step=2 * TILE)

    settled, targets, target_rows = 0, np.arange(n), space.rows(slice(None))
    while (visited := _advance(walk, settled, winners, indices, distances, core, floor, max_eps)) < n:
        if n - visited < (1 - STALE_SHARE) * len(targets):
            targets = np.flatnonzero(walk.position < 0)
            target_rows = space.rows(targets)
        for start, stop in runtime.spans(visited, TILE, settled):
            offer_all(walk.ordering[start:stop], targets, target_rows)
        settled = visited
    return walk
