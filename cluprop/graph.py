"""Stage 2: from neighbour lists to a symmetric weighted graph."""

import numpy as np
from scipy import sparse

from cluprop.runtime import STEP_NODES, Workers, kernel, spans, subroutine
from cluprop.runtime.memory import require_memory
from cluprop.runtime.simd import KEY_LANES, insert_sorted, prefetch

WEIGHTS = ("unit", "rank", "local", "inverse", "distance")
_UNIT, _RANK, _LOCAL, _INVERSE, _DISTANCE = range(5)

ENTRY_BYTES = 24.0  # for each entry of the lists, while a graph is built
_TASK_ROWS = 8192
_MASKED, _ONE_WAY = -2, -1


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
        radii = np.full(n, np.inf, np.float32)
        rows = np.arange(n)
        for rank in reversed(range(k)):
            listed = self.indices[rows, rank]
            valid = (listed >= 0) & (listed != rows)
            radii[rows[valid]] = self.distances[rows[valid], rank]
            rows = rows[~valid]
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
            self.workers.over_rows(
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
        n, k = self.indices.shape
        require_memory(ENTRY_BYTES * n * k, f"a graph of {n:,} rows with {k} neighbours each")
        ranks = self.reverse_ranks()
        own, incoming = np.zeros(n, np.int32), np.zeros(n, np.int32)
        steps = spans(n, STEP_NODES)
        for start, stop in self.workers.track(iter(steps), "degrees", len(steps)):
            _count_edges(start, stop, self.indices, ranks, own, incoming)
        indptr = np.concatenate([[0], np.cumsum(own + incoming)])
        columns, data = np.empty(indptr[-1], np.int32), np.empty(indptr[-1], np.float32)
        radii = self.radii() if kind in (_LOCAL, _INVERSE) else np.empty(0, np.float32)
        finite = radii[np.isfinite(radii)]
        eps = 1e-3 * finite.mean(dtype=np.float64) if finite.any() else 1.0
        lists = (self.indices, values, ranks, kind, radii, eps)
        cursors = indptr[:-1] + own
        parts = max(self.workers.threads if n > _TASK_ROWS else 1, n * k >> 25)
        self.workers.over_rows(
            _add_incoming, n, n // parts + 1, *lists, cursors, columns, data, progress="one-way edges"
        )
        self.workers.over_rows(_merge_own, n, _TASK_ROWS, *lists, indptr, columns, data, progress="graph")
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
    start: int, stop: int, indices: np.ndarray, ranks: np.ndarray, own: np.ndarray, incoming: np.ndarray
) -> None:
    for i in range(start, stop):
        for rank in range(indices.shape[1]):
            if ranks[i, rank] != _MASKED:
                own[i] += 1
                incoming[indices[i, rank]] += ranks[i, rank] == _ONE_WAY


@subroutine
def _weight(
    i: int, rank: int, j: int, back: int, distances: np.ndarray, kind: int, radii: np.ndarray, eps: float
) -> float:
    if kind == _UNIT:
        return 1.0
    if kind == _RANK:
        return 1 / (rank + 1) + (1 / (back + 1) if back >= 0 else 0.0)
    distance = np.float64(distances[i, rank])
    if back >= 0 and distances[j, back] < distance:  # precomputed distances need not be symmetric
        distance = np.float64(distances[j, back])
    if kind == _LOCAL:
        exponent = distance * distance / (np.float64(radii[i]) * radii[j] + 1e-300)
        return np.exp(-exponent if exponent < 20 else -20.0)  # no edge vanishes
    return distance if kind == _DISTANCE else 1 / (distance + eps)


@kernel(_nrt=False)
def _add_incoming(
    start: int,
    stop: int,
    indices: np.ndarray,
    distances: np.ndarray,
    ranks: np.ndarray,
    kind: int,
    radii: np.ndarray,
    eps: float,
    cursors: np.ndarray,
    columns: np.ndarray,
    data: np.ndarray,
) -> None:
    """Put, at the end of each row from ``start`` to ``stop``, the rows that list it one way, ascending."""
    for i in range(len(indices)):
        for rank in range(indices.shape[1] if i + 2 < len(indices) else 0):
            j = indices[i + 1, rank]
            wanted = (ranks[i + 1, rank] == _ONE_WAY) & (j >= start) & (j < stop)
            prefetch(cursors, indices[i + 2, rank])
            prefetch(columns, cursors[j * wanted])
            prefetch(data, cursors[j * wanted])
        for rank in range(indices.shape[1]):
            j = indices[i, rank]
            if (ranks[i, rank] == _ONE_WAY) & (j >= start) & (j < stop):
                columns[cursors[j]] = i
                data[cursors[j]] = _weight(i, rank, j, np.int64(_ONE_WAY), distances, kind, radii, eps)
                cursors[j] += 1


@kernel
def _merge_own(
    start: int,
    stop: int,
    indices: np.ndarray,
    distances: np.ndarray,
    ranks: np.ndarray,
    kind: int,
    radii: np.ndarray,
    eps: float,
    indptr: np.ndarray,
    columns: np.ndarray,
    data: np.ndarray,
) -> None:
    """Sort each row's own list, and merge it in place with the incoming edges behind it."""
    width = (indices.shape[1] // KEY_LANES + 1) * KEY_LANES
    keys = np.empty(width, np.int64)
    for i in range(start, stop):
        for slot in range(width):
            keys[slot] = 1 << 62 | (1 << 62) - 1
        count = 0
        for rank in range(indices.shape[1]):
            if i + 1 < stop:
                prefetch(distances, np.int64(indices[i + 1, rank]) * indices.shape[1] + ranks[i + 1, rank])
            if ranks[i, rank] != _MASKED:
                insert_sorted(
                    keys, 0, (count // KEY_LANES + 1) * KEY_LANES, np.int64(indices[i, rank]) << 32 | rank
                )
                count += 1
        out, incoming = indptr[i], indptr[i] + count
        for slot in range(count):
            j, rank = np.int32(keys[slot] >> 32), keys[slot] & 0xFFFFFFFF
            while incoming < indptr[i + 1] and columns[incoming] < j:
                columns[out], data[out] = columns[incoming], data[incoming]
                out += 1
                incoming += 1
            columns[out] = j
            data[out] = _weight(i, rank, j, np.int64(ranks[i, rank]), distances, kind, radii, eps)
            out += 1
