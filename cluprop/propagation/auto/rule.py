"""The rule at one scale: Leiden's borders, kept where they are unlike a cut through one body."""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from cluprop.graph import Neighborhood
from cluprop.propagation.auto import constants
from cluprop.propagation.auto.borders import Borders
from cluprop.propagation.auto.edges import measured_edges, weighted_graph
from cluprop.propagation.auto.islands import islands
from cluprop.propagation.auto.merging import Clusters
from cluprop.propagation.leiden import leiden
from cluprop.propagation.separation import inside
from cluprop.runtime import Workers
from cluprop.runtime.spilling import release_spilled, spilled


class Partition(NamedTuple):
    graph: sparse.csr_matrix
    pieces: np.ndarray  # a dozen or so in each community
    labels: np.ndarray


def partition(neighborhood: Neighborhood, weights: str, seed: int) -> Partition:
    """Both labellings are from 0. The lists have a column or more, and none names its own row."""
    n, workers = len(neighborhood.indices), neighborhood.workers
    graph = weighted_graph(neighborhood) if weights == "auto" else neighborhood.graph(weights)
    neighborhood.free_ranks()  # Leiden sets the peak of memory
    graph.data, graph.indices = spilled(graph.data), spilled(graph.indices)
    communities = leiden(graph, resolution=constants.RESOLUTION, seed=seed, workers=workers, raised=_raised)
    pieces, apart = _pieces(graph, communities, seed, workers), islands(neighborhood)
    names, pieces = np.unique(np.where(apart >= 0, n + apart, pieces), return_inverse=True)
    holders = np.zeros(len(names), np.int64)
    holders[pieces] = np.where(apart >= 0, n + apart, communities)
    holders = np.unique(holders, return_inverse=True)[1]

    borders = Borders.measure(measured_edges(neighborhood), pieces, workers).cut_off(names >= n)
    clusters = Clusters.of(borders, np.bincount(pieces))
    clusters.merge_inside(holders)
    borders = borders.renamed(holders)
    clusters.merge_all(borders, constants.THRESHOLD)
    clusters.doubt_chance_gaps(borders)
    return Partition(
        graph, pieces, np.unique(clusters.names, return_inverse=True)[1].astype(np.int32)[pieces]
    )


def _raised(labels: np.ndarray, resolution: float) -> float:
    """The resolution grows with the number of communities, lest Leiden lump small ones together."""
    count = 1 / np.sum((np.bincount(labels) / len(labels)) ** 2)  # small communities count for little
    wanted = count * constants.LEAK / 2
    return wanted if wanted >= 1.3 * resolution else resolution


def _pieces(graph: Any, communities: np.ndarray, seed: int, workers: Workers) -> np.ndarray:
    """Each community cut into about a dozen. With equal volumes, one Leiden run cuts each as if alone."""
    count = float(len(np.unique(communities[np.diff(graph.indptr) > 0])))
    return leiden(
        _balanced(graph, communities, workers), resolution=count, seed=seed, workers=workers, iterations=1
    )


def _balanced(graph: Any, communities: np.ndarray, workers: Workers) -> sparse.csr_matrix:
    graph = inside(graph, communities, workers)
    release_spilled()
    volumes = np.bincount(communities, np.asarray(graph.sum(axis=1)).ravel()).astype(np.float32)

    def divide(start: int, stop: int) -> None:
        ends = graph.indptr[start : stop + 1]
        graph.data[ends[0] : ends[-1]] /= np.repeat(volumes[communities[start:stop]], np.diff(ends))

    workers.over_rows(divide, len(communities), 1 << 14)
    return graph
