"""Adding rows to a model.

New rows join clusters by a vote. Where they crowd together, the clusters that they touch are fitted again,
and so are all rows once they have grown by an eighth. ``renumbering`` says which changes are taken over.
"""

import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from cluprop.fit import Fit, Parameters, fit_rows
from cluprop.membership.model import RULES, Model, joined
from cluprop.membership.novelty import are_copies
from cluprop.membership.renumbering import LARGE_SHARE, carried_over
from cluprop.membership.voting import vote
from cluprop.neighbors.dispatch import search
from cluprop.neighbors.metric_table import metric_facts
from cluprop.neighbors.recoding import Matrix
from cluprop.neighbors.shortlist import Lists
from cluprop.nodes.distinct import Nodes
from cluprop.nodes.searching import list_length
from cluprop.nodes.unrelated import drop_unrelated
from cluprop.outliers import list_radii
from cluprop.prepare.originals import stacked
from cluprop.propagation.auto.defaults import no_ensemble
from cluprop.propagation.auto.near_copies import copy_tolerance
from cluprop.propagation.labels import heaviest, overlaps, relabel
from cluprop.runtime import Workers

_GROWTH = 1 / 8  # beyond it the older rows' lists are out of date, and new rows crowd together by chance


def add_rows(
    model: Model,
    batch: Matrix,
    weights: np.ndarray | None,
    workers: Workers,
    prepare_again: Callable[[np.ndarray | None], tuple[Matrix, str] | None] = lambda weights: None,
    refit_all: bool = False,
) -> tuple[Model, dict[str, Any]]:
    """The model with these rows too, and what that changed, as ``CluProp.changes_`` tells it.

    Before a fit of all rows, which ``refit_all`` forces, ``prepare_again`` may give them anew, with a metric.
    """
    parameters, known = model.fit.parameters, len(model.recent)
    if parameters.metric == "precomputed":
        raise ValueError("rows cannot be added under metric='precomputed': fit the larger matrix instead")
    model.require_all_rows("add rows")
    grown, lists = _attached(model, batch, weights, workers)
    grown = replace(grown, rules=RULES, first_rows=model.first_rows or known)
    region = _crowded_region(grown, lists) if parameters.n_clusters is None else np.empty(0, int)
    # A fit of most rows costs about as much as one of all, and sees less.
    if refit_all or _needs_full_fit(model, grown) or 2 * len(region) > len(grown.fit.nodes.rows):
        points, metric = prepare_again(grown.weights) or (grown.fit.points, parameters.metric)
        fresh = refit(points, replace(parameters, metric=metric), grown.weights, workers)
        labels, formed = carried_over(grown, fresh, fresh.nodes.rows, known)
        grown = replace(grown, indexed=len(labels)).with_labels(fresh, labels, formed)
    else:
        if len(region):
            grown = _with_region_fitted(grown, region, known, workers)
        grown.first_index = model.first_index
    changes = _changes(model, grown)
    if parameters.n_clusters is not None:
        grown, changes = _with_numbers_reused(grown, changes, model.numbers)
    names = {number: name for number, name in model.names.items() if grown.sizes[number]}
    return grown.with_names(names), changes


def no_changes() -> dict[str, Any]:
    return {"opened": [], "split": {}, "merged": {}}


def refit(points: Matrix, parameters: Parameters, weights: np.ndarray | None, workers: Workers) -> Fit:
    """Fit rows again, without repeating the warnings that the user had when they came."""
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        return fit_rows(points, parameters, workers, weights=weights)


def _attached(
    model: Model, batch: Matrix, weights: np.ndarray | None, workers: Workers
) -> tuple[Model, Lists]:
    """Append a batch to the model's rows, nodes and graph, with labels by vote and without any fit.

    Returns that model, and the neighbour lists of the nodes that were added.
    """
    fit, nodes, parameters = model.fit, model.fit.nodes, model.fit.parameters
    known, n = len(nodes.of_row), len(nodes.rows)
    points = stacked(fit.points, batch)
    batch = points[known:]
    added = Nodes.of(batch, parameters.metric, workers, weights)
    queries = batch[added.rows]
    lists = model.nearest(queries, workers)
    labels = vote(model, queries, lists, workers)[0]

    # A copy of a fitted row only adds to the count of that row's node.
    distinct = ~are_copies(lists, copy_tolerance(parameters.metric))
    places = n + np.cumsum(distinct) - 1
    places[~distinct] = lists.indices[~distinct, :1].ravel()
    rows = np.append(nodes.rows, known + added.rows[distinct])
    counts = np.append(nodes.counts, np.zeros(len(rows) - n, added.counts.dtype))
    np.add.at(counts, places, added.counts)
    nodes = Nodes(rows, np.append(nodes.of_row, added.row_values(places, -1)), counts)

    # The new nodes' neighbours are the nearest among the older nodes and each other.
    k, options = parameters.n_neighbors, parameters.search_options()
    among = search(points, list_length(k, rows[n:]), rows=rows[n:], workers=workers, **options)
    lists = joined(Lists(lists.indices[distinct], lists.distances[distinct]), among, n, k)
    spread = np.append(fit.spread[0], list_radii(lists)), fit.spread[1]
    drop_unrelated(lists, points, rows[n:], points, rows)
    labels = np.append(fit.clustering.labels, labels[distinct])
    graph = _with_edges(fit.clustering.graph, lists, fit.clustering.holds_distances)
    clustering = replace(fit.clustering, labels=labels, graph=graph, counts=counts, ensemble=no_ensemble)
    if weights is not None or model.weights is not None:
        parts = (model.weights, known), (weights, batch.shape[0])
        weights = np.concatenate([np.ones(size) if part is None else part for part, size in parts])
    fit = Fit(parameters, points, nodes, clustering, spread, fit.noise_threshold)
    recent = np.append(model.recent, np.ones(batch.shape[0], bool))
    return replace(model, fit=fit, weights=weights, recent=recent), lists


