"""Stage 3: from a graph to labels."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from cluprop.graph import Neighborhood
from cluprop.propagation.backends import backend_labels
from cluprop.propagation.dane import dane_trace
from cluprop.propagation.leiden import leiden, louvain
from cluprop.propagation.lpa import lpa
from cluprop.propagation.mutual import components, mutual_graph
from cluprop.runtime import Workers


@dataclass(frozen=True)
class Clustering:
    labels: np.ndarray
    hierarchy: list[np.ndarray]
    graph: sparse.csr_matrix


def by_falling_size(labels: np.ndarray) -> np.ndarray:
    """Labels renamed from 0 by falling cluster size; -1 stays."""
    sizes = np.bincount(labels[labels >= 0])
    return np.append(np.argsort(np.argsort(-sizes, kind="stable")), -1)[labels]


def _communities(
    graph: Any, propagation: str, resolution: float, backend: str, seed: int, workers: Workers | None
) -> np.ndarray:
    propagation = "leiden" if propagation == "auto" else propagation
    if backend != "native":
        return backend_labels(graph, propagation, backend, resolution, seed)
    if propagation == "lpa":
        return lpa(graph, seed=seed, workers=workers)
    return {"leiden": leiden, "louvain": louvain}[propagation](
        graph, resolution=resolution, seed=seed, workers=workers
    )


def propagate(
    neighborhood: Neighborhood,
    propagation: str,
    *,
    weights: str = "auto",
    resolution: float = 1.0,
    density: str = "knn",
    backend: str = "native",
    random_state: int = 0,
    workers: Workers | None = None,
) -> Clustering:
    if propagation == "dane":
        graph, labels = neighborhood.graph("distance"), dane_trace(neighborhood, density).labels
    elif propagation == "mutual":
        graph = mutual_graph(neighborhood)
        labels = components(graph)
    else:
        graph = neighborhood.graph("unit" if weights == "auto" else weights)
        labels = _communities(graph, propagation, resolution, backend, random_state, workers)
    labels = by_falling_size(labels)
    return Clustering(labels, [labels], graph)


def cluster_graph(
    adjacency: Any,
    propagation: str = "leiden",
    *,
    resolution: float = 1.0,
    backend: str = "native",
    random_state: int = 0,
    n_jobs: int | None = -1,
) -> np.ndarray:
    """Labels for the nodes of a symmetric sparse matrix of non-negative weights."""
    graph = sparse.csr_matrix(adjacency)
    return by_falling_size(
        _communities(graph, propagation, resolution, backend, random_state, Workers(n_jobs))
    )
