"""Cutting one cluster into smaller ones, on its own part of the neighbour graph.

Leiden finds the cluster's communities. The gap in their spectrum says how many groups they form, and
average linkage joins them until that many are left.
"""

from functools import partial

import numpy as np
from scipy import sparse

from cluprop.fit import Fit, searcher
from cluprop.nodes.distinct import Nodes
from cluprop.propagation.dispatch import Clustering, resized
from cluprop.propagation.labels import by_falling_size, cluster_sizes, heaviest, overlaps
from cluprop.propagation.leiden import leiden
from cluprop.propagation.linkage import after_merges, cluster_edges, merge_order
from cluprop.propagation.network import aggregate
from cluprop.propagation.settings import Settings
from cluprop.runtime import Workers

_FINE = 3.0  # a resolution at which Leiden cuts even a single group into several communities
_CLEAR_GAP = 2.5  # the least ratio of two eigenvalues that shows groups; in one body they rise more slowly
_BALANCE = 0.75  # the power of the volumes in the linkage: 0.5 peels off slivers, and 1 insists on halves
_MOST_COMMUNITIES = 500  # the largest ones, whose spectrum is computed
_DISCONNECTED = 1e-3  # an eigenvalue below this counts as 0: the groups are as good as disconnected


def subclusters(
    fit: Fit, members: np.ndarray, parts: np.ndarray, count: int | None, workers: Workers
) -> np.ndarray:
    """Cut a cluster into pieces of at least ``min_cluster_size`` rows.

    Parameters
    ----------
    members : array of shape (n,)
        The cluster's nodes.
    parts : array of shape (n,)
        From 0, the clusters that a merge made this one of. If there are several, the cut follows them.
    count : int or None
        How many pieces to make. None undoes the merge, or else goes by the graph.

    Returns
    -------
    array of shape (n,)
        Each node's piece, from 0 by falling size.
    """
    counts, seed, limit = fit.nodes.counts[members], fit.clustering.seed, fit.parameters.min_cluster_size
    least = limit if limit > 1 else 0  # a row may weigh less than 1
    if len(members) == 1:
        raise ValueError("it has one row, or only copies of one")
    graph = fit.clustering.similarities()[members][:, members]
    if not parts.any():
        communities = partial(leiden, graph, seed=seed, workers=workers, iterations=1)
        parts = communities()
        count = count or _group_count(graph, by_falling_size(communities(resolution=_FINE), counts, least))
    count = count or max(int(np.count_nonzero(cluster_sizes(parts, counts) >= least)), 2)
    parts = _linked(graph, parts, count, fit.parameters.n_neighbors, workers)
    # What is left to do is to cut further, or to join groups between which there is no edge.
    nodes = Nodes(fit.nodes.rows[members], np.empty(0, int), counts)
    found = resized(
        Clustering(parts, graph, False, counts, seed, workers),
        Settings(n_clusters=count, min_cluster_size=limit),
        searcher(fit.points, nodes, fit.parameters, workers),
    )
    return by_falling_size(spread_labels(graph, found.labels), counts)


def spread_labels(graph: sparse.csr_matrix, labels: np.ndarray) -> np.ndarray:
    """Give each node labelled -1 the label to which most of its edge weight leads, nearest nodes first.

    A node that no path joins to a labelled one gets the commonest label.
    """
    labels = labels.copy()
    while len(waiting := np.flatnonzero(labels < 0)):
        edges = graph[waiting].tocoo()
        labels[waiting] = heaviest(overlaps(edges.row, labels[edges.col], edges.data, len(waiting)))
        if labels[waiting].max() < 0:
            labels[waiting] = cluster_sizes(labels).argmax()
    return labels


def _linked(
    graph: sparse.csr_matrix, parts: np.ndarray, count: int, least: int, workers: Workers
) -> np.ndarray:
    """Join the parts by average linkage until ``count`` are left, or no edge is.

    A component of the graph with fewer than ``least`` nodes is left over too, lest it take a group's place.
    """
    edges, volumes = cluster_edges(graph, parts, workers)
    merges = merge_order(edges, volumes, _BALANCE)
    components = np.bincount(after_merges(len(volumes), merges)[parts])
    spared = np.count_nonzero((components > 0) & (components < least)) if components.max() >= least else 0
    return by_falling_size(after_merges(len(volumes), merges[: max(len(volumes) - count - spared, 0)])[parts])


def _group_count(graph: sparse.csr_matrix, communities: np.ndarray) -> int:
    """How many groups the communities form, which are numbered by falling size. Without a clear answer, two.

    This is spectral clustering's eigengap: the normalised Laplacian of a graph with k groups has k small
    eigenvalues, and the next is many times larger.
    """
    links = aggregate(graph, communities + 1)[1:, 1:]
    linked = np.flatnonzero(links.diagonal())[:_MOST_COMMUNITIES]  # a stray node is no group
    links = links[linked][:, linked].toarray().astype(float)
    roots = np.sqrt(links.sum(axis=1))
    spectrum = np.maximum(1 - np.linalg.eigvalsh(links / np.outer(roots, roots))[::-1], _DISCONNECTED)
    gaps = spectrum[2:] / spectrum[1:-1]
    if gaps.max(initial=0) >= _CLEAR_GAP:
        return 2 + int(gaps.argmax())
    return max(int(np.count_nonzero(spectrum == _DISCONNECTED)), 2)
