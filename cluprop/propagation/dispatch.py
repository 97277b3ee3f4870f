"""Running the chosen propagation, on neighbour lists or on the caller's own graph."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from cluprop.graph import Neighborhood
from cluprop.neighbors.dispatch import as_seed
from cluprop.propagation.adjacency import as_graph
from cluprop.propagation.auto import auto
from cluprop.propagation.backends import backend_labels
from cluprop.propagation.dane import dane_trace, expand
from cluprop.propagation.hierarchy import Search, nested_levels, with_cluster_count
from cluprop.propagation.hybrid import hybrid
from cluprop.propagation.labels import by_falling_size, noise_as_singletons
from cluprop.propagation.leiden import leiden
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

    @cached_property
    def hierarchy(self) -> list[np.ndarray]:
        return nested_levels(self.similarities(), self.labels, self.counts, self.seed, self.workers)

    def similarities(self) -> sparse.csr_matrix:
        """The graph, with unit weights in place of distances."""
        if not self.holds_distances:
            return self.graph
        edges = np.ones_like(self.graph.data), self.graph.indices, self.graph.indptr
        return sparse.csr_matrix(edges, self.graph.shape)


def propagate(
    neighborhood: Neighborhood,
    propagation: str,
    *,
    counts: np.ndarray | None = None,
    search: Search | None = None,
    random_state: int = 0,
    workers: Workers | None = None,
    **options: Any,
) -> Clustering:
    """Cluster neighbour lists. ``options`` are the fields of ``Settings``.

    ``counts`` says how many rows each node stands for. ``search`` lets ``n_clusters`` join the nearest
    components of a graph that has too many.
    """
    settings, workers = Settings(propagation, **options), workers or neighborhood.workers
    if len(neighborhood.indices) == 0:
        graph, labels = sparse.csr_matrix((0, 0), dtype=np.float32), np.empty(0, np.int32)
    elif propagation == "auto":
        graph, labels = auto(neighborhood, settings.weights, settings.resolution, random_state, workers)
    elif propagation == "dane":
        graph, labels = neighborhood.graph("distance"), dane_trace(neighborhood, settings.density).labels
    elif propagation == "mutual":
        graph = mutual_graph(neighborhood)
        labels = components(graph)
        if counts is not None:  # copies are each other's mutual neighbours
            labels = noise_as_singletons(labels, counts > 1)
    else:
        graph = neighborhood.graph("unit" if settings.weights == "auto" else settings.weights)
        if propagation == "hybrid":
            seeds = sparsity(graph, neighborhood.radii(), settings.density)
            labels = hybrid(graph, seeds, settings.resolution, random_state, workers)
        else:
            labels = _communities(graph, settings, random_state, workers)
    if counts is not None and neighborhood.indices.shape[1]:  # a lone row with no edge belongs nowhere
        labels = np.where((counts == 1) & neighborhood.isolated(), -1, labels)
    found = Clustering(labels, graph, propagation == "dane", counts, random_state, workers)
    return resized(found, settings, search)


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
    labels, wanted, least = found.labels, settings.n_clusters, settings.min_cluster_size
    if wanted is not None:
        graph = found.similarities()
        labels = with_cluster_count(
            graph, labels, wanted, least, found.counts, search, found.seed, found.workers
        )
    return replace(found, labels=by_falling_size(labels, found.counts, least))
