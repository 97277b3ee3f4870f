"""The rule at one scale: Leiden's borders, kept where they are unlike a cut through one body."""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from cluprop.graph import Neighborhood
from cluprop.propagation.auto import constants
from cluprop.propagation.auto.borders import Borders
from cluprop.propagation.auto.edges import weighted_edges
from cluprop.propagation.auto.islands import islands
from cluprop.propagation.auto.merging import Clusters
from cluprop.propagation.hierarchy import inside
from cluprop.propagation.leiden import leiden
from cluprop.runtime import Workers


class Partition(NamedTuple):
    graph: sparse.csr_matrix
    pieces: np.ndarray  # a dozen or so in each community
    labels: np.ndarray


def partition(neighborhood: Neighborhood, weights: str, seed: int) -> Partition:
    """Both labellings are from 0. The lists have a column or more, and none names its own row."""
    n, workers = len(neighborhood.indices), neighborhood.workers
    apart = islands(neighborhood)
    edges, graph = weighted_edges(neighborhood)
    graph = graph if weights == "auto" else neighborhood.graph(weights)
    communities = leiden(graph, resolution=constants.RESOLUTION, seed=seed, workers=workers, raised=_raised)
    names, pieces = np.unique(
        np.where(apart >= 0, n + apart, _pieces(graph, communities, seed, workers)), return_inverse=True
    )
    holders = np.zeros(len(names), np.int64)
    holders[pieces] = np.where(apart >= 0, n + apart, communities)
    holders = np.unique(holders, return_inverse=True)[1]

    borders = Borders.measure(edges, pieces, workers).cut_off(names >= n)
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
    return leiden(_balanced(graph, communities), resolution=count, seed=seed, workers=workers, iterations=1)


def _balanced(graph: Any, communities: np.ndarray) -> sparse.csr_matrix:
    graph = inside(graph, communities)
    volumes = np.bincount(communities, np.asarray(graph.sum(axis=1)).ravel())
    graph.data /= np.repeat(volumes.astype(np.float32)[communities], np.diff(graph.indptr))
    return graph
