"""Carrying cluster numbers over to a fresh fit of the same rows.

Two fits differ by chance on many rows, and users rely on the numbers. So a model keeps its labels, and takes
over only the differences that its recent rows can have caused:

- A fresh cluster that consists mostly of recent rows gets a new number.
- So does a pocket: a group of recent rows that keeps to itself inside an older cluster.
- Two clusters merge if the fresh fit joins them and recent rows are most of the border between them.

A model that began with a small or one-sided share of its rows would keep its first mistakes that way. So once
it has grown a lot, it takes over the whole fresh fit whenever it has drifted too far from it.

A cluster's *heir* is the fresh cluster that holds most of its settled rows, those that are not recent.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from cluprop.fit import Fit
from cluprop.membership.model import Model
from cluprop.propagation.labels import cluster_sizes, common_refinement, entropy, heaviest, overlaps, relabel
from cluprop.propagation.separation import inside

LARGE_SHARE = 0.2  # of a cluster's rows: with so many, another cluster is a piece of it

_BRIDGE = 3 / 4  # the least share of recent nodes along a border, for its two clusters to merge
_POCKET = 2 / 3  # the least share of recent nodes around a node in a pocket
_FEW_DIMENSIONS = 4  # in fewer, a group of its own shows by a gap, so there are no pockets
_OUTGROWN = 0.4  # the share of recent rows in the older clusters, beyond which these are in doubt
_SMALL_START = 1 / 3  # they are in doubt too if the first fit had at most this share of today's rows
_MOST_DRIFT = 0.01  # of (1 - normalised mutual information with the fresh fit) x (the share of recent rows)


@dataclass(frozen=True)
class _Comparison:
    """A model's labels beside those of a fresh fit. Each array has an entry for each node of that fit."""

    labels: np.ndarray  # the model's cluster numbers
    found: np.ndarray  # the fresh fit's labels
    counts: np.ndarray  # how many rows the node stands for
    recent: np.ndarray  # whether it came after its cluster was formed, or has no cluster
    numbers: int  # how many cluster numbers the model has given out

    @cached_property
    def shared(self) -> sparse.csr_matrix:
        """The settled rows that each of the model's clusters shares with each fresh one."""
        return overlaps(self.labels, self.found, self.counts * ~self.recent, self.numbers)

    @cached_property
    def heirs(self) -> np.ndarray:
        """For each cluster number its heir, or -1."""
        return heaviest(self.shared)

    @property
    def in_heir(self) -> np.ndarray:
        """Whether each node lies in its cluster's heir."""
        return relabel(self.labels, self.heirs) == self.found

    def mostly_recent(self) -> np.ndarray:
        """For each fresh cluster, whether it is no cluster's heir and consists mostly of recent rows."""
        sizes, recents = (
            cluster_sizes(self.found, rows) for rows in (self.counts, self.counts * self.recent)
        )
        return (2 * recents > sizes) & ~np.isin(np.arange(len(sizes)), self.heirs)


def carried_over(model: Model, fresh: Fit, rows: np.ndarray, known: int) -> tuple[np.ndarray, np.ndarray]:
    """Label the nodes of a fresh fit with the model's cluster numbers, and new ones where they are due.

    Parameters
    ----------
    fresh : Fit
        Of all the model's rows, or of some of its clusters.
    rows : array of shape (nodes,)
        The model's row for each node of ``fresh``.
    known : int
        How many rows the model had before this update. The label of a later row is only a vote so far.

    Returns
    -------
    labels : array of shape (nodes,)
    formed : boolean array of shape (nodes,)
        The nodes whose cluster is now as the fresh fit has it, so that they are no longer recent.
    """
    labels = model.fit.labels[rows]
    recent = model.recent[rows] | (labels < 0)
    both = _Comparison(labels, fresh.clustering.labels, fresh.nodes.counts, recent, model.numbers)
    parts = model.parts_of(rows)
    protected = _protected(both, parts, list(model.names))
    both = _with_protected_apart(both, parts, protected)
    both = _with_votes_checked(both, (rows >= known) | (labels < 0))
    free = ~np.isin(both.found, both.heirs[protected])  # the nodes outside the protected clusters
    # Where clusters merge, a named one keeps its number, or else the lowest does.
    precedence = np.argsort(~np.isin(np.arange(model.numbers), list(model.names)), kind="stable")

    is_whole = len(rows) > 0 and len(fresh.nodes.of_row) == len(model.recent)
    if fixed_count := fresh.parameters.n_clusters is not None:
        kept = both.labels, np.zeros(len(rows), bool)
        if np.count_nonzero(cluster_sizes(both.found)) != np.count_nonzero(model.sizes):
            return kept  # the user's edits have changed the count
    else:
        kept = _with_recent_changes(both, fresh, free, precedence)
    # A fixed number of clusters has room for a new one only if the others change.
    if (fixed_count and both.mostly_recent().any()) or (is_whole and _has_drifted(model, both, *kept)):
        return _taken_over(both, precedence), free
    return kept


