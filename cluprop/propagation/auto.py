"""The default propagation: Leiden's communities, merged wherever no bottleneck separates them.

docs/method.md explains the rule, and ``benchmarks/defaults.py`` measures how much each constant matters.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from cluprop.graph import Neighborhood, knn_graph
from cluprop.propagation.bottlenecks import Clusters
from cluprop.propagation.leiden import leiden
from cluprop.propagation.network import aggregate
from cluprop.runtime import Workers

_ONE_WAY_BOND = 0.0035  # keeps every ratio of bonds finite
_RERUNS = 2
_STEPS, _STEP = 12, 0.775  # the thresholds tried: each is this share of the last
_ALIKE = 0.15  # partitions whose entropies differ by less than this share count as much the same
_NO_SPLIT = 0.1  # the entropy of splitting off 2% of the rows


@dataclass(frozen=True)
class Rule:
    resolution: float = 0.4  # Leiden's least
    resolution_per_cluster: float = 0.04
    threshold: float = 1.25  # the first, and strictest
    one_cluster: float = 0.5  # one cluster is the answer if everything merges at this threshold
    dimension_power: float = 2.3


def auto(
    neighborhood: Neighborhood,
    weights: str,
    resolution: float,
    seed: int,
    workers: Workers,
    rule: Rule | None = None,
) -> tuple[sparse.csr_matrix, np.ndarray]:
    """The graph and its labels."""
    rule = rule or Rule()
    neighborhood = _narrowed(neighborhood)
    links, bonds = _graphs(neighborhood)
    graph = links if weights == "auto" else neighborhood.graph(weights)
    communities = _communities(graph, resolution, rule, seed, workers)
    clusters = Clusters.measure(links, bonds, neighborhood.indices, communities, seed, workers)
    thresholds = resolution * rule.threshold * _STEP ** np.arange(_STEPS)
    ladder = [clusters.merge_above(threshold, rule.dimension_power) for threshold in thresholds]
    # More rows give chance more places to look like a bottleneck.
    doubt = min(len(communities) / 1000, 30) ** 0.15
    sure = np.count_nonzero(thresholds[:-1] > resolution * rule.one_cluster / doubt)
    return graph, _steadiest(ladder, np.bincount(communities), int(sure))[communities]


def _narrowed(neighborhood: Neighborhood) -> Neighborhood:
    """The lists without empty columns, and cut short where they would span several clusters of a tiny set."""
    n, k = neighborhood.indices.shape
    filled = int(np.count_nonzero((neighborhood.indices >= 0).any(axis=0))) if k else 0
    width = min(filled, max(n // 4, 4))
    if width == k:
        return neighborhood
    return Neighborhood(
        neighborhood.indices[:, :width], neighborhood.distances[:, :width], neighborhood.workers
    )


def _graphs(neighborhood: Neighborhood) -> tuple[sparse.csr_matrix, sparse.csr_matrix]:
    """Two weightings of the same edges. *Links* go by rank alone; *bonds* are strong only between close,
    mutual neighbours in a dense region, so they fall off much faster in a valley or a gap."""
    indices, workers = neighborhood.indices, neighborhood.workers
    k = indices.shape[1]
    rank, back = np.arange(1, k + 1, dtype=np.float32), neighborhood.reverse_ranks()
    back = np.where(back >= 0, back + np.float32(1), np.float32(np.inf))
    mutuality = np.maximum(k + 1 - np.maximum(rank, back), 0) / np.float32(max(k, 1))
    spacing = _spacing(neighborhood)
    # The "distance" weighting puts whatever values it is given on the edges.
    links = knn_graph(indices, mutuality + (0.5 / rank + 0.5 / back), "distance", workers)
    strength = (mutuality + np.float32(_ONE_WAY_BOND)) / np.maximum(spacing[:, None], spacing[indices])
    return links, knn_graph(indices, strength, "distance", workers)


def _spacing(neighborhood: Neighborhood) -> np.ndarray:
    """Each row's mean distance to its neighbours, as a multiple of the usual one."""
    listed = neighborhood.indices >= 0
    means = neighborhood.distances.sum(axis=1, where=listed, dtype=np.float64) / np.maximum(
        listed.sum(axis=1), 1
    )
    usual = np.median(means[means > 0]) if means.any() else 1.0
    return np.clip(means / usual, 1e-6, 1e6).astype(np.float32)


def _communities(graph: Any, scale: float, rule: Rule, seed: int, workers: Workers) -> np.ndarray:
    """Leiden, at a resolution that grows with the number of communities, lest it lump small ones together."""
    resolution = rule.resolution
    labels = leiden(graph, resolution=scale * resolution, seed=seed, workers=workers)
    for _ in range(_RERUNS if graph.nnz else 0):
        coarse = aggregate(graph, labels, workers)
        count = 1 / np.sum((np.bincount(labels) / len(labels)) ** 2)  # small communities count for little
        leak = 1 - coarse.diagonal().sum() / coarse.sum()
        wanted = count * max(rule.resolution_per_cluster, leak / 2)
        if wanted < 1.3 * resolution or leak == 0:
            break
        resolution = wanted
        labels = leiden(graph, resolution=scale * resolution, seed=seed, workers=workers)
    return labels


def _steadiest(ladder: list[np.ndarray], sizes: np.ndarray, sure: int) -> np.ndarray:
    """Of nested partitions, the real split that is most like the others; step ``sure`` if that has none."""
    shares = [np.bincount(names, sizes) / sizes.sum() for names in ladder]
    entropy = np.array([-np.sum(share[share > 0] * np.log(share[share > 0])) for share in shares])
    if entropy[sure] < _NO_SPLIT:
        return ladder[sure]
    scale = np.log(entropy[entropy >= _NO_SPLIT])
    return ladder[np.exp(-abs(scale[:, None] - scale) / _ALIKE).sum(axis=1).round(9).argmax()]
