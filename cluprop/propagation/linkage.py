"""Average linkage on a graph of clusters, in rounds of simultaneous merges."""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from cluprop.propagation.network import aggregate
from cluprop.runtime import Workers

_SATELLITE = 16  # a cluster this many times smaller than its best neighbour need not wait for its turn


class ClusterEdges(NamedTuple):
    """Each pair of adjacent clusters once, with one row of ``weights`` for each kind of weight."""

    low: np.ndarray
    high: np.ndarray
    weights: np.ndarray

    @classmethod
    def between(cls, *coarse: Any) -> "ClusterEdges":
        """From matrices of clusters that have the same entries, each under its own weighting."""
        uppers = [sparse.triu(matrix, 1, format="csr").sorted_indices().tocoo() for matrix in coarse]
        return cls(uppers[0].row, uppers[0].col, np.array([upper.data for upper in uppers], np.float64))

    def select(self, chosen: np.ndarray) -> "ClusterEdges":
        """The edges in the mask ``chosen``."""
        places = np.flatnonzero(chosen)
        return ClusterEdges(self.low[places], self.high[places], self.weights.take(places, axis=1))

    def renamed(self, names: np.ndarray) -> "ClusterEdges":
        """The edges after merging the clusters that share a name."""
        ends = names[self.low], names[self.high]
        apart = np.flatnonzero(ends[0] != ends[1])
        keys = (np.minimum(*ends).astype(np.int64) << 32 | np.maximum(*ends))[apart]
        pairs, places = np.unique(keys, return_inverse=True)
        weights = [np.bincount(places, row[apart], len(pairs)) for row in self.weights]
        return ClusterEdges(pairs >> 32, pairs & 0xFFFFFFFF, np.array(weights))


def next_merges(
    edges: ClusterEdges, volumes: np.ndarray, power: float = 1
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The clusters that merge in this round, those that they join (which stay), and the edges between them.

    Two clusters merge if each is the other's best by weight / (volume * volume) ** power.
    """
    n, count = len(volumes), len(edges.low)
    affinity = edges.weights[0] / (volumes[edges.low] * volumes[edges.high]) ** power
    # Ties are broken in a scrambled order, or a regular lattice would merge one pair a round.
    scrambled = np.arange(count) * 0x9E3779B1 & 0xFFFFFFFF
    keys = affinity.astype(np.float32).view(np.int32).astype(np.int64) << 32 | scrambled
    best = np.full(n, -1)
    np.maximum.at(best, edges.low, keys)
    np.maximum.at(best, edges.high, keys)
    for_low, for_high = best[edges.low] == keys, best[edges.high] == keys
    chosen = np.flatnonzero(for_low | for_high)
    low, high, for_low, for_high = edges.low[chosen], edges.high[chosen], for_low[chosen], for_high[chosen]
    low_joins = volumes[low] < volumes[high]
    small, large = np.where(low_joins, low, high), np.where(low_joins, high, low)
    satellite = np.where(low_joins, for_low, for_high) & (_SATELLITE * volumes[small] < volumes[large])
    merges = (for_low & for_high) | satellite
    leaving = np.zeros(n, bool)
    leaving[small[merges]] = True
    merges &= ~leaving[large]
    return small[merges], large[merges], chosen[merges]


def merge_order(edges: ClusterEdges, volumes: np.ndarray, power: float = 1) -> np.ndarray:
    """Rows of (cluster, the cluster that it joins), closest first, until no edge is left."""
    volumes, ceilings = volumes.copy(), np.full(len(volumes), np.inf)
    pairs, heights = [np.empty((0, 2), np.int64)], [np.empty(0)]
    while len(edges.low):
        small, large, used = next_merges(edges, volumes, power)
        affinity = edges.weights[0, used] / (volumes[small] * volumes[large]) ** power
        heights.append(np.minimum(affinity, np.minimum(ceilings[small], ceilings[large])))
        pairs.append(np.column_stack([small, large]))
        np.minimum.at(ceilings, large, heights[-1])
        np.add.at(volumes, large, volumes[small])
        names = np.arange(len(volumes))
        names[small] = large
        edges = edges.renamed(names)
    return np.concatenate(pairs)[np.argsort(-np.concatenate(heights), kind="stable")]


def cluster_edges(graph: Any, labels: np.ndarray, workers: Workers) -> tuple[ClusterEdges, np.ndarray]:
    """The edges between clusters, and their volumes. Nodes labelled -1 are left out."""
    coarse = aggregate(graph, labels + 1, workers)[1:, 1:]
    return ClusterEdges.between(coarse), np.asarray(coarse.sum(axis=1, dtype=np.float64)).ravel()


def after_merges(count: int, merges: np.ndarray) -> np.ndarray:
    """For each of ``count`` clusters, the one that holds it once ``merges`` are made."""
    names = np.arange(count)
    names[merges[:, 0]] = merges[:, 1]
    while not np.array_equal(names, names[names]):
        names = names[names]
    return names
