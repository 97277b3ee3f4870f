"""Leiden (Traag, Waltman and van Eck, 2019), for modularity."""

from collections.abc import Callable
from functools import partial
from itertools import count
from typing import Any

import numpy as np

from cluprop.propagation.moving import move_nodes
from cluprop.propagation.network import (
    LARGE,
    Network,
    Reordered,
    compact,
    contract,
    fetch_ahead,
    group_cuts,
    reorder,
    weight,
)
from cluprop.runtime import STEP_NODES, Workers, kernel
from cluprop.runtime.grouping import by_group, group_sums
from cluprop.runtime.spilling import release_spilled

_MOST_RESTARTS = 2


def leiden(
    graph: Any, *, resolution: float = 1.0, seed: int = 0, workers: Workers | None = None, iterations: int = 2
) -> np.ndarray:
    """Connected communities of a symmetric CSR matrix. Each iteration starts from the last one's result."""
    workers = workers or Workers()
    return leiden_of(reorder(graph, seed, workers), resolution, workers, iterations)


def leiden_of(
    graph: Reordered,
    resolution: float,
    workers: Workers,
    iterations: int = 2,
    raised: Callable[[np.ndarray, float], float] | None = None,
) -> np.ndarray:
    """The same for a graph that is already reordered. The labels are in the original order.

    ``raised`` sees the first iteration's labels and resolution. If it returns a higher one, all starts again.
    """
    network, position, strengths = graph
    if not (total := strengths.sum()):
        return np.arange(network.n, dtype=np.int32)
    iterate = partial(_iterate, network, strengths, workers)
    labels = iterate(resolution / total)
    for _ in range(_MOST_RESTARTS):
        if raised is None or (higher := raised(labels, resolution)) <= resolution:
            break
        resolution = higher
        labels = iterate(resolution / total)
    for _ in range(1, iterations):
        labels = iterate(resolution / total, labels)
    return labels.take(position).view(np.int32)


def _iterate(
    network: Network, strengths: np.ndarray, workers: Workers, penalty: float, start: np.ndarray | None = None
) -> np.ndarray:
    """Move, refine and aggregate until no two nodes merge. The last level's nodes are the communities."""
    merges, in_blocks, rough = [], network.n >= LARGE, start is None
    for _ in workers.track(count(), "levels"):
        labels, size = compact(move_nodes(network, strengths, penalty, start, workers, in_blocks, rough))
        parts, size = compact(_refined(network, strengths, penalty, labels, size, workers))
        if size == network.n:
            break
        merges.append(parts)
        members, firsts = by_group(parts, size)
        start, strengths = labels.take(members.take(firsts[:-1])), group_sums(parts, strengths, size)
        network = contract(network, parts, members, firsts, workers)
        release_spilled()  # the first level is not read again before the next iteration
    labels = np.arange(network.n, dtype=np.uint32)
    for parts in reversed(merges):
        labels = labels.take(parts)
    return labels


def _refined(
    network: Network, strengths: np.ndarray, penalty: float, labels: np.ndarray, size: int, workers: Workers
) -> np.ndarray:
    """Connected parts of each of the ``size`` communities, which threads can refine at the same time."""
    n, (members, firsts) = network.n, by_group(labels, size)
    parts, alone = np.arange(n, dtype=np.uint32), np.ones(n, bool)
    state = (network, strengths, penalty, labels, parts, alone, strengths.copy(), np.zeros(n, np.float32))
    edges = len(network.indices)
    cuts = firsts[group_cuts(firsts, edges // workers.task_size(edges, STEP_NODES) + 1)]
    workers.map(
        lambda nodes: _refine(nodes, *state, np.empty(len(nodes) + 1, np.uint32)),
        np.split(members, cuts[1:-1]),
    )
    return parts


@kernel(_nrt=False)
def _refine(
    nodes: np.ndarray,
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
    """Each of the ``nodes`` that is still alone joins the best adjacent part of its own community."""
    for place in range(len(nodes)):
        v = nodes[place]
        fetch_ahead(network, nodes, place)
        if not alone[v]:
            continue
        label, count = labels[v], np.uint64(0)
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
