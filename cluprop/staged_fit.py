"""The estimator's fit in two steps, so that one neighbour search can serve many settings."""

from typing import Any

import numpy as np

from cluprop.neighbors.dispatch import search
from cluprop.neighbors.inputs import as_points
from cluprop.neighbors.shortlist import Lists
from cluprop.nodes import Nodes
from cluprop.runtime import Workers


def find_nodes(X: Any, metric: str, n_jobs: int) -> Nodes:
    """The rows of ``X`` that become nodes of the graph."""
    return Nodes.of(as_points(X, metric), metric, Workers(n_jobs))


def search_nodes(X: Any, k: int, *, metric: str, n_jobs: int, **options: Any) -> Lists:
    """The lists that a fit of ``X`` searches for. ``options`` are those of ``nearest_neighbors``."""
    rows = find_nodes(X, metric, n_jobs).rows
    k = max(min(k, len(rows) - 1), 0)
    return search(as_points(X, metric), k, rows=rows, metric=metric, workers=Workers(n_jobs), **options)


def fit_searched(model: Any, X: Any, nodes: Nodes, lists: Lists) -> np.ndarray:
    """The labels that the ``CluProp`` ``model`` gives ``X``, from lists of at least its ``n_neighbors``."""
    return model._fit(X, (nodes, lists)).labels_
