"""Leiden (Traag, Waltman and van Eck, 2019), for modularity."""

from collections.abc import Callable
from functools import partial
from itertools import count
from typing import Any

import numpy as np

from cluprop.propagation.moving import move_nodes
from cluprop.propagation.network import BALL, Network, compact, contract, reorder, weight
from cluprop.propagation.separation import shares_of
from cluprop.runtime import Workers, kernel
from cluprop.runtime.spilling import release_spilled, spilled

# Singletons grow into communities by many sweeps of small moves, which the next levels make in a few.
_RESTLESS = 0.3
_MOST_RESTARTS = 2


def leiden(
    graph: Any,
    *,
    resolution: float = 1.0,
    seed: int = 0,
    workers: Workers | None = None,
    iterations: int = 2,
    raised: Callable[[np.ndarray, float], float] | None = None,
) -> np.ndarray:
    """Connected communities of a symmetric CSR matrix. Each iteration starts from the last one's result.

    ``raised`` sees the first one's labels and resolution. If it returns a higher one, all starts again.
    """
    workers = workers or Workers()
    network, position, strengths = reorder(Network.of(graph), np.random.default_rng(seed), workers)
    del graph  # a temporary one is freed here
    network = Network(*map(spilled, network))
    if not strengths.any():
        return np.arange(network.n, dtype=np.int32)
    climb = partial(_climb, network, strengths, shares_of(network, workers.threads), workers)
    labels = climb(resolution / strengths.sum())
    for _ in range(_MOST_RESTARTS):
        if raised is None or (higher := raised(labels, resolution)) <= resolution:
            break
        resolution = higher
        labels = climb(resolution / strengths.sum())
    for _ in range(1, iterations):
        labels = climb(resolution / strengths.sum(), labels)
    return labels[position].view(np.int32)


def _climb(
    network: Network,
    strengths: np.ndarray,
    shares: np.ndarray,
    workers: Workers,
    penalty: float,
    start: np.ndarray | None = None,
) -> np.ndarray:
    """Move, refine and aggregate until no two nodes merge. The last level's nodes are the communities."""
    merges = []
    for _ in workers.track(count(), "levels"):
        restless = _RESTLESS if start is None and network.n > BALL else 0.0
        labels = compact(move_nodes(network, strengths, penalty, start, workers, restless, shares))[0]
        parts, size = compact(_refined(network, strengths, penalty, labels, workers))
        if size == network.n:
            break
        merges.append(parts)
        members = np.empty(size, np.uint32)  # one of each part
        members[parts] = np.arange(network.n, dtype=np.uint32)
        start, shares = labels[members], shares[members]
        network, strengths = contract(network, parts, size, workers), np.bincount(parts, strengths, size)
        release_spilled()  # the first level is not read again before the next iteration
    labels = np.arange(network.n, dtype=np.uint32)
    for parts in reversed(merges):
        labels = labels[parts]
    return labels


def _refined(
    network: Network, strengths: np.ndarray, penalty: float, labels: np.ndarray, workers: Workers
) -> np.ndarray:
    """Connected parts of each community. Communities do not interact, so any split of them is one result."""
    n = network.n
    parts, alone = np.arange(n, dtype=np.uint32), np.ones(n, bool)
    state = (network, strengths, penalty, labels, parts, alone, strengths.copy(), np.zeros(n, np.float32))
    room = int(np.diff(network.indptr).max()) + 1
    tasks = 1 if n <= 2 * BALL else max(2 * workers.threads, n >> 19)
    sizes = np.cumsum(np.bincount(labels))
    cuts = np.unique([0, *np.searchsorted(sizes, n * np.arange(1, tasks) / tasks), len(sizes)])
    workers.map(
        lambda t: _refine(cuts[t], cuts[t + 1], *state, np.empty(room, np.uint32)), range(len(cuts) - 1)
    )
    return parts


@kernel(_nrt=False)
def _refine(
    low: int,
    high: int,
    network: Network,
    strengths: np.ndarray,
    penalty: float,
    labels: np.ndarray,
    parts: np.ndarray,
    alone: np.ndarray,
    volumes: np.ndarray,
    weight_to: np.ndarray,
    touched: np.ndarray,
) -> None:
    """In communities ``low`` to ``high``, each node that is still alone joins its best adjacent part."""
    for v in range(len(labels)):
        label = labels[v]
        if label < low or label >= high or not alone[v]:
            continue
        count = np.uint64(0)
        for e in range(network.indptr[v], network.indptr[v + 1]):
            u = network.indices[e]
            if (labels[u] == label) & (u != v):
                part = parts[u]
                touched[count] = part
                count += np.uint64(weight_to[part] == 0)
                weight_to[part] += weight(network, e)
        best, target, cost = 0.0, parts[v], penalty * strengths[v]
        for slot in range(count):
            part = touched[slot]
            gain = weight_to[part] - cost * volumes[part]
            weight_to[part] = 0
            target = part if gain > best else target
            best = gain if gain > best else best
        if target != v:
            parts[v] = target
            volumes[target] += strengths[v]
            alone[target] = False
