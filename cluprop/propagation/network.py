"""A graph as kernels see it, and the two ways in which it is rewritten: reordered and aggregated."""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from cluprop.runtime import Workers, kernel, spans, subroutine
from cluprop.runtime.grouping import by_group
from cluprop.runtime.simd import prefetch
from cluprop.runtime.spilling import spilled

BALL = 4096  # nodes whose labels and volumes stay in the cache together
LARGE = 1 << 15  # nodes, from which on a graph is cut into blocks that move at the same time
_SMALL_BALL = 512  # for those graphs, so that a block holds whole balls
_TASK_EDGES = 1 << 18


class Network(NamedTuple):
    """Symmetric CSR. Indices are unsigned, which spares every look-up a test for negative values."""

    indptr: np.ndarray  # uint64
    indices: np.ndarray  # uint32
    weights: np.ndarray  # float32; a single value stands for all edges

    @classmethod
    def of(cls, graph: Any) -> "Network":
        indices = np.require(graph.indices, np.int32, ["C", "W", "E"]).view(np.uint32)
        return cls(
            graph.indptr.astype(np.uint64), indices, np.require(graph.data, np.float32, ["C", "W", "E"])
        )

    @property
    def n(self) -> int:
        return len(self.indptr) - 1


@subroutine
def weight(network: Network, edge: int) -> float:
    return network.weights[edge * np.uint64(len(network.weights) > 1)]


@subroutine
def fetch_ahead(network: Network, nodes: np.ndarray, place: int) -> None:
    """Start loading the edges of the nodes that come a few steps after ``nodes[place]``."""
    if place + 8 < len(nodes):
        prefetch(network.indptr, nodes[place + 8])
        ahead = np.int64(network.indptr[nodes[place + 4]])
        for line in range(2):
            prefetch(network.indices, ahead + 16 * line)
            prefetch(network.weights, ahead * (len(network.weights) > 1) + 16 * line)


def compact(labels: np.ndarray) -> tuple[np.ndarray, int]:
    """Non-negative labels renamed 0, 1, ... in order of first appearance, and how many there are."""
    renamed = np.array(labels, np.uint32)
    return renamed, _rename(renamed, np.full(int(renamed.max(initial=0)) + 1, -1, np.int32))


@kernel(_nrt=False)
def _rename(labels: np.ndarray, names: np.ndarray) -> int:
    count = 0
    for v in range(len(labels)):
        name = names[labels[v]]
        new = name + (name >> 31 & count + 1)  # -1 becomes the count, with no branch
        names[labels[v]] = new
        labels[v] = new
        count += name < 0
    return count


class Reordered(NamedTuple):
    """A copy of a graph in which nearby nodes are numbered together."""

    network: Network
    position: np.ndarray  # each of the graph's nodes' number in the copy
    strengths: np.ndarray  # the summed weights of each of the copy's nodes


def reorder(graph: Any, seed: int, workers: Workers) -> Reordered:
    """Number the nodes of a symmetric CSR matrix ball by ball, where a ball is a breadth-first search.

    Nodes are shuffled within each ball, so that visiting them in order is both random and cache-friendly.
    """
    network, rng = Network.of(graph), np.random.default_rng(seed)
    n = network.n
    shuffle: Callable[[int], np.ndarray]
    if n < LARGE:
        size, seeds, shuffle = BALL, rng.permutation(n), rng.permutation
    else:  # drawing a random number for each node would take as long as the searches
        size, seeds, shuffle = _SMALL_BALL, np.roll(np.arange(n), rng.integers(n)), cache(rng.permutation)
    order, position, indptr = np.empty(n, np.uint32), np.empty(n, np.uint32), np.zeros(n + 1, np.uint64)
    _grow_balls(network, size, seeds, np.zeros(n, np.uint8), np.empty(n + 1, np.uint32), order)
    for start, stop in spans(n, size):
        order[start:stop] = order[start:stop][shuffle(stop - start)]

    def invert(start: int, stop: int) -> None:
        nodes = order[start:stop].astype(np.intp)
        position[nodes] = np.arange(start, stop)
        indptr[start + 1 : stop + 1] = network.indptr[nodes + 1] - network.indptr[nodes]

    workers.over_rows(invert, n, 4 * BALL)
    weights = network.weights
    uniform = len(weights) > 0 and not np.ptp(weights[:BALL]) and not np.ptp(weights)
    weights = weights[:1].copy() if uniform else np.empty_like(weights)
    copy, strengths = Network(indptr.cumsum(out=indptr), np.empty_like(network.indices), weights), np.empty(n)
    workers.share_rows(_copy_rows, n, 4 * BALL, network, order, position, copy, strengths)
    return Reordered(Network(*map(spilled, copy)), position, strengths)


@kernel(_nrt=False)
def _grow_balls(
    network: Network, size: int, seeds: np.ndarray, seen: np.ndarray, queue: np.ndarray, order: np.ndarray
) -> None:
    """Breadth-first searches of ``size`` nodes. Each starts from the rim of the last, where there is one."""
    done = next_seed = head = tail = 0
    while done < len(order):
        if head == tail:
            while seen[seeds[next_seed]]:
                next_seed += 1
            queue[0], head, tail = seeds[next_seed], 0, 1
            seen[queue[0]] = 1
        if head + 8 < tail and tail - head <= size - (done & size - 1):
            prefetch(network.indptr, queue[head + 8])
            prefetch(network.indices, network.indptr[queue[head + 4]])
            prefetch(network.indices, network.indptr[queue[head + 4]] + np.uint64(16))
        v = queue[head]
        order[done] = v
        head += 1
        done += 1
        if tail - head <= size - (done & size - 1):  # beyond that the ball is full already
            for e in range(network.indptr[v], network.indptr[v + 1]):
                u = network.indices[e]
                queue[tail] = u
                tail += 1 - seen[u]
                seen[u] = 1
        if done & size - 1 == 0 and head < tail:
            for waiting in range(head + 1, tail):
                seen[queue[waiting]] = 0
            queue[0], head, tail = queue[head], 0, 1


