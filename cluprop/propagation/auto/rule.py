"""The default propagation: Leiden's borders, kept where they are unlike a cut through one body.

docs/defaults.md explains the rule.
"""

from typing import Any

import numpy as np
from scipy import sparse

from cluprop.graph import Neighborhood
from cluprop.propagation.auto.borders import ONE_WAY, Borders, Edges
from cluprop.propagation.auto.consensus import most_typical
from cluprop.propagation.auto.constants import CONSTANTS, Constants
from cluprop.propagation.auto.islands import islands
from cluprop.propagation.auto.merging import Clusters
from cluprop.propagation.hierarchy import inside
from cluprop.propagation.leiden import leiden
from cluprop.runtime import Workers


def auto(
    neighborhood: Neighborhood,
    weights: str,
    resolution: float,
    seed: int,
    workers: Workers,
    constants: Constants = CONSTANTS,
) -> tuple[sparse.csr_matrix, np.ndarray]:
    """The graph and its labels."""
    neighborhood = _narrowed(neighborhood)
    n, k = neighborhood.indices.shape
    if k == 0:
        return neighborhood.graph(), np.arange(n, dtype=np.int32)
    lengths = neighborhood.lengths()
    edges, graph = _edges(neighborhood, lengths, constants)
    graph = graph if weights == "auto" else neighborhood.graph(weights)
    apart = islands(neighborhood.indices, lengths, constants.island_gap)

    def partition(seed: int) -> np.ndarray:
        communities = _communities(graph, resolution, constants, seed, workers)
        names, pieces = np.unique(
            np.where(apart >= 0, n + apart, _pieces(graph, communities, seed, workers)), return_inverse=True
        )
        holders = np.zeros(len(names), np.int64)
        holders[pieces] = np.where(apart >= 0, n + apart, communities)
        holders = np.unique(holders, return_inverse=True)[1]

        borders = Borders.measure(edges, pieces, workers).cut_off(names >= n)
        threshold = constants.threshold - np.log(resolution)
        clusters = Clusters.of(borders, np.bincount(pieces), constants)
        clusters.merge_inside(holders, threshold)
        borders = borders.renamed(holders)
        clusters.merge_all(borders, threshold)
        clusters.doubt_chance_gaps(borders, threshold)
        _, first, labels = np.unique(clusters.names[pieces], return_index=True, return_inverse=True)
        return np.argsort(np.argsort(first)).astype(np.int32)[labels]  # numbered by their first nodes

    return graph, most_typical(partition, n, seed)


def _narrowed(neighborhood: Neighborhood) -> Neighborhood:
    """The lists without empty columns, cut short where they would span several clusters of a tiny set."""
    n, k = neighborhood.indices.shape
    indices = np.where(neighborhood.indices == np.arange(n)[:, None], -1, neighborhood.indices)
    filled = np.flatnonzero((indices >= 0).any(axis=0)).max(initial=-1) + 1
    width = min(filled, max(int(1.5 * n**0.5), 4))
    if width == k and np.array_equal(indices, neighborhood.indices):
        return neighborhood
    distances = neighborhood.distances[:, :width]
    return Neighborhood(indices[:, :width], distances, neighborhood.workers, neighborhood.squared)


def _edges(
    neighborhood: Neighborhood, lengths: np.ndarray, constants: Constants
) -> tuple[Edges, sparse.csr_matrix]:
    """An entry's closeness falls from 1 at the nearest neighbour to 0 at the last; both ends add theirs."""
    indices, back = neighborhood.indices, neighborhood.reverse_ranks()
    listed, both = indices >= 0, back >= 0
    first, last = lengths[:, :1], lengths.max(axis=1, keepdims=True)
    slack = np.float32(1e-4) * last + np.float32(1e-30)  # equal distances are all close
    closeness = (last - lengths + slack) / (last - first + slack) * listed
    returned = closeness[indices, np.maximum(back, 0)] * both

    # In many dimensions the order of a list is mostly chance, so its far end must count too.
    flatness = np.median(first[last > 0] / last[last > 0]) if last.any() else 1.0
    least = np.float32(flatness**constants.flat_power + ONE_WAY)
    own, other = closeness + least, (returned + least) * both
    weights = own + other + np.sqrt(own * other)
    graph = neighborhood.graph_of(weights)
    weights[both] /= 2

    counts = listed.sum(axis=1)
    spacing = lengths.sum(axis=1, dtype=np.float64) / np.maximum(counts, 1)
    usual = np.median(spacing[spacing > 0]) if spacing.any() else 1.0
    density = -np.log(np.clip(spacing / usual, 1e-4, 1e4))
    rarity = 1 / (np.bincount(indices[listed], minlength=len(indices)) + np.float32(1))
    conductivity = np.exp(constants.density_power * density)
    mutual = np.minimum(closeness, returned)
    return Edges(indices, weights, mutual, rarity, conductivity, _smoothed(density, indices, counts)), graph


def _smoothed(values: np.ndarray, indices: np.ndarray, counts: np.ndarray) -> np.ndarray:
    """The values averaged twice over the lists, in units of their scatter among neighbours."""

    def sums(values: np.ndarray) -> np.ndarray:
        return np.append(values, 0).astype(np.float32)[indices].sum(axis=1)

    around = sums(values)
    scatter = max(1.48 * np.median(abs(values - around / np.maximum(counts, 1))), 0.02)
    once = (around + values) / (counts + 1)
    return (sums(once) + once) / (counts + 1) / scatter


def _communities(graph: Any, scale: float, constants: Constants, seed: int, workers: Workers) -> np.ndarray:
    """Leiden, at a resolution that grows with the number of communities, lest it lump small ones together."""
    resolution = constants.resolution
    for _ in range(3):
        labels = leiden(graph, resolution=scale * resolution, seed=seed, workers=workers)
        count = 1 / np.sum((np.bincount(labels) / len(labels)) ** 2)  # small communities count for little
        wanted = count * constants.leak / 2
        if wanted < 1.3 * resolution:
            break
        resolution = wanted
    return labels


def _pieces(graph: Any, communities: np.ndarray, seed: int, workers: Workers) -> np.ndarray:
    """Each community cut into about a dozen. With equal volumes, one Leiden run cuts each as if alone."""
    graph = inside(graph, communities)
    volumes = np.bincount(communities, np.asarray(graph.sum(axis=1)).ravel())
    graph.data /= np.repeat(volumes.astype(np.float32)[communities], np.diff(graph.indptr))
    return leiden(
        graph, resolution=float(np.count_nonzero(volumes)), seed=seed, workers=workers, iterations=1
    )