def _with_edges(graph: sparse.csr_matrix, lists: Lists, holds_distances: bool) -> sparse.csr_matrix:
    """The graph with a node for each list. Until the next fit, the new edges have the mean weight."""
    n, size = graph.shape[0], graph.shape[0] + len(lists.indices)
    listing, ranks = np.nonzero(lists.indices >= 0)
    values = lists.distances[listing, ranks] if holds_distances else np.ones(len(ranks), np.float32)
    values *= 1 if holds_distances or not graph.nnz else graph.data.mean()
    edges = sparse.csr_matrix((values, (n + listing, lists.indices[listing, ranks])), (size, size))
    padded = graph.data, graph.indices, np.pad(graph.indptr, (0, size - n), "edge")
    return sparse.csr_matrix(padded, (size, size)) + edges.maximum(edges.T)


def _needs_full_fit(model: Model, grown: Model) -> bool:
    """Whether all rows must be fitted again, now that ``model`` has taken a batch and is ``grown``."""
    fit, indexed = grown.fit, grown.indexed
    # The first rows' index must be what a loaded model would build from all rows.
    if fit.points.dtype != model.fit.points.dtype or metric_facts(fit.parameters.metric).whiten:
        return True
    if len(fit.nodes.rows) > (1 + _GROWTH) * indexed:
        return True
    if fit.parameters.n_clusters is None:
        return False
    # Under a fixed number of clusters a new group cannot open by itself: all clusters must make room for it.
    edges = fit.clustering.graph[indexed:]
    crowded = 2 * edges[:, indexed:].getnnz(axis=1) > edges.getnnz(axis=1)
    return bool(np.count_nonzero(crowded) > LARGE_SHARE * indexed / fit.parameters.n_clusters)


def _crowded_region(model: Model, lists: Lists) -> np.ndarray:
    """Find the nodes to cluster again, given the neighbour ``lists`` of those that were just added.

    A new node is crowded if most of its neighbours also came since the last full fit, as in a new topic. The
    region has the crowded nodes, their neighbours, and the whole clusters of the older neighbours, so that a
    fit of it can tell a new group from more of an old one.
    """
    labels, indices = model.fit.clustering.labels, lists.indices
    first = len(labels) - len(indices)
    crowded = np.flatnonzero(2 * (indices >= model.indexed).sum(axis=1) > (indices >= 0).sum(axis=1))
    listed = np.unique(indices[crowded])
    listed = listed[listed >= 0]
    touched = np.flatnonzero(np.isin(labels, labels[listed[listed < first]]))
    return np.unique(np.concatenate([first + crowded, listed, touched]))


def _with_region_fitted(model: Model, region: np.ndarray, known: int, workers: Workers) -> Model:
    """The model after a fit of the nodes in ``region`` alone. It had ``known`` rows before this update."""
    fit, parameters = model.fit, model.fit.parameters
    rows, labels = fit.nodes.rows[region], fit.clustering.labels.copy()
    if parameters.propagation != "auto":  # so that modularity cuts a part as finely as it cuts the whole
        parameters = replace(parameters, resolution=parameters.resolution * len(region) / len(labels))
    fresh = refit(fit.points[rows], parameters, fit.nodes.counts[region], workers)
    carried, carried_formed = carried_over(model, fresh, rows[fresh.nodes.rows], known)
    formed = np.zeros(len(labels), bool)
    labels[region] = fresh.nodes.row_labels(carried)
    formed[region] = fresh.nodes.row_values(carried_formed, False)
    return model.with_labels(fit, labels, formed)


def _changes(before: Model, after: Model) -> dict[str, Any]:
    """Which numbers came and went, by where the older rows are now."""
    changes, nodes = no_changes(), before.fit.nodes
    gone = np.flatnonzero((before.sizes > 0) & (after.sizes[: before.numbers] == 0))
    if len(gone) == 0 and after.numbers == before.numbers:
        return changes
    old, new = before.fit.clustering.labels, after.fit.labels[nodes.rows]
    targets = heaviest(overlaps(old, new, nodes.counts, before.numbers))
    changes["merged"] = {int(number): int(targets[number]) for number in gone}
    taken = overlaps(new, old, nodes.counts, after.numbers)
    for number, source in list(enumerate(heaviest(taken).tolist()))[before.numbers :]:
        if source >= 0 and taken[number, source] >= LARGE_SHARE * before.sizes[source]:
            changes["split"][number] = source
        else:
            changes["opened"].append(number)
    return changes


def _with_numbers_reused(model: Model, changes: dict[str, Any], count: int) -> tuple[Model, dict[str, Any]]:
    """Give the new clusters the numbers that merges have just freed, so that all stay below ``count``."""
    if model.numbers == count or model.numbers - count != len(changes["merged"]):
        return model, changes
    numbers = [*range(count), *changes["merged"], -1]
    labels = relabel(model.fit.clustering.labels, np.array(numbers))
    return replace(model, numbers=count).with_labels(model.fit, labels, np.zeros(len(labels), bool)), {
        "opened": [numbers[new] for new in changes["opened"]],
        "split": {numbers[new]: old for new, old in changes["split"].items()},
        "merged": {old: numbers[new] for old, new in changes["merged"].items()},
    }
