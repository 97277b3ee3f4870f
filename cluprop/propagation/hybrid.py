"""Density-ordered expansion, checked by modularity's null model.

From the densest node down, each joins the adjacent cluster that it is tied to most beyond chance, or seeds a
new one. The clusters then merge whole by the same test, and last each node is checked again, now that all
its neighbours have labels.
"""

from typing import Any

import numpy as np

from cluprop.propagation.leiden import leiden
from cluprop.propagation.moving import move_nodes
from cluprop.propagation.network import LARGE, Network, aggregate, compact, weight
from cluprop.runtime import STEP_NODES, Workers, kernel, spans


def hybrid(graph: Any, sparsity: np.ndarray, resolution: float, seed: int, workers: Workers) -> np.ndarray:
    network, strengths = Network.of(graph), np.asarray(graph.sum(axis=1), np.float64).ravel()
    penalty = resolution / (strengths.sum() or 1.0)
    basins = grow_basins(network, np.argsort(sparsity, kind="stable"), strengths, penalty)
    merged = leiden(aggregate(graph, basins, workers), resolution=resolution, seed=seed, workers=workers)
    start = compact(merged[basins])[0]
    labels = move_nodes(network, strengths, penalty, start, workers, in_blocks=network.n >= LARGE)
    return compact(labels)[0].view(np.int32)


def grow_basins(network: Network, order: np.ndarray, strengths: np.ndarray, penalty: float) -> np.ndarray:
    """The expansion alone. ``penalty`` is resolution / 2m."""
    n = network.n
    labels, volumes, weight_to = np.full(n, -1, np.int32), np.zeros(n), np.zeros(n)
    for start, stop in spans(n, STEP_NODES):
        _grow(order[start:stop], network, strengths, penalty, labels, volumes, weight_to)
    return compact(labels)[0]


@kernel(_nrt=False)
def _grow(
    order: np.ndarray,
    network: Network,
    strengths: np.ndarray,
    penalty: float,
    labels: np.ndarray,
    volumes: np.ndarray,
    weight_to: np.ndarray,
) -> None:
    for v in order:
        for e in range(network.indptr[v], network.indptr[v + 1]):
            if labels[network.indices[e]] >= 0:
                weight_to[labels[network.indices[e]]] += weight(network, e)
        best, target = 0.0, v
        for e in range(network.indptr[v], network.indptr[v + 1]):
            label = labels[network.indices[e]]
            if label >= 0:
                gain = weight_to[label] - penalty * strengths[v] * volumes[label]
                weight_to[label] = 0
                if gain > best:
                    best, target = gain, label
        labels[v] = target
        volumes[target] += strengths[v]
