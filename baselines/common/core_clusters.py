"""DBSCAN's clusters from a stream of edges, in memory that does not grow with eps.

An edge between two points that are already core is merged and forgotten. Any other edge is kept at an end
that is not yet core, and such an end has seen fewer than ``min_samples`` edges.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from baselines.common.edges import Edges
from baselines.common.sharing import timed, timed_steps
from baselines.interface import Setting
from cluprop.stages import runtime


@runtime.subroutine
def _root(parents: np.ndarray, i: int) -> int:
    while parents[i] != i:
        parents[i] = parents[parents[i]]
        i = parents[i]
    return i


@runtime.subroutine
def _join(parents: np.ndarray, i: int, j: int) -> None:
    a, b = _root(parents, i), _root(parents, j)
    parents[max(a, b)] = min(a, b)


@runtime.kernel
def _add_edges(
    heads: np.ndarray,
    tails: np.ndarray,
    lengths: np.ndarray,
    eps: float,
    degrees: np.ndarray,
    kept: np.ndarray,
    parents: np.ndarray,
) -> None:
    core_degree = kept.shape[1]
    for edge in range(len(heads)):
        if lengths[edge] > eps:
            continue
        i, j = heads[edge], tails[edge]
        if degrees[i] >= core_degree and degrees[j] >= core_degree:
            _join(parents, i, j)
        for end, other in ((i, j), (j, i)):
            if degrees[end] < core_degree:
                kept[end, degrees[end]] = other
                degrees[end] += 1


@runtime.kernel
def _roots(core: np.ndarray, degrees: np.ndarray, kept: np.ndarray, parents: np.ndarray) -> np.ndarray:
    """The smallest core point of each point's cluster, or -1."""
    for i in range(len(core)):
        for j in kept[i, : degrees[i]]:
            if core[i] and core[j]:
                _join(parents, np.int32(i), j)
    roots = np.full(len(core), -1, np.int32)
    for i in range(len(core)):
        if core[i]:
            roots[i] = _root(parents, np.int32(i))
            continue
        for j in kept[i, : degrees[i]]:
            if core[j] and (roots[i] < 0 or _root(parents, j) < roots[i]):
                roots[i] = _root(parents, j)
    return roots


class Clustering(NamedTuple):
    setting: Setting
    labels: np.ndarray
    core: np.ndarray
    seconds: float


class _Collector:
    def __init__(self, n: int, eps: float, min_samples: int) -> None:
        if min_samples < 1:
            raise ValueError(f"min_samples must be at least 1, not {min_samples!r}")
        self.eps = np.float32(eps)
        self.degrees = np.zeros(n, np.int32)
        self.kept = np.empty((n, min_samples - 1), np.int32)
        self.parents = np.arange(n, dtype=np.int32)

    def add(self, batch: list[Edges]) -> None:
        for edges in batch:
            _add_edges(*edges, self.eps, self.degrees, self.kept, self.parents)

    def finish(self) -> tuple[np.ndarray, np.ndarray]:
        core = self.degrees == self.kept.shape[1]
        roots = _roots(core, self.degrees, self.kept, self.parents)
        return np.where(roots < 0, -1, np.searchsorted(np.unique(roots[core]), roots)), core


def cluster_edges(
    n: int, batches: Iterable[list[Edges]], settings: Sequence[Setting], radii: Sequence[float]
) -> Iterator[Clustering]:
    """Read the edges once for all settings. Each is charged the whole search and its own merging."""
    collectors = [_Collector(n, eps, s["min_samples"]) for s, eps in zip(settings, radii, strict=True)]
    seconds = np.zeros(len(settings))
    for batch, search_seconds in timed_steps(batches):
        seconds += [search_seconds + timed(collector.add, batch)[1] for collector in collectors]
    for setting, collector, spent in zip(settings, collectors, seconds, strict=True):
        (labels, core), last = timed(collector.finish)
        yield Clustering(setting, labels, core, spent + last)
