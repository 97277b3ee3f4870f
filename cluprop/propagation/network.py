"""A graph as kernels see it, and the two ways in which it is rewritten: reordered and aggregated."""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from cluprop.runtime import Workers, kernel, spans, subroutine
from cluprop.runtime.simd import prefetch

BALL = 4096  # nodes whose labels and volumes stay in the cache together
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


def compact(labels: np.ndarray) -> tuple[np.ndarray, int]:
    """Non-negative labels renamed 0, 1, ... in order of first appearance, and how many there are."""
    renamed = np.array(labels, np.uint32)
    return renamed, _rename(renamed, np.full(int(renamed.max(initial=0)) + 1, -1, np.int32))


@kernel(_nrt=False)
def _rename(labels: np.ndarray, names: np.ndarray) -> int:
    count = 0
    for v in range(len(labels)):
        if names[labels[v]] < 0:
            names[labels[v]] = count
            count += 1
        labels[v] = names[labels[v]]
    return count


def reorder(
    network: Network, rng: np.random.Generator, workers: Workers
) -> tuple[Network, np.ndarray, np.ndarray]:
    """The network with nearby nodes numbered together, each node's new number, and the new nodes' strengths.

    Nodes are shuffled within each ball, so that visiting them in order is both random and cache-friendly.
    """
    n = network.n
    order = np.empty(n, np.uint32)
    _grow_balls(network, rng.permutation(n), np.zeros(n, np.uint8), np.empty(n + 1, np.uint32), order)
    for start in range(0, n, BALL):
        ball = order[start : start + BALL]
        ball[:] = ball[rng.permutation(len(ball))]
    position = np.empty(n, np.uint32)
    position[order] = np.arange(n, dtype=np.uint32)
    indptr = np.zeros(n + 1, np.uint64)
    np.cumsum(np.diff(network.indptr)[order], out=indptr[1:])
    uniform = len(network.weights) > 0 and network.weights.min() == network.weights.max()
    weights = network.weights[:1].copy() if uniform else np.empty_like(network.weights)
    result, strengths = Network(indptr, np.empty_like(network.indices), weights), np.empty(n)
    workers.over_rows(_copy_rows, n, 4 * BALL, network, order, position, result, strengths)
    return result, position, strengths


@kernel(_nrt=False)
def _grow_balls(
    network: Network, seeds: np.ndarray, seen: np.ndarray, queue: np.ndarray, order: np.ndarray
) -> None:
    """Breadth-first searches of BALL nodes. Each starts from the rim of the last, where there is one."""
    done = next_seed = head = tail = 0
    while done < len(order):
        if head == tail:
            while seen[seeds[next_seed]]:
                next_seed += 1
            queue[0], head, tail = seeds[next_seed], 0, 1
            seen[queue[0]] = 1
        if head + 8 < tail:
            prefetch(network.indptr, queue[head + 8])
            prefetch(network.indices, network.indptr[queue[head + 4]])
            prefetch(network.indices, network.indptr[queue[head + 4]] + np.uint64(16))
        v = queue[head]
        order[done] = v
        head += 1
        done += 1
        if tail - head <= BALL - done % BALL:  # beyond that the ball is full already
            for e in range(network.indptr[v], network.indptr[v + 1]):
                u = network.indices[e]
                queue[tail] = u
                tail += 1 - seen[u]
                seen[u] = 1
        if done % BALL == 0 and head < tail:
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
        if v + 8 < stop:
            prefetch(old.indptr, order[v + 8])
            ahead = old.indptr[order[v + 4]]
            for line in range(2):
                prefetch(old.indices, np.int64(ahead) + 16 * line)
                prefetch(old.weights, np.int64(ahead) * weighted + 16 * line)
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


def contract(network: Network, groups: np.ndarray, count: int, workers: Workers) -> Network:
    """The network of ``count`` groups. Edges inside a group add up to its self-loop."""
    firsts, edges = np.zeros(count + 1, np.int64), np.zeros(count + 1, np.int64)
    members = np.empty(network.n, np.uint32)
    _list_members(network, groups, firsts, edges, members)
    cuts = np.unique(
        [*np.searchsorted(edges, np.arange(0, edges[-1], max(_TASK_EDGES, 2 * count))), 0, count]
    )
    degrees, widest = np.zeros(count + 1, np.uint64), int(np.diff(network.indptr).max(initial=0))

    def merge(task: int) -> tuple[np.ndarray, np.ndarray]:
        start, stop = cuts[task], cuts[task + 1]
        room = min(edges[stop] - edges[start], (stop - start) * count) + 1
        indices, weights = np.empty(room, np.uint32), np.empty(room, np.float32)
        scratch = np.zeros(count), np.empty(widest, np.uint32)
        used = _merge_rows(start, stop, network, groups, firsts, members, *scratch, degrees, indices, weights)
        return indices[:used], weights[:used]

    def store(part: tuple[np.ndarray, np.ndarray], end: int) -> None:
        indices[end - len(part[0]) : end], weights[end - len(part[0]) : end] = part

    # Only the pages that get filled take memory, and each wave of tasks reuses the last one's.
    room, ends = min(edges[-1], count * count), np.zeros(1, int)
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
    count = int(labels.max()) + 1
    indptr, indices, weights = contract(
        Network.of(graph), labels.astype(np.uint32), count, workers or Workers()
    )
    return sparse.csr_matrix((weights, indices.view(np.int32), indptr.view(np.int64)), shape=(count, count))


@kernel(_nrt=False)
def _list_members(
    network: Network, groups: np.ndarray, firsts: np.ndarray, edges: np.ndarray, members: np.ndarray
) -> None:
    """Sort the nodes by group; ``firsts`` and ``edges`` count the nodes and edges before each group."""
    for v in range(len(groups)):
        firsts[groups[v]] += 1
        edges[groups[v] + 1] += np.int64(network.indptr[v + 1] - network.indptr[v])
    for group in range(1, len(firsts)):
        firsts[group] += firsts[group - 1]
        edges[group] += edges[group - 1]
    for v in range(len(groups) - 1, -1, -1):
        firsts[groups[v]] -= 1
        members[firsts[groups[v]]] = v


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
            if m + 8 < len(members):
                prefetch(network.indptr, members[m + 8])
                ahead = np.int64(network.indptr[members[m + 4]])
                for line in range(2):
                    prefetch(network.indices, ahead + 16 * line)
                    prefetch(network.weights, ahead * (len(network.weights) > 1) + 16 * line)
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
