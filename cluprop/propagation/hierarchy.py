"""Partitions above and below a given one: nested levels, and an exact number of clusters.

They follow the default propagation's other scales, if it ran. Between and beyond those, coarser ones come
from average linkage, and finer ones from Leiden inside each cluster.
"""

from collections.abc import Iterator
from itertools import chain, islice
from typing import Any

import numpy as np

from cluprop.nodes.searching import Search
from cluprop.propagation.auto.ensemble import Ensemble
from cluprop.propagation.labels import by_falling_size, cluster_sizes, majorities, relabel
from cluprop.propagation.leiden import leiden
from cluprop.propagation.levels import coarser_levels, finer_levels
from cluprop.propagation.linkage import ClusterEdges, after_merges, cluster_edges, merge_order
from cluprop.propagation.separation import inside
from cluprop.runtime import Workers

_FINER_LEVELS = 2
_POWER = 0.5  # of the volumes in the linkage: at 1, a large cluster is halved before a small one is set apart
_SPOKES = 8  # nodes that stand for a cluster in the search for its nearest others
_ISLET = 0.2  # of the mean size of the clusters wanted


def _refinements(
    graph: Any, labels: np.ndarray, ensemble: Ensemble | None, seed: int, workers: Workers
) -> Iterator[np.ndarray]:
    """Ever finer nested partitions, down to single nodes."""
    for _, finer in finer_levels(ensemble, labels):
        if finer.max() > labels.max():
            yield (labels := finer)
    nodes, resolution = np.count_nonzero(labels >= 0), 1.0
    while (count := labels.max() + 1) < nodes:
        graph, finer = inside(graph, labels, workers), labels
        while finer.max() + 1 < min(1.5 * count, nodes):
            if resolution > 4 * len(labels):
                finer = np.arange(len(labels))
            else:
                finer = leiden(graph, resolution=resolution, seed=seed, workers=workers)
            finer, resolution = by_falling_size(np.where(labels < 0, -1, finer)), 3 * resolution
        labels = finer
        yield labels


def nested_levels(
    graph: Any,
    labels: np.ndarray,
    ensemble: Ensemble | None,
    counts: np.ndarray | None,
    seed: int,
    workers: Workers,
) -> list[np.ndarray]:
    """From coarse to fine: two levels below ``labels``; above, the larger scales, then halvings."""
    if labels.max(initial=-1) < 0:
        return [labels]
    upper = [labels]
    for _, level in coarser_levels(ensemble, labels):
        if 0 < level.max() < upper[0].max():
            upper.insert(0, level)
    count, merges = upper[0].max() + 1, merge_order(*cluster_edges(graph, upper[0], workers), _POWER)
    made = sorted({min(count - max(count >> step, 2), len(merges)) for step in range(1, 32)}, reverse=True)
    coarser = [relabel(upper[0], after_merges(count, merges[:stop])) for stop in made if stop > 0]
    finer = islice(_refinements(graph, labels, ensemble, seed, workers), _FINER_LEVELS)
    return [by_falling_size(level, counts) for level in (*coarser, *upper, *finer)]


def with_cluster_count(
    graph: Any,
    labels: np.ndarray,
    ensemble: Ensemble | None,
    wanted: int,
    least: float,
    counts: np.ndarray | None,
    search: Search | None,
    seed: int,
    workers: Workers,
) -> np.ndarray:
    """``labels``, merged or split so that exactly ``wanted`` clusters have ``least`` rows or more."""
    nodes, rows = np.count_nonzero(labels >= 0), cluster_sizes(labels, counts).sum()
    if wanted > nodes:
        raise ValueError(
            f"n_clusters={wanted} is impossible: there are only {nodes} distinct rows to cluster"
        )
    if wanted * least > rows:
        raise ValueError(
            f"n_clusters={wanted} with min_cluster_size={least} needs more than the {rows:.0f} rows"
        )
    labels = by_falling_size(labels)
    for _, level in coarser_levels(ensemble, labels):
        if np.count_nonzero(cluster_sizes(level, counts) >= max(least, _ISLET * rows / wanted)) >= wanted:
            labels = level
    for parts in chain([labels], _refinements(graph, labels, ensemble, seed, workers)):
        sizes = cluster_sizes(parts, counts)
        if np.count_nonzero(sizes >= least) == wanted:
            return parts
        if len(sizes) < wanted:
            continue
        if parts is labels:
            merges = _all_merges(graph, labels, sizes, wanted, search, workers)
        else:
            merges = _merges_inside(graph, parts, labels, workers)
        fitting = np.flatnonzero(_large_clusters(merges, sizes, least) == wanted)
        if len(fitting):
            return relabel(parts, after_merges(len(sizes), merges[: fitting[0] + 1]))
    raise ValueError(
        f"found no n_clusters={wanted} clusters of min_cluster_size={least} rows each: lower one of the two"
    )


