"""Improving neighbour lists with reverse neighbours, and with neighbours of neighbours."""

import numpy as np

from cluprop.neighbors.calibration import RecallSample
from cluprop.neighbors.finder import Coverage, Rows, improved
from cluprop.neighbors.shortlist import Lists, make_key
from cluprop.runtime import STEP_NODES, Workers, kernel, spans
from cluprop.runtime.simd import prefetch

_FORWARD = 12
_DEGREE = 20
_SEEN_SLOTS = 4096
_TASK_ROWS = 1024

_SAMPLING_ERROR = 0.002
_MOST_ROUNDS = 4
# What a round must gain. Its work is the candidates that a row scores, and as much as this for finding them.
_GATHERING_WORK = 40
_TRIAL_WORK = 200  # a trial is dear too, and is made only if finding all that is missing were worth so much
_LEAST_SHARE = 0.1  # of the missing neighbours
_GAIN_PER_WORK = 1e-4  # in recall, and as much again for each earlier round, unless the caller insists
_CACHED_WORDS = 2e7  # with more in all rows, work counts up to eight times: each candidate comes from memory


class Refinement:
    """Changes ``lists`` in place. Rows read only a snapshot of each other's lists."""

    def __init__(
        self,
        points: Rows,
        lists: Lists,
        order: np.ndarray,
        coverage: Coverage,
        sample: RecallSample,
        of_rows: int,
    ) -> None:
        self._words = points.words * of_rows / points.n
        self._points, self._lists, self._order = points, lists, order
        self._coverage, self._sample = coverage, sample

    def reach(self, recall: float, workers: Workers, insist: bool = False) -> bool:
        """Refine until the sample has that recall. False if a trial on it shows that no round is worth it."""
        self._add_reverse_neighbours(workers)
        allowed = 1 - recall + _SAMPLING_ERROR
        dearness = 0 if insist else np.clip(self._words / _CACHED_WORDS, 1, 8)
        for number in range(1, _MOST_ROUNDS + 1):
            price = number * dearness * _GAIN_PER_WORK
            if self._missing() <= allowed or not self._run_round(price, workers):
                break
        return self._missing() <= allowed

    def _missing(self) -> float:
        return 1 - self._sample.recall(self._lists.distances[self._sample.ids])

    def _add_reverse_neighbours(self, workers: Workers) -> None:
        """Offer each row to the rows that it lists, which takes no scoring."""
        n, k = self._lists.indices.shape

        def collect(start: int, stop: int, ids: np.ndarray) -> tuple[np.ndarray, ...]:
            places = np.empty((stop - start) * k, np.int64)
            count = _find_unreturned(ids[start:stop], *self._lists, places)
            rows, ranks = np.divmod(places[:count], k)
            return rows, self._lists.indices[rows, ranks], self._lists.distances[rows, ranks]

        for wave in spans(len(self._order), STEP_NODES):
            ids = self._order[slice(*wave)]
            found = workers.share_rows(collect, len(ids), 8 * _TASK_ROWS, ids)
            offers = [np.concatenate(arrays) for arrays in zip(*found, strict=True)]
            # Each task reads all offers, so there is only one for each thread.
            workers.over_rows(_insert, n, n // workers.threads + 1, *offers, *self._lists)

    def _run_round(self, price: float, workers: Workers) -> bool:
        """Offer rows their neighbours' neighbours, if that is worth its time. Returns whether it was.

        A row whose neighbours lie in many cells is likely to have more in cells that it did not probe. So the
        round is tried on the sample first, to find from how many cells on a row takes part. Each candidate
        that is scored must gain ``price`` in recall.
        """
        sample, missing = self._sample, self._missing()
        if missing < price * _TRIAL_WORK:
            return False
        adjacency, before = self._adjacency(workers), sample.recalls(self._lists.distances[sample.ids])
        spreads = self._spreads(sample.ids)
        included = spreads >= np.unique(spreads)[:, None]
        # Rows in cells that were probed seldom help, unless the index ranks them badly.
        for skip_probed in (True, False):
            lists, candidates = self._improved(sample.ids, adjacency, skip_probed)
            gains = included @ (sample.recalls(lists.distances) - before) / len(before)
            profits = gains - price * (included @ (_GATHERING_WORK + candidates)) / len(before)
            best = profits.argmax()
            if profits[best] >= 0 and gains[best] >= _LEAST_SHARE * missing:
                break
        else:
            return False
        least = np.unique(spreads)[best] if best else 0

        def improve(start: int, stop: int) -> None:
            ids = self._order[start:stop]
            if len(ids := ids[self._spreads(ids) >= least]):
                self._lists.indices[ids], self._lists.distances[ids] = self._improved(
                    ids, adjacency, skip_probed
                )[0]

        workers.share_rows(improve, self._points.n, 2 * _TASK_ROWS, progress="refining")
        return True

    def _spreads(self, ids: np.ndarray) -> np.ndarray:
        """In how many cells each of these rows has its neighbours."""
        cells = np.sort(self._coverage.cells[self._lists.indices[ids]].astype(np.int32), axis=1)
        return np.count_nonzero(cells[:, 1:] != cells[:, :-1], axis=1)

    def _adjacency(self, workers: Workers) -> np.ndarray:
        """Each row's nearest neighbours, and then some of the rows that list it."""
        n, forward = self._points.n, min(self._lists.indices.shape[1], _FORWARD)
        adjacency, used = np.full((n, _DEGREE), -1, np.int32), np.full(n, forward, np.int8)
        adjacency[:, :forward] = self._lists.indices[:, :forward]
        one_way = np.empty((forward, n), np.int32)
        workers.share_rows(_find_one_way, n, 8 * _TASK_ROWS, self._order, adjacency, one_way)
        for targets in one_way:
            _add_reverse_neighbors(self._order, targets, used, adjacency)
        return adjacency

    def _improved(
        self, ids: np.ndarray, adjacency: np.ndarray, skip_probed: bool
    ) -> tuple[Lists, np.ndarray]:
        """These rows' lists after a round, and how many candidates each has scored."""
        indices, scores = self._lists
        fresh, seen = np.empty((len(ids), (_DEGREE + 1) * _DEGREE + 1), np.int32), np.full(_SEEN_SLOTS, -1)
        counts = np.empty(len(ids), np.int64)
        _explore(ids, indices, adjacency, self._coverage, skip_probed, seen, fresh, counts)
        fresh = np.where(
            np.arange(counts.max() + 1) < counts[:, None], fresh[:, : counts.max() + 1], np.int32(-1)
        )
        return improved(self._points, ids, Lists(indices[ids], scores[ids]), fresh), counts


@kernel(_nrt=False)
def _find_unreturned(ids: np.ndarray, indices: np.ndarray, scores: np.ndarray, places: np.ndarray) -> int:
    """Find where row i lists j, and is nearer than j's last neighbour, but j does not list i.

    The flat positions of those entries go to ``places``, and their number is returned.
    """
    k, count = indices.shape[1], 0
    for r in range(len(ids)):
        i = ids[r]
        for rank in range(k):
            if r + 2 < len(ids):
                prefetch(indices, (ids[r + 6] if r + 6 < len(ids) else 0) * k + rank)
                prefetch(indices, indices[ids[r + 2], rank] * k)
                prefetch(scores, indices[ids[r + 2], rank] * k + k - 1)
            j = indices[i, rank]
            if j >= 0 and scores[i, rank] < scores[j, k - 1]:
                listed = False
                for slot in range(k):
                    listed |= indices[j, slot] == i
                places[count] = i * k + rank
                count += not listed
    return count


@kernel(_nrt=False)
def _insert(
    start: int,
    stop: int,
    rows: np.ndarray,
    owners: np.ndarray,
    offered: np.ndarray,
    indices: np.ndarray,
    scores: np.ndarray,
) -> None:
    """Put each of ``rows`` in its owner's list, for the owners from ``start`` to ``stop``."""
    for c in range(len(rows)):
        j, slot, key = owners[c], indices.shape[1] - 1, make_key(offered[c], rows[c])
        if np.uint64(j - start) < np.uint64(stop - start) and offered[c] < scores[j, slot]:
            while slot and key < make_key(scores[j, slot - 1], indices[j, slot - 1] & 0xFFFFFFFF):
                indices[j, slot], scores[j, slot] = indices[j, slot - 1], scores[j, slot - 1]
                slot -= 1
            indices[j, slot], scores[j, slot] = rows[c], offered[c]


@kernel(_nrt=False)
def _find_one_way(
    start: int, stop: int, order: np.ndarray, adjacency: np.ndarray, one_way: np.ndarray
) -> None:
    """For each rank and each place in ``order``, the neighbour if it does not link back, or else -1."""
    for place in range(start, stop):
        for rank in range(len(one_way)):
            j, mutual = adjacency[order[place], rank], False
            for slot in range(len(one_way)):
                mutual |= adjacency[j, slot] == order[place]
            one_way[rank, place] = -1 if mutual else j


@kernel(_nrt=False)
def _add_reverse_neighbors(
    rows: np.ndarray, targets: np.ndarray, used: np.ndarray, adjacency: np.ndarray
) -> None:
    for place in range(len(rows)):
        j = targets[place]
        if j >= 0 and used[j] < _DEGREE:
            adjacency[j, used[j]] = rows[place]
            used[j] += 1


@kernel(_nrt=False)
def _explore(
    ids: np.ndarray,
    listed: np.ndarray,
    adjacency: np.ndarray,
    coverage: Coverage,
    skip_probed: bool,
    seen: np.ndarray,
    fresh: np.ndarray,
    counts: np.ndarray,
) -> None:
    """Gather the rows within two hops that are not listed yet. ``seen`` forgets some, which does no harm."""
    for r in range(len(ids)):
        i, count = ids[r], np.uint64(0)
        for slot in range(listed.shape[1]):
            seen[listed[i, slot] & _SEEN_SLOTS - 1] = r << 32 | listed[i, slot]
        for first in range(_DEGREE if r + 1 < len(ids) else 0):
            prefetch(adjacency, adjacency[ids[r + 1], first] * _DEGREE)
            prefetch(adjacency, adjacency[ids[r + 1], first] * _DEGREE + _DEGREE - 1)
        for first in range(-1, _DEGREE):
            via = i if first < 0 else np.int64(adjacency[i, first])
            for second in range(_DEGREE if via >= 0 else 0):
                j = np.int64(adjacency[via, second])
                cell = coverage.cells[j]
                probed = skip_probed & (coverage.probed[i, cell >> 3] >> (cell & 7) & 1)
                fresh[r, count] = j
                count += np.uint64((j >= 0) & (probed == 0) & (seen[j & _SEEN_SLOTS - 1] != r << 32 | j))
                seen[j & _SEEN_SLOTS - 1] = r << 32 | j
        counts[r] = count
