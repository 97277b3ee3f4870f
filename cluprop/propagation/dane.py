"""DANE, density-aware neighbourhood expansion: the detailed algorithm in the paper's appendix.

Ties go to the lower row, among seeds and in the queue alike. Priorities are float32 sums.
"""

from typing import NamedTuple

import numpy as np

from cluprop.graph import Neighborhood
from cluprop.propagation import structure
from cluprop.propagation.network import Network
from cluprop.runtime import STEP_NODES, Workers, kernel, spans, subroutine
from cluprop.runtime.simd import float_bits, prefetch

_ARITY = 8
_VACANT = np.iinfo(np.int64).max


class Trace(NamedTuple):
    labels: np.ndarray  # in order of creation
    order: np.ndarray  # the rows in the order in which they were labelled
    predecessors: np.ndarray  # -1 for a seed


def dane_trace(neighborhood: Neighborhood, density: str = "knn") -> Trace:
    """Seeds go by falling 1/d_k ("knn"), "degree" or "core" number."""
    graph, radii = neighborhood.graph("distance"), neighborhood.radii()
    seeds = structure.sparsity(graph, radii, density)
    return expand(Network.of(graph), neighborhood.indices, radii, seeds, neighborhood.workers)


def expand(
    lengths: Network, nearest: np.ndarray, radii: np.ndarray, sparsity: np.ndarray, workers: Workers
) -> Trace:
    """DANE over edges of non-negative ``lengths``, seeded by rising ``sparsity``.

    A node joins its predecessor's cluster if one of its ``nearest`` (int32, padded with -1) is in it.
    """
    n = lengths.n
    trace = Trace(np.full(n, -1, np.int32), np.empty(n, np.int32), np.full(n, -1, np.int32))
    # Sorting packed keys is several times faster than a stable argsort.
    bits = (np.asarray(sparsity, np.float32) + np.float32(0)).view(np.int32).astype(np.int64)
    seeds = np.sort(np.where(bits < 0, bits ^ 0x7FFFFFFF, bits) << 32 | np.arange(n)).astype(np.int32)
    queue = np.full(n + 2 * _ARITY, _VACANT, np.int64), np.full(n, -1, np.int32)
    reach, progress = np.full(n, np.inf, np.float32), np.zeros(3, np.int64)
    for span in workers.track(iter(spans(n, STEP_NODES)), "DANE", -(-n // STEP_NODES)):
        _expand(*span, lengths, nearest, radii, seeds, trace, reach, *queue, progress)
    return trace


@subroutine
def _sift_up(heap: np.ndarray, places: np.ndarray, place: int, key: int) -> None:
    while place > 0:
        parent = (place - 1) >> 3
        if heap[parent] < key:
            break
        heap[place] = heap[parent]
        places[np.uint32(heap[place])] = place
        place = parent
    heap[place] = key
    places[np.uint32(key)] = place


@subroutine
def _drop_first(heap: np.ndarray, places: np.ndarray, last: int) -> None:
    key, place = heap[last], np.int64(0)
    heap[last] = _VACANT
    while _ARITY * place + 1 < last:
        first, least = np.uint64(_ARITY * place + 1), _VACANT
        for child in range(_ARITY):
            least = heap[first + np.uint64(child)] if heap[first + np.uint64(child)] < least else least
        if least > key:
            break
        heap[place] = least
        place, places[np.uint32(least)] = np.int64(places[np.uint32(least)]), place
    if last:
        heap[place] = key
        places[np.uint32(key)] = place


@kernel(_nrt=False)
def _expand(
    start: int,
    stop: int,
    lengths: Network,
    nearest: np.ndarray,
    radii: np.ndarray,
    seeds: np.ndarray,
    trace: Trace,
    reach: np.ndarray,
    heap: np.ndarray,
    places: np.ndarray,
    progress: np.ndarray,
) -> None:
    """Label the ``start``-th to ``stop``-th node. A node is queued once, and moves up as its reach falls."""
    labels, order, predecessors = trace
    queued, next_seed, clusters = progress[0], progress[1], progress[2]
    for step in range(start, stop):
        label = -1
        if queued:
            v = heap[0] & 0xFFFFFFFF
            queued -= 1
            _drop_first(heap, places, queued)
            wanted = labels[predecessors[v]]
            for rank in range(nearest.shape[1]):
                u = nearest[v, rank]
                if u == predecessors[v] or (u >= 0 and labels[u] == wanted):
                    label = wanted
                    break
        else:
            while labels[seeds[next_seed]] >= 0:
                next_seed += 1
            v = np.int64(seeds[next_seed])
        if label < 0:
            label = clusters
            clusters += 1
        labels[v], order[step], reach[v] = label, v, -1  # no edge is shorter, so it is never queued again
        if queued:
            _prefetch_node(lengths, nearest, heap[0] & 0xFFFFFFFF)
        for e in range(lengths.indptr[v], lengths.indptr[v + 1]):
            w, length = lengths.indices[e], lengths.weights[e]
            if length < reach[w]:
                reach[w], predecessors[w] = length, v
                place = np.int64(places[w])
                if place < 0:
                    place = queued
                    queued += 1
                _sift_up(heap, places, place, np.int64(float_bits(length + radii[w]) & 0x7FFFFFFF) << 32 | w)
                if place < _ARITY or places[w] < _ARITY:
                    _prefetch_node(lengths, nearest, np.int64(w))
    progress[0], progress[1], progress[2] = queued, next_seed, clusters


@subroutine
def _prefetch_node(lengths: Network, nearest: np.ndarray, v: int) -> None:
    prefetch(nearest, v * nearest.shape[1])
    for line in range(2):
        prefetch(lengths.indices, np.int64(lengths.indptr[v]) + 16 * line)
        prefetch(lengths.weights, np.int64(lengths.indptr[v]) + 16 * line)
