"""Finding rows that differ by next to nothing, and so crowd all others out of each other's lists."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components, dijkstra

from cluprop.neighbors.metric_table import metric_facts
from cluprop.neighbors.shortlist import Lists
from cluprop.nodes.distinct import HEAVY_SHARE
from cluprop.nodes.searching import Search
from cluprop.propagation.auto import constants


def copy_tolerance(metric: str) -> float:
    """The share of a neighbour's distance below which a row is a near copy."""
    return constants.NEAR_COPY**2 if metric_facts(metric).squared else constants.NEAR_COPY


def near_copies(lists: Lists, counts: np.ndarray, metric: str, search: Search) -> np.ndarray | None:
    """For each node, the first node of its group of near copies; None where no list is crowded by them."""
    indices, distances = lists
    n, k = indices.shape
    if k < 2:
        return None
    tolerance = copy_tolerance(metric)
    limits = np.where(indices[:, -1] >= 0, tolerance * distances[:, -1], -1)
    limits[_filled_with_copies(lists, metric, search)] = np.inf
    close = np.flatnonzero(distances[:, 0] <= limits)
    if len(close) == 0:
        return None
    groups = connected_components(edges_within(lists, close, limits[close]), directed=False)[1]
    # A group large enough to be a cluster by itself keeps its rows.
    small = (np.bincount(groups, counts) < HEAVY_SHARE * counts.sum())[groups]
    firsts = np.where(small, np.unique(groups, return_index=True)[1][groups], np.arange(n))
    repeated = np.append(firsts != np.arange(n), False)
    return firsts if repeated[indices].sum(axis=1).max() >= constants.CROWDED * k else None


def _filled_with_copies(lists: Lists, metric: str, search: Search) -> np.ndarray:
    """The nodes whose lists hold nothing but copies, so that only another search can show it."""
    indices, distances = lists
    n, tolerance = len(indices), copy_tolerance(metric)
    across = search(np.unique(np.arange(constants.EXTENT_SAMPLE) * n // constants.EXTENT_SAMPLE))[1]
    radii, limit = distances[:, -1], tolerance * across.max(where=np.isfinite(across), initial=0)
    # A row beside a group of copies lists only them too, but from much farther than they list each other.
    tight = radii <= limit
    tight[tight] = tolerance * radii[tight] <= radii[indices[tight, -1]] + tolerance**2 * limit
    if not tight.any():
        return tight
    edges = edges_within(lists, np.flatnonzero(tight), distances[tight, -1])
    groups = connected_components(edges, directed=False)[1]
    closed = (np.bincount(groups, ~tight) == 0) & (np.bincount(groups) < HEAVY_SHARE * n)
    if not closed.any():
        return closed[groups]
    firsts = np.unique(groups, return_index=True)[1][closed]
    power = 2 if metric_facts(metric).squared else 1
    edges.data **= 1 / power
    extents = np.zeros(len(closed))
    np.maximum.at(extents, groups, dijkstra(edges, directed=False, indices=firsts, min_only=True) ** power)
    around = search(np.union1d(firsts, np.flatnonzero(~closed[groups])), firsts)[1]
    # All or none, and by the nearest other row: far ones say nothing of how fine the data's own detail is.
    return closed[groups] & (np.median(extents[closed] / around[:, 1:2].ravel()) <= tolerance**0.5)


def edges_within(lists: Lists, nodes: np.ndarray, limits: np.ndarray) -> sparse.csr_matrix:
    """The distances that ``nodes`` list, each up to its limit. Zeros stay stored."""
    indices, distances = lists
    places, ranks = np.nonzero((distances[nodes] <= limits[:, None]) & (indices[nodes] >= 0))
    entries = nodes[places], ranks
    return sparse.csr_matrix(
        (distances[entries].astype(float), (entries[0], indices[entries])), (len(indices),) * 2
    )