@kernel(_nrt=False)
def _copy_rows(
    start: int,
    stop: int,
    old: Network,
    order: np.ndarray,
    position: np.ndarray,
    new: Network,
    strengths: np.ndarray,
) -> None:
    weighted = len(new.weights) > 1
    for v in range(start, stop):
        fetch_ahead(old, order, v)
        out, total = new.indptr[v], 0.0
        for e in range(old.indptr[order[v]], old.indptr[order[v] + 1]):
            new.indices[out] = position[old.indices[e]]
            if weighted:
                new.weights[out] = old.weights[e]
                total += old.weights[e]
            out += np.uint64(1)
        strengths[v] = (
            total if weighted or out == new.indptr[v] else np.float64(new.weights[0]) * (out - new.indptr[v])
        )


def group_cuts(starts: np.ndarray, tasks: int) -> np.ndarray:
    """Cut the groups of ``by_group`` into at most ``tasks`` runs, each with about as many members."""
    return np.unique([*np.searchsorted(starts, np.arange(tasks) * starts[-1] // tasks), len(starts) - 1])


def contract(
    network: Network, groups: np.ndarray, members: np.ndarray, firsts: np.ndarray, workers: Workers
) -> Network:
    """The network of the groups, as ``by_group`` sorts them. A group's inner edges become its self-loop."""
    count, edges = len(firsts) - 1, len(network.indices)
    # Each task clears a sum for every group, so it needs enough edges to repay that.
    size = max(workers.task_size(edges, _TASK_EDGES), count)
    cuts, degrees = group_cuts(firsts, edges // size + 1), np.zeros(count + 1, np.uint64)

    def merge(task: int) -> tuple[np.ndarray, np.ndarray]:
        start, stop = cuts[task], cuts[task + 1]
        nodes = members[firsts[start] : firsts[stop]].astype(np.intp)
        lengths = network.indptr[nodes + 1] - network.indptr[nodes]
        room = min(int(lengths.sum()), (stop - start) * count) + 1
        indices, weights = np.empty(room, np.uint32), np.empty(room, np.float32)
        scratch = np.zeros(count), np.empty(lengths.max(initial=0), np.uint32)
        used = _merge_rows(start, stop, network, groups, firsts, members, *scratch, degrees, indices, weights)
        return indices[:used], weights[:used]

    def store(part: tuple[np.ndarray, np.ndarray], end: int) -> None:
        indices[end - len(part[0]) : end], weights[end - len(part[0]) : end] = part

    # Only the pages that get filled take memory, and each wave of tasks reuses the last one's.
    room, ends = min(edges, count * count), np.zeros(1, int)
    indices, weights = np.empty(room, np.uint32), np.empty(room, np.float32)
    for wave in spans(len(cuts) - 1, 3 * workers.threads):
        parts = workers.map(merge, range(*wave))
        ends = ends[-1] + np.cumsum([len(part[0]) for part in parts])
        workers.map(lambda placed: store(*placed), list(zip(parts, ends, strict=True)))
        del parts
    for array in (indices, weights):
        array.resize(ends[-1], refcheck=False)
    return Network(np.cumsum(degrees), indices, weights)


def aggregate(graph: Any, labels: np.ndarray, workers: Workers | None = None) -> sparse.csr_matrix:
    """``P.T @ graph @ P`` for the membership matrix P of labels 0, 1, ..."""
    count, groups = int(labels.max()) + 1, labels.astype(np.uint32)
    indptr, indices, weights = contract(
        Network.of(graph), groups, *by_group(groups, count), workers or Workers()
    )
    return sparse.csr_matrix((weights, indices.view(np.int32), indptr.view(np.int64)), shape=(count, count))


@kernel(_nrt=False)
def _merge_rows(
    start: int,
    stop: int,
    network: Network,
    groups: np.ndarray,
    firsts: np.ndarray,
    members: np.ndarray,
    weight_to: np.ndarray,
    others: np.ndarray,
    degrees: np.ndarray,
    indices: np.ndarray,
    weights: np.ndarray,
) -> int:
    used = np.uint64(0)
    for group in range(start, stop):
        first = used
        for m in range(firsts[group], firsts[group + 1]):
            fetch_ahead(network, members, m)
            begin, end = network.indptr[members[m]], network.indptr[members[m] + 1]
            for e in range(begin, end):  # apart, these look-ups need not wait for each other
                others[e - begin] = groups[network.indices[e]]
            for e in range(begin, end):
                other, w = others[e - begin], weight(network, e)
                indices[used] = other
                used += np.uint64((weight_to[other] == 0) & (w > 0))
                weight_to[other] += w
        for slot in range(first, used):
            weights[slot] = weight_to[indices[slot]]
            weight_to[indices[slot]] = 0
        degrees[group + 1] = used - first
    return int(used)
