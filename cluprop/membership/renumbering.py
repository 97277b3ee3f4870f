"""Carrying cluster numbers over to a new fit of the same rows.

Two fits differ by chance on many rows. So a difference is taken over only where recent rows can have caused
it: where they are most of a cluster of the new fit, or most of a border that the new fit does not have.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from cluprop.fit import Fit
from cluprop.membership.model import Model
from cluprop.propagation.labels import heaviest, overlaps, relabel
from cluprop.propagation.separation import inside

_BRIDGE = 3 / 4  # the least share of recent nodes along a border that they close
_POCKET = 2 / 3  # the least share of recent nodes around a node in a pocket
_GENERAL_GROWTH = 0.4  # as the share of all rows that are recent
_FEW_DIMENSIONS = 4


class Carried(NamedTuple):
    labels: np.ndarray
    formed: np.ndarray  # the nodes whose cluster is now as the new fit has it
    merged: dict[int, int]  # the number that each merged cluster went into


def carried_over(model: Model, fresh: Fit, rows: np.ndarray, known: int) -> Carried:
    """Lasting labels for the nodes of ``fresh``, which are these ``rows`` of the model.

    From row ``known`` on a label is only a vote, and may give way.
    """
    found, counts, numbers = fresh.clustering.labels, fresh.nodes.counts, model.numbers
    labels, count = model.fit.labels[rows], found.max(initial=-1) + 1
    recent, loose = model.recent[rows] | (labels < 0), (rows >= known) | (labels < 0)
    heirs = heaviest(overlaps(labels, found, counts * ~recent, numbers))  # each old cluster's, in the new fit
    mainly = relabel(found, heaviest(overlaps(found, labels, counts * ~loose, count)))
    strayed = loose & (((relabel(labels, heirs) != found) & (mainly >= 0)) | (found < 0))
    labels = np.where(strayed, mainly, labels)
    if fresh.parameters.n_clusters is not None:
        return Carried(labels, np.zeros(len(labels), bool), {})

    into = _bridged(fresh, np.where(relabel(labels, heirs) == found, labels, -1), recent, numbers)
    unbridged = np.setdiff1d(heirs[heirs >= 0], heirs[into != np.arange(numbers)])
    pockets = _pockets(fresh, recent, np.isin(found, unbridged))
    found = np.where(pockets >= 0, count + pockets, found)
    sizes, recents = (np.bincount(found + 1, weights)[1:] for weights in (counts, counts * recent))
    taken = 2 * recents > sizes
    # Where few clusters have grown so much, a new topic may be gathering in them, and must stay recent.
    taken[heirs[heirs >= 0]] &= model.recent.mean() > _GENERAL_GROWTH

    names = np.full(len(sizes), numbers)  # an heir of several goes on under the lowest of their numbers
    np.minimum.at(names, heirs[heirs >= 0], np.flatnonzero(heirs >= 0))
    into = np.where(np.append(taken, False)[heirs], relabel(heirs, names), into)
    opened = np.flatnonzero(taken & (names == numbers))
    names[opened[np.argsort(-sizes[opened], kind="stable")]] += np.arange(len(opened))
    formed = np.append(taken, False)[found]
    merged = {int(gone): int(into[gone]) for gone in np.flatnonzero(into != np.arange(numbers))}
    return Carried(np.where(formed, relabel(found, names), relabel(labels, into)), formed, merged)


def _bridged(fresh: Fit, labels: np.ndarray, recent: np.ndarray, numbers: int) -> np.ndarray:
    """For each cluster, the lowest number among those that recent nodes join it to in the new fit."""
    found, edges = fresh.clustering.labels, fresh.clustering.graph.tocoo()
    own, other = labels[edges.row], labels[edges.col]
    crossing = (own != other) & (own >= 0) & (other >= 0) & (found[edges.row] == found[edges.col])
    votes = recent[edges.row[crossing]] - _BRIDGE
    borders = sparse.csr_matrix((votes, (own[crossing], other[crossing])), (numbers, numbers))
    groups = connected_components(borders + borders.T > 0, directed=False)[1]
    return np.unique(groups, return_index=True)[1][groups]


def _pockets(fresh: Fit, recent: np.ndarray, allowed: np.ndarray) -> np.ndarray:
    """Numbers the groups of recent nodes that lie inside a cluster but keep to themselves. Others get -1.

    In few dimensions a group of its own shows by a gap, so what touches a cluster is more of that cluster.
    """
    graph, found, parameters = fresh.clustering.similarities(), fresh.clustering.labels, fresh.parameters
    degrees = np.maximum(graph @ np.ones(len(found)), 1e-300)
    around = graph @ (graph @ recent.astype(float) / degrees) / degrees  # the recent share, two steps away
    pockets = np.full(len(found), -1)
    if fresh.spread[1] < _FEW_DIMENSIONS:
        return pockets
    # Recent nodes do not keep to themselves in a cluster whose older nodes lie among them.
    apart = np.bincount(found + 1, (0.5 - around) * ~recent)[found + 1] > 0
    nodes = np.flatnonzero(recent & allowed & apart & (around > _POCKET))
    groups = connected_components(inside(graph[nodes][:, nodes], found[nodes]), directed=False)[1]
    large = np.bincount(groups) >= max(parameters.n_neighbors, parameters.min_cluster_size)
    pockets[nodes] = np.where(large[groups], groups, -1)
    return pockets
