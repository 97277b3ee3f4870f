"""Running the chosen propagation, on neighbour lists or on the caller's own graph."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from cluprop.graph import Neighborhood
from cluprop.neighbors.dispatch import as_seed
from cluprop.nodes.searching import Search
from cluprop.propagation.adjacency import as_graph
from cluprop.propagation.auto.defaults import Beyond, Labelled, LazyEnsemble, auto, no_ensemble
from cluprop.propagation.backends import backend_labels
from cluprop.propagation.dane import dane_trace, expand
from cluprop.propagation.hierarchy import nested_levels, with_cluster_count
from cluprop.propagation.hybrid import hybrid
from cluprop.propagation.labels import by_falling_size, noise_as_singletons
from cluprop.propagation.leiden import leiden
from cluprop.propagation.levels import count_at
from cluprop.propagation.louvain import louvain
from cluprop.propagation.lpa import lpa
from cluprop.propagation.mutual import components, mutual_graph
from cluprop.propagation.network import Network
from cluprop.propagation.settings import Settings
from cluprop.propagation.structure import sparsity, structural_lists
from cluprop.runtime import Workers


@dataclass(frozen=True)
class Clustering:
    """Labels, from 0 by falling size, and the graph that they were found on."""

    labels: np.ndarray
    graph: sparse.csr_matrix
    holds_distances: bool
    counts: np.ndarray | None
    seed: int
    workers: Workers
    ensemble: LazyEnsemble = no_ensemble  # gives the partitions behind the default propagation's labels

    @cached_property
    def hierarchy(self) -> list[np.ndarray]:
        return nested_levels(
            self.similarities(), self.labels, self.ensemble(), self.counts, self.seed, self.workers
        )

    def similarities(self) -> sparse.csr_matrix:
        """The graph, with unit weights in place of distances."""
        if not self.holds_distances:
            return self.graph
        edges = np.ones_like(self.graph.data), self.graph.indices, self.graph.indptr
        return sparse.csr_matrix(edges, self.graph.shape)


def propagate(
    neighborhood: Neighborhood,
    settings: Settings,
    seed: int = 0,
    counts: np.ndarray | None = None,
    beyond: Beyond | None = None,
) -> Clustering:
    """Cluster neighbour lists.

    ``counts`` says how many rows each node stands for. ``beyond`` lets the defaults look at larger
    scales, and ``n_clusters`` join the nearest components of a graph that has too many.
    """
    beyond = beyond or Beyond()
    if len(neighborhood.indices) == 0:
        graph, labels, ensemble = Labelled(sparse.csr_matrix((0, 0), dtype=np.float32), np.empty(0, np.int32))
    else:
        graph, labels, ensemble = _PROPAGATIONS[settings.propagation](neighborhood, settings, seed, beyond)
    if counts is not None and neighborhood.indices.shape[1]:  # a lone row with no edge belongs nowhere
        labels = np.where((counts <= 1) & neighborhood.isolated(), -1, labels)
    if counts is not None:  # copies are each other's neighbours
        labels = noise_as_singletons(labels, counts > 1)
    found = Clustering(
        labels, graph, settings.propagation == "dane", counts, seed, neighborhood.workers, ensemble
    )
    if settings.propagation == "auto" and settings.resolution != 1 and settings.n_clusters is None:
        wanted = count_at(settings.resolution, ensemble(), by_falling_size(labels))
        found = resized(found, Settings(n_clusters=wanted or None), beyond.search)
    return resized(found, settings, beyond.search)


def _weighted(neighborhood: Neighborhood, settings: Settings) -> sparse.csr_matrix:
    return neighborhood.graph("unit" if settings.weights == "auto" else settings.weights)


def _by_auto(neighborhood: Neighborhood, settings: Settings, seed: int, beyond: Beyond) -> Labelled:
    return auto(neighborhood, settings.weights, seed, beyond)


def _by_communities(neighborhood: Neighborhood, settings: Settings, seed: int, beyond: Beyond) -> Labelled:
    graph = _weighted(neighborhood, settings)
    neighborhood.free_ranks()  # what follows sets the peak of memory
    return Labelled(graph, _communities(graph, settings, seed, neighborhood.workers))


def _by_dane(neighborhood: Neighborhood, settings: Settings, seed: int, beyond: Beyond) -> Labelled:
    return Labelled(neighborhood.graph("distance"), dane_trace(neighborhood, settings.density).labels)


def _by_mutual(neighborhood: Neighborhood, settings: Settings, seed: int, beyond: Beyond) -> Labelled:
    graph = mutual_graph(neighborhood)
    return Labelled(graph, components(graph))


def _by_hybrid(neighborhood: Neighborhood, settings: Settings, seed: int, beyond: Beyond) -> Labelled:
    graph = _weighted(neighborhood, settings)
    seeds = sparsity(graph, neighborhood.radii(), settings.density)
    return Labelled(graph, hybrid(graph, seeds, settings.resolution, seed, neighborhood.workers))


_PROPAGATIONS = {
    "auto": _by_auto,
    "leiden": _by_communities,
    "louvain": _by_communities,
    "lpa": _by_communities,
    "dane": _by_dane,
    "mutual": _by_mutual,
    "hybrid": _by_hybrid,
}


def cluster_graph(
    adjacency: Any,
    propagation: str = "leiden",
    *,
    resolution: float = 1.0,
    density: str = "core",
    n_clusters: int | None = None,
    min_cluster_size: int = 1,
    backend: str = "native",
    random_state: Any = 0,
    n_jobs: int | None = -1,
) -> np.ndarray:
    """Cluster the nodes of a graph.

    Parameters
    ----------
    adjacency : sparse matrix or array of shape (n, n)
        Symmetric and non-negative; a heavier edge means more alike. Never changed.
    propagation : {"leiden", "louvain", "lpa", "dane", "hybrid", "auto", "mutual"}
        On a graph "auto" means "leiden", and "mutual" gives the connected components.
    density : {"core", "degree", "knn"}
        The seed order of "dane" and "hybrid": by core number, by degree, or by how many neighbours a node
        shares with its closest ones.
    resolution, n_clusters, min_cluster_size, backend, random_state, n_jobs
        As for :class:`CluProp`.

    Returns
    -------
    labels : int32 array of shape (n,)
        From 0 by falling cluster size.
    """
    settings = Settings(propagation, "auto", resolution, density, backend, n_clusters, min_cluster_size)
    seed, workers, graph = as_seed(random_state), Workers(n_jobs), as_graph(adjacency)
    if propagation in ("dane", "hybrid"):
        lengths, nearest, radii = structural_lists(graph, workers)
        seeds = sparsity(lengths, radii, density)
        if propagation == "dane":
            labels = expand(Network.of(lengths), nearest, radii, seeds, workers).labels
        else:
            labels = hybrid(graph, seeds, resolution, seed, workers)
    elif propagation == "mutual":
        labels = components(graph)
    else:
        labels = _communities(graph, settings, seed, workers)
    return resized(Clustering(labels, graph, False, None, seed, workers), settings, None).labels


def _communities(graph: Any, settings: Settings, seed: int, workers: Workers) -> np.ndarray:
    if settings.backend != "native":
        return backend_labels(graph, settings.propagation, settings.backend, settings.resolution, seed)
    if settings.propagation == "lpa":
        return lpa(graph, seed=seed, workers=workers)
    optimise = louvain if settings.propagation == "louvain" else leiden
    return optimise(graph, resolution=settings.resolution, seed=seed, workers=workers)


def resized(found: Clustering, settings: Settings, search: Search | None) -> Clustering:
    """The clustering under ``n_clusters`` and ``min_cluster_size``, numbered by falling size."""
    labels, wanted = found.labels, settings.n_clusters
    least = settings.min_cluster_size if settings.min_cluster_size > 1 else 0  # a row may weigh less than 1
    if wanted is not None:
        graph = found.similarities()
        labels = with_cluster_count(
            graph, labels, found.ensemble(), wanted, least, found.counts, search, found.seed, found.workers
        )
    return replace(found, labels=by_falling_size(labels, found.counts, least))
