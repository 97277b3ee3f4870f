"""The fit, as plain functions: rows -> nodes -> neighbour lists -> graph -> labels.

The estimator, the pipeline and the benchmarks all call these.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from cluprop.graph import ENTRY_BYTES, Neighborhood
from cluprop.neighbors.api import clamp_neighbors
from cluprop.neighbors.dispatch import Index, as_seed, check_method, search
from cluprop.neighbors.metric_table import metric_facts
from cluprop.neighbors.recoding import Matrix
from cluprop.neighbors.shortlist import Lists
from cluprop.nodes.distinct import Nodes
from cluprop.nodes.searching import Search, list_length
from cluprop.nodes.unrelated import drop_unrelated
from cluprop.outliers import Outliers, fringe_dimension, list_radii
from cluprop.prepare.checks import as_points
from cluprop.prepare.meaning import check_meaning
from cluprop.propagation.auto.coordinates import Coordinates
from cluprop.propagation.auto.defaults import Beyond
from cluprop.propagation.auto.locations import are_grouped, locations, outnumber
from cluprop.propagation.auto.near_copies import near_copies
from cluprop.propagation.auto.rounding import slices_of
from cluprop.propagation.dispatch import Clustering, propagate, resized
from cluprop.propagation.settings import Settings
from cluprop.runtime import Workers
from cluprop.runtime.ahead import compiling_ahead
from cluprop.runtime.checks import check_count
from cluprop.runtime.memory import release_mapped_pages, require_memory


@dataclass(frozen=True, kw_only=True)
class Parameters(Settings):
    """The parameters of ``CluProp`` that decide the labels, checked."""

    n_neighbors: int = 15
    metric: str = "euclidean"
    noise: bool = False
    knn: str = "auto"
    random_state: int = 0

    def __post_init__(self) -> None:
        super().__post_init__()
        check_count("n_neighbors", self.n_neighbors)
        if not isinstance(self.noise, bool | np.bool_):
            raise ValueError(f"noise must be True or False, not {self.noise!r}")
        object.__setattr__(self, "random_state", as_seed(self.random_state))

    def search_options(self, first: bool = False) -> dict[str, Any]:
        """PyNNDescent serves the ``first`` search only, as each small one would build an index."""
        method = "auto" if self.knn == "nndescent" and not first else self.knn
        return {"metric": self.metric, "method": method, "random_state": self.random_state}


@dataclass(frozen=True)
class Fit:
    """All that a fit leaves, with the parameters that it was made with."""

    parameters: Parameters
    points: Matrix
    nodes: Nodes
    clustering: Clustering
    spread: tuple[np.ndarray, float]  # each node's radius, and the local dimension of the sparse ones
    noise_threshold: float = np.inf
    built_index: Index | None = None  # the fit's own, where it can serve new rows too
    scored_outliers: Outliers | None = None  # as they were before the noise lost its labels
    slicing_columns: tuple[int, ...] = ()  # of few values, which cut the clusters apart

    @property
    def labels(self) -> np.ndarray:
        """Each row's label."""
        return self.nodes.row_labels(self.clustering.labels)

    @property
    def voters(self) -> int:
        return min(self.parameters.n_neighbors, len(self.nodes.rows))

    @cached_property
    def index(self) -> Index:
        """Finds the nodes nearest to new rows."""
        options = self.parameters.search_options()
        return self.built_index or Index(self.points, self.voters, rows=self.nodes.rows, **options)

    @cached_property
    def outliers(self) -> Outliers:
        if self.scored_outliers:
            return self.scored_outliers
        labels = self.clustering.labels
        if self.parameters.propagation == "mutual":  # no edge leaves a component, so none can stand apart
            labels = np.full_like(labels, -1)
        return Outliers.of(*self.spread, self.nodes.counts, self.clustering.graph, labels)


def fit_rows(
    X: Any,
    parameters: Parameters,
    workers: Workers,
    *,
    weights: np.ndarray | None = None,
    searched: tuple[Nodes, Lists] | None = None,
) -> Fit:
    """Cluster the rows of ``X``, each counted ``weights`` times.

    ``searched`` holds X's nodes and their lists, of ``n_neighbors`` or more, so that fits can share a search.
    """
    metric = parameters.metric
    points = as_points(X, metric, workers)
    check_method(parameters.knn, metric)
    check_meaning(points, metric)
    with compiling_ahead("cluprop.propagation.warm_up", workers):
        nodes = searched[0] if searched else Nodes.of(points, metric, workers, weights)
        return fit_nodes(points, nodes, parameters, workers, lists=searched[1] if searched else None)


