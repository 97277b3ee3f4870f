"""The rule at one scale: Leiden's borders, kept where they are unlike a cut through one body."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from cluprop.graph import Neighborhood
from cluprop.propagation.auto import constants
from cluprop.propagation.auto.borders import Borders
from cluprop.propagation.auto.edges import measured_edges, weighted_graph
from cluprop.propagation.auto.islands import islands
from cluprop.propagation.auto.merging import Clusters
from cluprop.propagation.labels import from_zero
from cluprop.propagation.leiden import leiden_of
from cluprop.propagation.network import LARGE, reorder
from cluprop.propagation.separation import balance_inside, inside
from cluprop.runtime import Workers
from cluprop.runtime.grouping import ranked
from cluprop.runtime.spilling import release_spilled, spilled


class Partition(NamedTuple):
    graph: sparse.csr_matrix
    pieces: np.ndarray  # a dozen or so in each community
    labels: np.ndarray
    as_one_body: Callable[[], np.ndarray | None]  # gives each piece's cluster: see ``Clusters.as_one_body``


def partition(neighborhood: Neighborhood, weights: str, seed: int) -> Partition:
    """All labels are from 0. The lists have a column or more, and none names its own row."""
    n, workers = len(neighborhood.indices), neighborhood.workers
    graph = weighted_graph(neighborhood) if weights == "auto" else neighborhood.graph(weights)
    neighborhood.free_ranks()  # Leiden sets the peak of memory
    graph.data, graph.indices = spilled(graph.data), spilled(graph.indices)
    (communities, pieces), apart = _communities_and_pieces(graph, seed, workers), islands(neighborhood)
    names, pieces = ranked(np.where(apart >= 0, n + apart, pieces))
    holders = np.zeros(len(names), np.int64)
    holders[pieces] = np.where(apart >= 0, n + apart, communities)
    holders = np.unique(holders, return_inverse=True)[1]

    degrees = np.diff(graph.indptr)
    borders = Borders.measure(measured_edges(neighborhood, degrees), pieces, workers).cut_off(names >= n)
    clusters = Clusters.of(borders, np.bincount(pieces))
    clusters.merge_inside(holders)
    borders = borders.renamed(holders)
    clusters.merge_all(borders, constants.THRESHOLD)
    clusters.doubt_chance_gaps(borders)
    return Partition(graph, pieces, from_zero(clusters.names)[pieces], lambda: clusters.as_one_body(borders))


def _raised(labels: np.ndarray, resolution: float) -> float:
    """The resolution grows with the number of communities, lest Leiden lump small ones together."""
    count = 1 / np.sum((np.bincount(labels) / len(labels)) ** 2)  # small communities count for little
    wanted = count * constants.LEAK / 2
    return wanted if wanted >= constants.RAISE * resolution else resolution


def _communities_and_pieces(graph: Any, seed: int, workers: Workers) -> tuple[np.ndarray, np.ndarray]:
    """Leiden's communities, and each of them cut into about a dozen pieces.

    Once the communities are cut apart and have equal volumes, one more run cuts each as if it were alone.
    """
    reordered = reorder(graph, seed, workers)
    communities = leiden_of(reordered, constants.RESOLUTION, workers, raised=_raised)
    if graph.shape[0] < LARGE:  # a new order of the nodes is cheap, and makes the two runs independent
        reordered = reorder(inside(graph, communities, workers), seed, workers)
    count = np.count_nonzero(np.bincount(communities[np.diff(graph.indptr) > 0]))
    release_spilled()
    balanced = balance_inside(reordered, communities, workers)
    return communities, leiden_of(balanced, float(count), workers, iterations=1)
