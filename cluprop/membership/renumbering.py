"""Carrying cluster numbers over to a new fit of the same rows.

Two fits differ by chance on many rows. So a difference is taken over only where recent rows can have caused
it: where they are most of a new cluster, or most of the border between two clusters that the new fit joins.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from cluprop.fit import Fit
from cluprop.membership.voting import heaviest
from cluprop.propagation.hierarchy import inside
from cluprop.propagation.labels import by_falling_size, cluster_sizes, relabel

_FEW_DIMENSIONS = 4
_POCKET = 2 / 3  # the least share of recent nodes around a node in a pocket
_BRIDGE = 3 / 4  # the least share of recent nodes along a border that they close


def overlaps(first: np.ndarray, second: np.ndarray, weights: np.ndarray, count: int) -> sparse.csr_matrix:
    """The weight that each of ``count`` clusters of one labelling shares with each cluster of another."""
    both = (first >= 0) & (second >= 0)
    shape = count, second.max(initial=0) + 1
    return sparse.csr_matrix((weights[both].astype(float), (first[both], second[both])), shape)


def carried_over(
    fresh: Fit, labels: np.ndarray, recent: np.ndarray, loose: np.ndarray, numbers: int
) -> tuple[np.ndarray, dict[int, int]]:
    """Lasting labels for the nodes of ``fresh``, and the number that each merged cluster went into.

    ``labels`` are those so far, below ``numbers``. Only ``loose`` nodes move between two such clusters.
    """
    found, counts = fresh.clustering.labels, fresh.nodes.counts
    count, recent = found.max(initial=-1) + 1, recent | (labels < 0)
    heirs = heaviest(overlaps(labels, found, counts * ~recent, numbers))
    mainly = heaviest(overlaps(found, labels, counts * ~loose, count))
    strayed = (loose | (labels < 0)) & ((relabel(labels, heirs) != found) | (found < 0))
    labels = np.where(strayed & ((relabel(found, mainly) >= 0) | (found < 0)), relabel(found, mainly), labels)
    if fresh.parameters.n_clusters is not None:
        return labels, {}

    opens = 2 * cluster_sizes(found, counts * recent) > cluster_sizes(found, counts)
    opens[heirs[heirs >= 0]] = False
    into = _merges(fresh, np.where(relabel(labels, heirs) == found, labels, -1), recent, numbers)
    merged = {int(gone): int(into[gone]) for gone in np.flatnonzero(into != np.arange(numbers))}
    opening, bridged = np.append(opens, False)[found], np.isin(found, heirs[list(merged)])
    pockets = _pockets(fresh, recent, ~opening & ~bridged & (found >= 0))
    opened = np.where(opening, found, np.where(pockets >= 0, count + pockets, -1))
    opened = by_falling_size(opened, counts, 1e-300)
    return np.where(opened >= 0, numbers + opened, relabel(labels, into)).astype(np.int32), merged


def _pockets(fresh: Fit, recent: np.ndarray, allowed: np.ndarray) -> np.ndarray:
    """Numbers the groups of recent nodes that lie inside a cluster but keep to themselves. Others get -1.

    In few dimensions a group of its own shows by a gap, so what touches a cluster is more of that cluster.
    """
    graph, found, parameters = fresh.clustering.similarities(), fresh.clustering.labels, fresh.parameters
    degrees = np.maximum(graph @ np.ones(len(found)), 1e-300)
    around = graph @ (graph @ recent.astype(float) / degrees) / degrees  # the recent share, two steps away
    pockets = np.full(len(found), -1)
    if fresh.spread[1] < _FEW_DIMENSIONS or 2 * around[~recent].sum() >= np.count_nonzero(~recent):
        return pockets
    nodes = np.flatnonzero(recent & allowed & (around > _POCKET))
    groups = connected_components(inside(graph[nodes][:, nodes], found[nodes]), directed=False)[1]
    large = np.bincount(groups) >= max(parameters.n_neighbors, parameters.min_cluster_size)
    pockets[nodes] = np.where(large[groups], groups, -1)
    return pockets


def _merges(fresh: Fit, labels: np.ndarray, recent: np.ndarray, numbers: int) -> np.ndarray:
    """The number that each cluster goes on under: the lowest of those that recent rows join."""
    found, edges = fresh.clustering.labels, fresh.clustering.graph.tocoo()
    own, other = labels[edges.row], labels[edges.col]
    crossing = (own != other) & (own >= 0) & (other >= 0) & (found[edges.row] == found[edges.col])
    votes = recent[edges.row[crossing]] - _BRIDGE
    borders = sparse.csr_matrix((votes, (own[crossing], other[crossing])), (numbers, numbers))
    groups = connected_components(borders + borders.T > 0, directed=False)[1]
    return np.unique(groups, return_index=True)[1][groups]
