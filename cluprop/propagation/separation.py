"""Cutting the edges between clusters, so that each can be clustered as if it were alone."""

from typing import Any

import numpy as np
from scipy import sparse

from cluprop.propagation.network import BALL, Network, Reordered
from cluprop.runtime import Workers, kernel, read_only


def inside(graph: Any, labels: np.ndarray, workers: Workers | None = None) -> sparse.csr_matrix:
    """The graph without the edges between clusters."""
    network, workers = Network.of(graph), workers or Workers(1)
    labels, ends = read_only(labels.astype(np.int32, copy=False)), np.zeros(network.n + 1, np.uint64)
    kept = np.empty(len(network.indices), bool)
    workers.over_rows(_mark_inside, network.n, 4 * BALL, network, labels, kept, ends[1:])
    data, indices = workers.map(lambda values: values[kept], [graph.data, graph.indices])
    return sparse.csr_matrix((data, indices, ends.cumsum().astype(graph.indptr.dtype)), graph.shape)


@kernel(_nrt=False)
def _mark_inside(
    start: int, stop: int, network: Network, labels: np.ndarray, kept: np.ndarray, degrees: np.ndarray
) -> None:
    for v in range(start, stop):
        degree = 0
        for e in range(network.indptr[v], network.indptr[v + 1]):
            kept[e] = labels[network.indices[e]] == labels[v]
            degree += kept[e]
        degrees[v] = degree


def balance_inside(graph: Reordered, labels: np.ndarray, workers: Workers) -> Reordered:
    """The graph with weight 0 between clusters, and a volume of 1 in each. The one given is overwritten.

    ``labels`` are from 0, and in the original order of the nodes.
    """
    network, position, strengths = graph
    if len(network.weights) < len(network.indices):
        network = network._replace(weights=np.repeat(network.weights, len(network.indices)))
    clusters = np.empty(network.n, np.intp)
    clusters[position] = labels

    def divide(volumes: np.ndarray) -> None:
        arguments = network, clusters, volumes.astype(np.float32), strengths
        workers.share_rows(_divide_inside, network.n, 4 * BALL, *arguments)

    divide(np.ones(labels.max() + 1))
    volumes = np.bincount(clusters, strengths)
    divide(np.where(volumes > 0, volumes, 1))
    return Reordered(network, position, strengths)


@kernel(_nrt=False)
def _divide_inside(
    start: int, stop: int, network: Network, labels: np.ndarray, volumes: np.ndarray, strengths: np.ndarray
) -> None:
    for v in range(start, stop):
        total, label, volume = 0.0, labels[v], volumes[labels[v]]
        for e in range(network.indptr[v], network.indptr[v + 1]):
            network.weights[e] *= np.float32(labels[network.indices[e]] == label)
            network.weights[e] /= volume
            total += network.weights[e]
        strengths[v] = total