def _has_drifted(model: Model, both: _Comparison, labels: np.ndarray, formed: np.ndarray) -> bool:
    """Whether the model has grown a lot, and these ``labels`` are too far from the fresh fit's."""
    recent, total = both.counts * both.recent, both.counts.sum()
    outgrown = recent[~formed].sum() > _OUTGROWN * total
    began_small = model.first_rows <= _SMALL_START * len(model.recent)
    drift = _disagreement(labels, both.found) * recent.sum() / total
    return (outgrown or began_small) and drift > _MOST_DRIFT


def _protected(both: _Comparison, parts: np.ndarray, named: list[int]) -> np.ndarray:
    """The clusters that must keep their settled rows and take in no other cluster.

    They are those that the user merged or split, and named ones that are at most half of their heir, whose
    name would otherwise come to mean something else.
    """
    own, totals = (
        both.shared.max(axis=1).toarray().ravel() if named else [],
        np.ravel(both.shared.sum(axis=0)),
    )
    outnumbered = [number for number in named if 2 * own[number] <= totals[both.heirs[number]]]
    return np.intersect1d(
        np.append(both.labels[parts >= 0], outnumbered).astype(int), both.labels[~both.recent]
    )


def _with_protected_apart(both: _Comparison, parts: np.ndarray, protected: np.ndarray) -> _Comparison:
    """Change the fresh labels so that each protected cluster is exactly one fresh cluster.

    It gets its settled nodes, and the recent ones that lie with them. A fresh cluster that holds next to none
    of them is left as it is, as it may be a new topic.
    """
    if len(protected) == 0:
        return both
    labels, found, count = both.labels, both.found, both.found.max() + 1
    homes, is_protected = _homes(both, parts), np.isin(np.arange(both.numbers), protected)
    at_home = (labels >= 0) & (found >= 0) & (np.ravel(homes[labels.clip(0), found.clip(0)]) > 0)
    # A fresh cluster that only protected ones call home goes to them whole, lest its rest open a cluster.
    owners = np.where(homes[~is_protected].getnnz(axis=0) == 0, heaviest(homes.T.tocsr()), -1)
    owners = np.where(np.isin(labels, protected) & (at_home | ~both.recent), labels, relabel(found, owners))
    return replace(both, found=np.where(owners >= 0, count + owners, found))


def _homes(both: _Comparison, parts: np.ndarray) -> sparse.csr_matrix:
    """``both.shared``, but only where a fresh cluster is more of the same and nothing new.

    That is so for a cluster's heir, for a fresh cluster with a large share of one of its parts, and for one
    in which its settled rows are at least half as common as in itself.
    """
    labels, found, counts, settled = both.labels, both.found, both.counts, both.counts * ~both.recent

    def totals(*keys: np.ndarray, weights: np.ndarray = settled) -> np.ndarray:
        """For each node, the weight of the nodes that equal it in all these keys."""
        groups = common_refinement([key + 1 for key in keys])
        return np.bincount(groups, weights)[groups]

    large = totals(labels, parts, found) >= LARGE_SHARE * totals(labels, parts)
    common_there = totals(labels, found) / totals(found, weights=counts)
    common = 2 * common_there >= totals(labels) / totals(labels, weights=counts)
    homes = overlaps(labels, found, settled * (both.in_heir | large | common), both.numbers)
    homes.eliminate_zeros()
    return homes


def _with_votes_checked(both: _Comparison, voted: np.ndarray) -> _Comparison:
    """A label that is only a vote gives way where the fresh fit puts the node with another cluster's rows."""
    older = overlaps(both.found, both.labels, both.counts * ~voted, both.found.max(initial=-1) + 1)
    commonest = relabel(both.found, heaviest(older))
    strayed = voted & ((~both.in_heir & (commonest >= 0)) | (both.found < 0))
    return replace(both, labels=np.where(strayed, commonest, both.labels))


