"""Stage 2: from neighbour lists to a symmetric weighted graph."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from cluprop.runtime import Workers, kernel, subroutine
from cluprop.runtime.memory import require_memory
from cluprop.runtime.simd import KEY_LANES, insert_sorted, prefetch

WEIGHTS = ("unit", "rank", "local", "inverse", "distance")
_UNIT, _RANK, _LOCAL, _INVERSE, _DISTANCE = range(5)

ENTRY_BYTES = 24.0  # for each entry of the lists, while a graph is built
_TASK_ROWS = 8192
_MOST_RANGES = 256  # of rows, each of which sends edges to every other
_MASKED, _ONE_WAY = -2, -1


class _Entries(NamedTuple):
    """The lists, with all that decides the weight of an entry's edge."""

    indices: np.ndarray
    distances: np.ndarray
    ranks: np.ndarray  # as ``reverse_ranks`` gives them
    kind: int  # a place in WEIGHTS
    radii: np.ndarray
    eps: float


class Neighborhood:
    """Neighbour lists, and the graphs built from them so far. Entries of -1 or the row itself are masked.

    ``squared`` says that the distances grow as the square of a length, as those of cosine do.
    Lists ``scale`` times as long would span the steps to which the data were rounded.
    """

    def __init__(
        self,
        indices: np.ndarray,
        distances: np.ndarray,
        workers: Workers | None = None,
        squared: bool = False,
        scale: float = 1,
    ) -> None:
        self.squared, self.scale = squared, scale
        self.indices = np.require(indices, np.int32, ["C", "W", "E"])
        self.distances = np.require(distances, np.float32, ["C", "W", "E"])
        if self.indices.ndim != 2 or self.indices.shape != self.distances.shape:
            raise ValueError(
                f"indices {self.indices.shape} and distances {self.distances.shape} must be (n, k)"
            )
        if self.indices.size and self.indices.max() >= len(self.indices):
            raise ValueError(f"a list names row {self.indices.max()}, but there are {len(self.indices)} rows")
        self.workers = workers or Workers()
        self._graphs: dict[str, sparse.csr_matrix] = {}
        self._reverse_ranks: np.ndarray | None = None

    def radii(self) -> np.ndarray:
        """d_k: the distance to each row's last neighbour, or infinity if it has none."""
        n, k = self.indices.shape
        if k == 0:
            return np.full(n, np.inf, np.float32)
        radii, last = self.distances[:, -1].copy(), self.indices[:, -1].copy()
        short = np.flatnonzero((last < 0) | (last == np.arange(n, dtype=np.int32)))
        valid = (self.indices[short] >= 0) & (self.indices[short] != short[:, None])
        ranks = k - 1 - valid[:, ::-1].argmax(axis=1)
        radii[short] = np.where(valid.any(axis=1), self.distances[short, ranks], np.inf)
        return radii

    def lengths(self, rows: np.ndarray | slice = slice(None)) -> np.ndarray:
        """The distances as lengths, with 0 for an entry of -1."""
        distances = np.where(self.indices[rows] >= 0, self.distances[rows], np.float32(0))
        return np.sqrt(distances, out=distances) if self.squared else distances

    def isolated(self) -> np.ndarray:
        """A mask of the rows that list no row, and that no row lists."""
        alone = np.isinf(self.radii())
        if alone.any():
            alone[self.indices[self.reverse_ranks() != _MASKED]] = False
        return alone

    def reverse_ranks(self) -> np.ndarray:
        """For each entry, where the neighbour lists the row in turn; negative if it does not."""
        if self._reverse_ranks is None:
            ranks = np.empty(self.indices.shape, np.int16 if self.indices.shape[1] < 2**15 else np.int32)
            self.workers.share_rows(
                _find_reverse_ranks, len(ranks), _TASK_ROWS, self.indices, ranks, progress="mutual edges"
            )
            self._reverse_ranks = ranks
        return self._reverse_ranks

    def free_ranks(self) -> None:
        self._reverse_ranks = None

    def graph(self, weights: str = "unit") -> sparse.csr_matrix:
        """An edge wherever either end lists the other, with one of these float32 weights:

        unit      1
        rank      1 / rank in the list, summed over both ends
        local     exp(-d^2 / (d_k(i) d_k(j)))
        inverse   1 / (d + eps), where eps is a thousandth of the mean d_k
        distance  d; zeros stay stored
        """
        if not isinstance(weights, str) or weights not in WEIGHTS:
            raise ValueError(f"unknown weights {weights!r}: choose auto, {', '.join(WEIGHTS)}")
        if weights not in self._graphs:
            self._graphs[weights] = self._build(WEIGHTS.index(weights), self.distances)
        return self._graphs[weights]

    def graph_of(self, values: np.ndarray) -> sparse.csr_matrix:
        """The same edges, weighted by a value for each entry of the lists; of two, the smaller."""
        return self._build(_DISTANCE, np.require(values, np.float32, ["C", "W"]))

    def _build(self, kind: int, values: np.ndarray) -> sparse.csr_matrix:
        """A row of the graph is the row's own list, merged with the rows that list it one way.

        Those come from anywhere, so they arrive in two steps. The rows are cut into ranges. Each range first
        sends its one-way edges to the ranges that they point to, and then sorts what it has received.
        """
        (n, k), workers = self.indices.shape, self.workers
        require_memory(ENTRY_BYTES * n * k, f"a graph of {n:,} rows with {k} neighbours each")
        radii = self.radii() if kind in (_LOCAL, _INVERSE) else np.empty(0, np.float32)
        finite = radii[np.isfinite(radii)]
        eps = 1e-3 * finite.mean(dtype=np.float64) if finite.any() else 1.0
        entries = _Entries(self.indices, values, self.reverse_ranks(), kind, radii, eps)

        shift = (max(workers.task_size(n, _TASK_ROWS) // 2, n // _MOST_RANGES)).bit_length()
        size = 1 << shift  # of a range
        sent = np.zeros((-(-n // size),) * 2, np.int64)  # from each range to each
        own = workers.over_rows(_count_edges, n, size, self.indices, entries.ranks, shift, sent)
        # What each range's rows, and all before them, list themselves and receive.
        own_before, received_before = np.cumsum([0, *own]), np.cumsum([0, *sent.sum(axis=0)])
        cursors = received_before[:-1] + sent.cumsum(axis=0) - sent
        edges, targets = own_before[-1] + received_before[-1], np.empty(received_before[-1], np.int32)
        indptr, columns, data = (
            np.zeros(n + 1, np.int64),
            np.empty(edges, np.int32),
            np.empty(edges, np.float32),
        )

        def send(start: int, stop: int) -> None:
            places, scratch = cursors[start >> shift].copy(), np.empty(k + 1, np.uint32)
            _send(start, stop, entries, shift, places, own_before, targets, columns, data, scratch)

        def fill(start: int, stop: int) -> None:
            low, high = received_before[start >> shift :][:2]
            first = own_before[start >> shift] + low
            received = targets[low:high], *(array[first:][: high - low].copy() for array in (columns, data))
            scratch = np.zeros(stop - start, np.int64), np.empty((k // KEY_LANES + 1) * KEY_LANES, np.int64)
            _fill(start, stop, entries, first, *received, indptr, columns, data, *scratch)

        workers.claim(targets, columns, data)
        workers.over_rows(send, n, size, progress="one-way edges")
        workers.over_rows(fill, n, size, progress="graph")
        graph = sparse.csr_matrix((data, columns, indptr), shape=(n, n))
        graph.has_canonical_format = True
        return graph


@kernel(_nrt=False)
def _find_reverse_ranks(start: int, stop: int, indices: np.ndarray, ranks: np.ndarray) -> None:
    k = indices.shape[1]
    for i in range(start, stop):
        for rank in range(k):
            for slot in range(0, k + 15 if i + 1 < stop else 0, 16):
                prefetch(indices, np.int64(indices[i + 1, rank]) * k + (slot if slot < k else k - 1))
            j, found = indices[i, rank], np.int32(_MASKED)
            if j >= 0 and j != i:
                found = np.int32(k)
                for slot in range(k):  # a minimum vectorises, as a loop that stops early does not
                    place = np.int32(slot if indices[j, slot] == np.int32(i) else k)
                    found = place if place < found else found
            ranks[i, rank] = found if found < k else _ONE_WAY


@kernel(_nrt=False)
def _count_edges(
    start: int, stop: int, indices: np.ndarray, ranks: np.ndarray, shift: int, sent: np.ndarray
) -> int:
    """Count a range's one-way edges by the range that they point to. Returns the number of its entries."""
    own = 0
    for i in range(start, stop):
        for rank in range(indices.shape[1]):
            own += ranks[i, rank] != _MASKED
            if indices[i, rank] >= 0:
                sent[start >> shift, indices[i, rank] >> shift] += ranks[i, rank] == _ONE_WAY
    return own


@subroutine
def _weight(entries: _Entries, i: int, rank: int) -> float:
    indices, distances, ranks, kind, radii, eps = entries
    j, back = indices[i, rank], ranks[i, rank]
    if kind == _UNIT:
        return 1.0
    if kind == _RANK:
        return 1 / (rank + 1) + (1 / (back + 1) if back >= 0 else 0.0)
    # Precomputed distances need not be symmetric.
    own, other = distances[i, rank], distances[j if back >= 0 else i, back if back >= 0 else rank]
    distance = np.float64(other if other < own else own)
    if kind == _LOCAL:
        exponent = distance * distance / (np.float64(radii[i]) * radii[j] + 1e-300)
        return np.exp(-exponent if exponent < 20 else -20.0)  # no edge vanishes
    return distance if kind == _DISTANCE else 1 / (distance + eps)


@kernel(_nrt=False)
def _send(
    start: int,
    stop: int,
    entries: _Entries,
    shift: int,
    places: np.ndarray,
    own_before: np.ndarray,
    targets: np.ndarray,
    columns: np.ndarray,
    data: np.ndarray,
    one_way: np.ndarray,
) -> None:
    """Park each one-way edge in ``columns`` and ``data``, at the front of the part of its target's range."""
    for i in range(start, stop):
        count = np.uint64(0)
        for rank in range(entries.indices.shape[1]):
            one_way[count] = rank
            count += np.uint64(entries.ranks[i, rank] == _ONE_WAY)
        for slot in range(count):
            j = entries.indices[i, one_way[slot]]
            to = np.uint64(j >> shift)
            at = np.uint64(places[to] + own_before[to])
            targets[np.uint64(places[to])] = j
            columns[at], data[at] = i, _weight(entries, i, np.int64(one_way[slot]))
            places[to] += 1


@kernel(_nrt=False)
def _fill(
    start: int,
    stop: int,
    entries: _Entries,
    first: int,
    targets: np.ndarray,
    sources: np.ndarray,
    weights: np.ndarray,
    indptr: np.ndarray,
    columns: np.ndarray,
    data: np.ndarray,
    cursors: np.ndarray,
    keys: np.ndarray,
) -> None:
    """Put the received edges at the end of each row, then sort its own list and merge the two in place."""
    indices, ranks, k, end = entries.indices, entries.ranks, entries.indices.shape[1], first
    for e in range(len(targets)):
        cursors[np.uint64(targets[e] - start)] += 1
    for i in range(start, stop):
        for rank in range(k):
            end += ranks[i, rank] != _MASKED
        cursors[i - start], end = end, end + cursors[i - start]
        indptr[i + 1] = end
    for e in range(len(targets)):
        row = np.uint64(targets[e] - start)
        columns[np.uint64(cursors[row])], data[np.uint64(cursors[row])] = sources[e], weights[e]
        cursors[row] += 1

    out = first
    for i in range(start, stop):
        for slot in range(len(keys)):
            keys[slot] = 1 << 62 | (1 << 62) - 1
        count = 0
        for rank in range(k):
            if i + 1 < stop and entries.kind > _RANK:
                prefetch(entries.distances, np.int64(indices[i + 1, rank]) * k + ranks[i + 1, rank])
            if ranks[i, rank] != _MASKED:
                width = (count // KEY_LANES + 1) * KEY_LANES
                insert_sorted(keys, 0, width, np.int64(indices[i, rank]) << 32 | rank)
                count += 1
        incoming = out + count
        for slot in range(count):
            j = np.int32(keys[slot] >> 32)
            while incoming < indptr[i + 1] and columns[incoming] < j:
                columns[out], data[out] = columns[incoming], data[incoming]
                out += 1
                incoming += 1
            columns[out], data[out] = j, _weight(entries, i, keys[slot] & 0xFFFFFFFF)
            out += 1
        out = indptr[i + 1]
