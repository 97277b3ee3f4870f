"""Improving neighbour lists with neighbours of neighbours."""

import numpy as np

from cluprop.neighbors.metrics import Points, score
from cluprop.neighbors.shortlist import Lists, make_key, offer, pack, unpack
from cluprop.runtime import Workers, kernel

_FORWARD = 12
_LINKS = 20
_SEEN_SLOTS = 4096


def refine(points: Points, lists: Lists, order: np.ndarray, workers: Workers) -> None:
    """One round, in place. Rows read only a snapshot of each other's lists."""
    indices, scores = lists
    k = indices.shape[1]
    links = np.full((points.n, _LINKS), -1, np.int32)
    links[:, : min(k, _FORWARD)] = indices[:, :_FORWARD]
    _add_reverse_links(links, min(k, _FORWARD), np.full(points.n, min(k, _FORWARD), np.int8), order)

    def improve(start: int, stop: int) -> None:
        ids = order[start:stop]
        keys = pack(indices[ids], scores[ids])
        _explore(points, ids, links, k, np.full(_SEEN_SLOTS, -1, np.int64), keys)
        indices[ids], scores[ids] = unpack(keys[:, :k])

    workers.over_rows(improve, points.n, 2048, progress="refining")


@kernel(_nrt=False)
def _add_reverse_links(links: np.ndarray, forward: int, used: np.ndarray, order: np.ndarray) -> None:
    for rank in range(forward):
        for i in order:
            j = links[i, rank]
            if j < 0 or used[j] == _LINKS:
                continue
            mutual = False
            for slot in range(forward):
                mutual |= links[j, slot] == i
            if not mutual:
                links[j, used[j]] = i
                used[j] += 1


@kernel(_nrt=False)
def _explore(
    points: Points, ids: np.ndarray, links: np.ndarray, k: int, seen: np.ndarray, keys: np.ndarray
) -> None:
    for r in range(len(ids)):
        i = ids[r]
        for slot in range(k):
            j = keys[r, slot] & 0xFFFFFFFF
            seen[j % _SEEN_SLOTS] = r << 32 | j
        for first in range(-1, _LINKS):
            via = i if first < 0 else np.int64(links[i, first])
            for second in range(_LINKS if via >= 0 else 0):
                j = np.int64(links[via, second])
                if j < 0 or j == i or seen[j % _SEEN_SLOTS] == r << 32 | j:
                    continue
                seen[j % _SEEN_SLOTS] = r << 32 | j
                key = make_key(score(points, i, points, j), j)
                if key < keys[r, k - 1]:
                    listed = False  # the table of seen rows forgets on a collision
                    for slot in range(k):
                        listed |= keys[r, slot] == key
                    if not listed:
                        offer(keys, r, key)