def fit_nodes(
    points: Any,
    nodes: Nodes,
    parameters: Parameters,
    workers: Workers,
    *,
    lists: Lists | None = None,
    search_rows: Callable[..., Lists] = search,
) -> Fit:
    """Find the nodes' neighbours, unless ``lists`` has them, and cluster the nodes.

    Rows that are not in memory bring their own ``search_rows``, which is called as ``search`` is.
    Apart from that, only a few rows at a time are read, as ``points[rows]``.
    """
    k, n = clamp_neighbors(parameters.n_neighbors, int(np.ceil(nodes.counts).sum()) - 1), len(nodes.rows)
    # The lists and the graph are checked together, before the search takes its time.
    require_memory((8.0 + ENTRY_BYTES) * n * min(k, n), f"clustering {n:,} rows with {k} neighbours each")

    def own_lists(nodes: Nodes) -> tuple[Lists, Index | None]:
        length, options = list_length(k, nodes.rows), parameters.search_options(first=True)
        if search_rows is not search:
            return search_rows(points, length, rows=nodes.rows, workers=workers, **options), None
        index = Index(points, length, rows=nodes.rows, **options)
        serves_predict = (
            length == min(parameters.n_neighbors, len(nodes.rows)) and parameters.knn != "nndescent"
        )
        return index.search(workers), index if serves_predict else None

    def fit_of(nodes: Nodes, lists: Lists, index: Index | None) -> Fit:
        search_among = searcher(points, nodes, parameters, workers, search_rows)
        return replace(fit_lists(points, nodes, lists, parameters, workers, search_among), built_index=index)

    lists, index = own_lists(nodes) if lists is None else (_own_copy(lists, k), None)
    if parameters.propagation == "auto":
        firsts = locations(lists, Coordinates.under(parameters.metric, points, nodes.rows))
        if firsts is None:
            search_among = searcher(points, nodes, parameters, workers, search_rows)
            firsts = near_copies(lists, nodes.counts, parameters.metric, search_among)
        if firsts is not None:
            merged = nodes.merged(firsts)
            fit = fit_of(merged, *own_lists(merged))
            coordinates = Coordinates.under(parameters.metric, points, merged.rows)
            # Tight groups that are longer than a list, and form no larger ones, are clusters themselves.
            if not outnumber(firsts, k) or are_grouped(fit.clustering.labels, coordinates):
                return fit
    return fit_of(nodes, lists, index)


def _own_copy(lists: Lists, k: int) -> Lists:
    """Of the first ``k`` columns. Lists that are mapped from files would otherwise take the memory twice."""
    copy = Lists(*(part[:, :k].copy() for part in lists))
    for part in lists:
        release_mapped_pages(part)
    return copy


def fit_lists(
    points: Matrix,
    nodes: Nodes,
    lists: Lists,
    parameters: Parameters,
    workers: Workers,
    search_among: Search,
) -> Fit:
    """Cluster nodes by their lists, which are changed. Only searches read many of the ``points``."""
    radii = list_radii(lists)
    spread = radii, fringe_dimension(lists, radii)
    heavy = nodes.heavy(parameters.n_neighbors)

    def pruned(lists: Lists, chosen: np.ndarray | slice) -> Lists:
        if parameters.metric != "precomputed":
            drop_unrelated(lists, points, nodes.rows[chosen], points, nodes.rows[chosen])
        lists[0][heavy[chosen]], lists[1][heavy[chosen]] = -1, np.inf  # other nodes may still list them
        return lists

    def search_pruned(chosen: np.ndarray, asking: np.ndarray | None = None, k: int | None = None) -> Lists:
        found = search_among(chosen, asking, k)
        return pruned(found, chosen) if asking is None and k else found

    lists, scale, slicing = pruned(lists, slice(None)), 1.0, tuple[int, ...]()
    if parameters.propagation == "auto" and parameters.metric != "precomputed":
        scale, slicing = slices_of(points, nodes.rows, lists[0], search_among)
    neighborhood = Neighborhood(*lists, workers, metric_facts(parameters.metric).squared, scale)
    release_mapped_pages(points)
    beyond = Beyond(search_pruned, Coordinates.under(parameters.metric, points, nodes.rows))
    clustering = propagate(neighborhood, parameters, parameters.random_state, nodes.counts, beyond)
    fit = Fit(parameters, points, nodes, clustering, spread, slicing_columns=slicing)
    if not parameters.noise:
        return fit
    outliers = fit.outliers
    threshold = outliers.threshold(spread[1], nodes.counts)
    labels = np.where(outliers.scores > threshold, -1, clustering.labels)
    clustering = resized(replace(clustering, labels=labels), parameters, search_among)
    return replace(fit, clustering=clustering, noise_threshold=threshold, scored_outliers=outliers)


def searcher(
    points: Matrix,
    nodes: Nodes,
    parameters: Parameters,
    workers: Workers,
    search_rows: Callable[..., Lists] = search,
) -> Search:
    """``knn`` has no say in these small searches, so that the same lists always give the same labels."""
    options = replace(parameters, knn="auto").search_options()

    def search_among(chosen: np.ndarray, asking: np.ndarray | None = None, k: int | None = None) -> Lists:
        rows, queries = nodes.rows[chosen], None if asking is None else points[nodes.rows[asking]]
        k, quiet = list_length(k or parameters.n_neighbors, rows), Workers(workers.threads)
        return search_rows(points, k, rows=rows, queries=queries, workers=quiet, **options)

    return search_among
