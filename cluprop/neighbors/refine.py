"""Improving neighbour lists with neighbours of neighbours."""

import numpy as np

from cluprop.neighbors.metrics import Points, prefetch_point, score
from cluprop.neighbors.shortlist import Lists, make_key, offer, pack, unpack
from cluprop.runtime import STEP_NODES, Workers, kernel, spans
from cluprop.simd import prefetch

_FORWARD = 12
_LINKS = 20
_SEEN_SLOTS = 4096


class Refinement:
    """One round. Rows read only a snapshot of each other's lists."""

    def __init__(self, points: Points, lists: Lists, order: np.ndarray) -> None:
        self._points, self._lists, self._order = points, lists, order
        forward = min(lists[0].shape[1], _FORWARD)
        self._links = np.full((points.n, _LINKS), -1, np.int32)
        self._links[:, :forward] = lists[0][:, :forward]
        used = np.full(points.n, forward, np.int8)
        for rank in range(forward):
            for start, stop in spans(points.n, STEP_NODES):
                _add_reverse_links(self._links, forward, rank, used, order[start:stop])

    def improved(self, ids: np.ndarray) -> Lists:
        indices, scores = self._lists
        k, keys = indices.shape[1], pack(indices[ids], scores[ids])
        scratch = np.full(_SEEN_SLOTS, -1, np.int64), np.empty((_LINKS + 1) * _LINKS + 1, np.int64)
        _explore(self._points, ids, self._links, k, *scratch, keys)
        return unpack(keys[:, :k])

    def apply(self, workers: Workers) -> None:
        def improve(start: int, stop: int) -> None:
            ids = self._order[start:stop]
            self._lists[0][ids], self._lists[1][ids] = self.improved(ids)

        workers.over_rows(improve, self._points.n, 1024, progress="refining")


@kernel(_nrt=False)
def _add_reverse_links(links: np.ndarray, forward: int, rank: int, used: np.ndarray, ids: np.ndarray) -> None:
    for i in ids:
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
    points: Points,
    ids: np.ndarray,
    links: np.ndarray,
    k: int,
    seen: np.ndarray,
    fresh: np.ndarray,
    keys: np.ndarray,
) -> None:
    for r in range(len(ids)):
        i, count = ids[r], 0
        for slot in range(k):
            j = keys[r, slot] & 0xFFFFFFFF
            seen[j & _SEEN_SLOTS - 1] = r << 32 | j
        for first in range(_LINKS):
            prefetch(links, links[i, first] * _LINKS)
        for first in range(-1, _LINKS):
            via = i if first < 0 else np.int64(links[i, first])
            for second in range(_LINKS if via >= 0 else 0):
                j = np.int64(links[via, second])
                fresh[count] = j
                count += (j >= 0) & (j != i) & (seen[j & _SEEN_SLOTS - 1] != r << 32 | j)
                seen[j & _SEEN_SLOTS - 1] = r << 32 | j
                prefetch(points.rows, j)
                prefetch(points.scale, j)
        for c in range(count):
            if c + 4 < count:
                prefetch_point(points, fresh[c + 4])
            key = make_key(score(points, i, points, fresh[c]), fresh[c])
            if key < keys[r, k - 1]:
                listed = False  # the table of seen rows forgets on a collision
                for slot in range(k):
                    listed |= keys[r, slot] & 0xFFFFFFFF == fresh[c]
                if not listed:
                    offer(keys, r, key)