def _with_recent_changes(
    both: _Comparison, fresh: Fit, free: np.ndarray, precedence: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The labels after the merges and new clusters that recent nodes cause, and a mask of those new clusters.

    Only ``free`` nodes can form a pocket.
    """
    groups = _bridged(both, fresh.clustering.graph)
    survivors = precedence[np.unique(groups[precedence], return_index=True)[1]][groups]
    unmerged = np.setdiff1d(both.heirs[both.heirs >= 0], both.heirs[survivors != np.arange(both.numbers)])
    pockets = _pockets(both, fresh, free & np.isin(both.found, unmerged))
    both = replace(both, found=np.where(pockets >= 0, both.found.max(initial=-1) + 1 + pockets, both.found))
    opened = relabel(both.found, _new_numbers(both, both.mostly_recent()))
    return np.where(opened >= 0, opened, relabel(both.labels, survivors)), opened >= 0


def _taken_over(both: _Comparison, precedence: np.ndarray) -> np.ndarray:
    """The fresh labels, with each heir under its cluster's number, and the others under new ones."""
    heirs, first = np.unique(both.heirs[precedence], return_index=True)
    sizes = cluster_sizes(both.found)
    numbers = _new_numbers(both, (sizes > 0) & ~np.isin(np.arange(len(sizes)), heirs))
    numbers[heirs[heirs >= 0]] = precedence[first[heirs >= 0]]
    return relabel(both.found, numbers)


def _new_numbers(both: _Comparison, chosen: np.ndarray) -> np.ndarray:
    """The next unused numbers for the ``chosen`` fresh clusters, the largest first, and -1 for the others."""
    order = np.argsort(-cluster_sizes(both.found, both.counts), kind="stable")
    numbers = np.full(len(chosen), -1)
    numbers[order[chosen[order]]] = both.numbers + np.arange(np.count_nonzero(chosen))
    return numbers


def _disagreement(first: np.ndarray, second: np.ndarray) -> float:
    """One minus the normalised mutual information of two labellings."""
    apart = entropy(np.bincount(first + 1)) + entropy(np.bincount(second + 1))
    joint = entropy(np.bincount(common_refinement([first + 1, second + 1])))
    return 2 * joint / apart - 1 if apart else 0.0


def _bridged(both: _Comparison, graph: sparse.csr_matrix) -> np.ndarray:
    """A group for each cluster number. Clusters share one if they have one heir and a recent border."""
    labels, edges = np.where(both.in_heir, both.labels, -1), graph.tocoo()
    own, other = labels[edges.row], labels[edges.col]
    crossing = (own != other) & (own >= 0) & (other >= 0) & (both.found[edges.row] == both.found[edges.col])
    excess = both.recent[edges.row[crossing]] - _BRIDGE
    borders = sparse.csr_matrix((excess, (own[crossing], other[crossing])), (both.numbers, both.numbers))
    return connected_components(borders + borders.T > 0, directed=False)[1]


def _pockets(both: _Comparison, fresh: Fit, allowed: np.ndarray) -> np.ndarray:
    """Number the groups of recent nodes that lie inside a cluster but keep to themselves. Others get -1."""
    graph, found, recent = fresh.clustering.similarities(), both.found, both.recent
    pockets = np.full(len(found), -1)
    if fresh.spread[1] < _FEW_DIMENSIONS:
        return pockets
    degrees = np.maximum(graph @ np.ones(len(found)), np.finfo(float).tiny)
    around = graph @ (graph @ recent.astype(float) / degrees) / degrees  # the recent share, two steps away
    # Recent nodes do not keep to themselves in a cluster whose settled nodes lie among them.
    apart = np.bincount(found + 1, (0.5 - around) * ~recent)[found + 1] > 0
    nodes = np.flatnonzero(recent & allowed & apart & (around > _POCKET))
    groups = connected_components(inside(graph[nodes][:, nodes], found[nodes]), directed=False)[1]
    large = np.bincount(groups) >= max(fresh.parameters.n_neighbors, fresh.parameters.min_cluster_size)
    pockets[nodes] = np.where(large[groups], groups, -1)
    return pockets
