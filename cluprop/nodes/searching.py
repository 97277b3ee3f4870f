"""The first steps of a fit, for callers who let many fits share one search."""

from typing import Any, Protocol

import numpy as np

from cluprop.neighbors.dispatch import search
from cluprop.neighbors.shortlist import Lists
from cluprop.nodes.distinct import Nodes
from cluprop.prepare.checks import as_points
from cluprop.runtime import Workers

SAMPLE_ENTRIES = 300_000  # the most that a search finds on the side, which takes a fraction of a second


class Search(Protocol):
    """Gives the lists among some nodes: their own, or those of the nodes that ask. ``k`` is the fit's own."""

    def __call__(
        self, chosen: np.ndarray, asking: np.ndarray | None = None, k: int | None = None
    ) -> Lists: ...


def find_nodes(X: Any, metric: str, n_jobs: int) -> Nodes:
    """The rows of ``X`` that become nodes of the graph."""
    return Nodes.of(as_points(X, metric), metric, Workers(n_jobs))


def search_nodes(X: Any, k: int, *, metric: str, n_jobs: int, **options: Any) -> Lists:
    """The lists that a fit of ``X`` searches for. ``options`` are those of ``nearest_neighbors``."""
    rows = find_nodes(X, metric, n_jobs).rows
    return search(
        as_points(X, metric),
        list_length(k, rows),
        rows=rows,
        metric=metric,
        workers=Workers(n_jobs),
        **options,
    )


def list_length(k: int, rows: np.ndarray) -> int:
    return max(min(k, len(rows) - 1), 0)
