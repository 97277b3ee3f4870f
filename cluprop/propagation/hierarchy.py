"""Partitions above and below a given one: nested levels, and an exact number of clusters.

Coarser ones come from average linkage, finer ones from Leiden inside each cluster.
"""

from collections.abc import Callable, Iterator
from itertools import chain, islice
from typing import Any

import numpy as np
from scipy import sparse

from cluprop.propagation.labels import by_falling_size, cluster_sizes, relabel
from cluprop.propagation.leiden import leiden
from cluprop.propagation.linkage import ClusterEdges, after_merges, cluster_edges, merge_order
from cluprop.runtime import Workers, spans

# Given some nodes, their neighbour lists among themselves.
Search = Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]]

_FINER_LEVELS = 2
_ISLET = 0.2  # of the mean size of the clusters wanted


def inside(graph: Any, labels: np.ndarray) -> sparse.csr_matrix:
    """The graph without the edges between clusters."""
    kept, degrees = np.empty(graph.nnz, bool), np.diff(graph.indptr)
    for start, stop in spans(len(labels), 1 << 16):
        edges = slice(graph.indptr[start], graph.indptr[stop])
        kept[edges] = labels[graph.indices[edges]] == np.repeat(labels[start:stop], degrees[start:stop])
    result = sparse.csr_matrix((graph.data * kept, graph.indices.copy(), graph.indptr.copy()), graph.shape)
    result.eliminate_zeros()
    return result


def _refinements(graph: Any, labels: np.ndarray, seed: int, workers: Workers) -> Iterator[np.ndarray]:
    """Ever finer nested partitions, each with at least half as many clusters again, down to single nodes."""
    nodes, resolution = np.count_nonzero(labels >= 0), 1.0
    while (count := labels.max() + 1) < nodes:
        graph, finer = inside(graph, labels), labels
        while finer.max() + 1 < min(1.5 * count, nodes):
            if resolution > 4 * len(labels):
                finer = np.arange(len(labels))
            else:
                finer = leiden(graph, resolution=resolution, seed=seed, workers=workers)
            finer, resolution = by_falling_size(np.where(labels < 0, -1, finer)), 3 * resolution
        labels = finer
        yield labels


def nested_levels(
    graph: Any, labels: np.ndarray, counts: np.ndarray | None, seed: int, workers: Workers
) -> list[np.ndarray]:
    """From coarse to fine: about half as many clusters a level above ``labels``, and two levels below."""
    count = labels.max(initial=-1) + 1
    if count == 0:
        return [labels]
    merges = merge_order(*cluster_edges(graph, labels, workers))
    made = sorted({min(count - max(count >> step, 2), len(merges)) for step in range(1, 32)}, reverse=True)
    coarser = [relabel(labels, after_merges(count, merges[:stop])) for stop in made if stop > 0]
    finer = islice(_refinements(graph, labels, seed, workers), _FINER_LEVELS)
    return [by_falling_size(level, counts) for level in (*coarser, labels, *finer)]


def with_cluster_count(
    graph: Any,
    labels: np.ndarray,
    wanted: int,
    least: int,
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
    for parts in chain([labels], _refinements(graph, labels, seed, workers)):
        sizes = cluster_sizes(parts, counts)
        if np.count_nonzero(sizes >= least) == wanted:
            return parts
        if len(sizes) < wanted:
            continue
        if parts is labels:
            merges = _all_merges(graph, labels, sizes, wanted, search, workers)
        else:
            merges = merge_order(*cluster_edges(inside(graph, labels), parts, workers))
        fitting = np.flatnonzero(_large_clusters(merges, sizes, least) == wanted)
        if len(fitting):
            return relabel(parts, after_merges(len(sizes), merges[: fitting[0] + 1]))
    raise ValueError(
        f"found no n_clusters={wanted} clusters of min_cluster_size={least} rows each: lower one of the two"
    )


def _large_clusters(merges: np.ndarray, sizes: np.ndarray, least: int) -> np.ndarray:
    """How many clusters have ``least`` rows or more after each merge."""
    held, changes = sizes.tolist(), []
    for small, large in merges.tolist():
        before = (held[small] >= least) + (held[large] >= least)
        held[large] += held[small]
        changes.append((held[large] >= least) - before)
    return np.count_nonzero(sizes >= least) + np.cumsum(changes)


def _all_merges(
    graph: Any, labels: np.ndarray, sizes: np.ndarray, wanted: int, search: Search | None, workers: Workers
) -> np.ndarray:
    """Merges down to one cluster. Where no edge leads, they go by the distances between one node of each."""
    names, nodes = np.unique(labels, return_index=True)
    nodes = nodes[names >= 0]
    edges, volumes = cluster_edges(graph, labels, workers)
    volumes = np.maximum(volumes, 1e-9)
    islets = np.flatnonzero(sizes < _ISLET * sizes.sum() / wanted)
    if search and len(islets):
        # Each gets one node's worth of edges to its nearest cluster, lest it take up one of those wanted.
        nearest = search(nodes)[0][islets, 0]
        islets, nearest = islets[nearest >= 0], nearest[nearest >= 0]
        weights = np.append(edges.weights, np.full(len(islets), volumes.sum() / len(labels)))
        edges = ClusterEdges(np.append(edges.low, islets), np.append(edges.high, nearest), weights[None])
    merges = merge_order(edges.renamed(np.arange(len(sizes))), volumes)
    while len(merges) < len(sizes) - 1:
        holders = after_merges(len(sizes), merges)
        left = np.unique(holders)
        further = _nearest_first(*search(nodes[left])) if search else np.empty((0, 2), int)
        if len(further) == 0:  # no distances are known: the smallest ones are lumped together
            order = np.argsort(np.bincount(holders, sizes)[left], kind="stable")
            further = np.column_stack([order[:-1], order[1:]])
        merges = np.concatenate([merges, left[further]])
    return merges


def _nearest_first(indices: np.ndarray, distances: np.ndarray) -> np.ndarray:
    rows, ranks = np.nonzero(indices >= 0)
    lengths = distances[rows, ranks].astype(np.float64)
    closeness = 1 / (lengths / (lengths.max(initial=0) or 1) + 1e-9)
    edges = ClusterEdges(rows, indices[rows, ranks], closeness[None]).renamed(np.arange(len(indices)))
    return merge_order(edges, np.ones(len(indices)))