def _large_clusters(merges: np.ndarray, sizes: np.ndarray, least: float) -> np.ndarray:
    """How many clusters have ``least`` rows or more after each merge."""
    held, changes = sizes.tolist(), []
    for small, large in merges.tolist():
        before = (held[small] >= least) + (held[large] >= least)
        held[large] += held[small]
        changes.append((held[large] >= least) - before)
    return np.count_nonzero(sizes >= least) + np.cumsum(changes)


def _merges_inside(graph: Any, parts: np.ndarray, labels: np.ndarray, workers: Workers) -> np.ndarray:
    """The merges that lead from ``parts`` back to ``labels``. Parts that no edge joins come last."""
    edges, volumes = cluster_edges(graph, parts, workers)
    holders = majorities(parts, labels, len(volumes))
    merges = merge_order(
        edges.select(holders[edges.low] == holders[edges.high]), np.maximum(volumes, 1e-9), _POWER
    )
    left = np.unique(after_merges(len(volumes), merges))[::-1]  # the smallest first
    largest = np.zeros(holders.max() + 1, int)
    largest[holders[left]] = left
    left = left[largest[holders[left]] != left]
    return np.concatenate([merges, np.column_stack([left, largest[holders[left]]])])


def _all_merges(
    graph: Any, labels: np.ndarray, sizes: np.ndarray, wanted: int, search: Search | None, workers: Workers
) -> np.ndarray:
    """Merges down to one cluster. Where no edge leads, they go by the distances between one node of each."""
    names, nodes = np.unique(labels, return_index=True)
    nodes = nodes[names >= 0]
    edges, volumes = cluster_edges(graph, labels, workers)
    volumes = np.maximum(volumes, 1e-9)
    if search:
        # Each cluster gets one edge's worth to its nearest others, which outweighs stray edges. An islet
        # gets a node's worth, lest it take up one of those wanted.
        own, nearest = _nearest_others(labels, search)
        islet = sizes[own] < _ISLET * sizes.sum() / wanted
        added = volumes.sum() / np.where(islet, len(labels), max(graph.nnz, 1)) / _SPOKES
        weights = np.append(edges.weights, added)
        edges = ClusterEdges(np.append(edges.low, own), np.append(edges.high, nearest), weights[None])
    merges = merge_order(edges.renamed(np.arange(len(sizes))), volumes, _POWER)
    while len(merges) < len(sizes) - 1:
        holders = after_merges(len(sizes), merges)
        left = np.unique(holders)
        further = _nearest_first(*search(nodes[left])) if search else np.empty((0, 2), int)
        if len(further) == 0:  # no distances are known: the smallest ones are lumped together
            order = np.argsort(np.bincount(holders, sizes)[left], kind="stable")
            further = np.column_stack([order[:-1], order[1:]])
        merges = np.concatenate([merges, left[further]])
    return merges


def _nearest_others(labels: np.ndarray, search: Search) -> tuple[np.ndarray, np.ndarray]:
    """For a few nodes of each cluster: that cluster, and the one of the nearest such node outside it."""
    order = np.argsort(labels, kind="stable")
    sizes = np.bincount(labels + 1)
    nodes = np.unique(order[np.cumsum(sizes)[:-1, None] + sizes[1:, None] * np.arange(_SPOKES) // _SPOKES])
    own = labels[nodes]
    listed = relabel(search(nodes, k=_SPOKES)[0], own)
    outside = (listed >= 0) & (listed != own[:, None])
    found = outside.any(axis=1)
    return own[found], listed[found, outside.argmax(axis=1)[found]]


def _nearest_first(indices: np.ndarray, distances: np.ndarray) -> np.ndarray:
    rows, ranks = np.nonzero(indices >= 0)
    lengths = distances[rows, ranks].astype(np.float64)
    closeness = 1 / (lengths / (lengths.max(initial=0) or 1) + 1e-9)
    edges = ClusterEdges(rows, indices[rows, ranks], closeness[None]).renamed(np.arange(len(indices)))
    return merge_order(edges, np.ones(len(indices)))
