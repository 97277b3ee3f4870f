"""The default propagation: Leiden's communities, merged wherever no bottleneck separates them.

docs/method.md explains the rule.
"""

from typing import Any

import numpy as np
from scipy import sparse

from cluprop.graph import Neighborhood
from cluprop.propagation.bottlenecks import PLANE, Clusters
from cluprop.propagation.labels import entropy
from cluprop.propagation.leiden import leiden
from cluprop.propagation.network import aggregate
from cluprop.propagation.rule import RULE, Rule
from cluprop.runtime import Workers

_ONE_WAY_BOND = 0.0035  # keeps every ratio of bonds finite
_LEAST_SCATTER = 0.02  # a regular lattice has none
_RERUNS = 2
_STEP = 0.775  # each threshold is this share of the last


def auto(
    neighborhood: Neighborhood,
    weights: str,
    resolution: float,
    seed: int,
    workers: Workers,
    rule: Rule = RULE,
) -> tuple[sparse.csr_matrix, np.ndarray]:
    """The graph and its labels."""
    leniency = min(neighborhood.indices.shape[1] / 10, 1)  # short lists leave more gaps by chance
    neighborhood = _narrowed(neighborhood)
    spacing = _spacing(neighborhood)
    links, bonds = _graphs(neighborhood, spacing)
    graph = links if weights == "auto" else neighborhood.graph(weights)
    communities = _communities(graph, resolution, rule, seed, workers)
    clusters = Clusters.measure(links, bonds, neighborhood.indices, communities, rule, seed, workers)
    sizes, novelty = clusters.sizes, np.average(clusters.novelty, weights=clusters.sizes)
    thresholds = rule.threshold * _STEP ** np.arange(rule.steps)
    ladder = [clusters.merge_above(resolution * leniency * threshold) for threshold in thresholds]
    entropies = np.array([entropy(np.bincount(names, sizes)) for names in ladder])
    splits = int(np.count_nonzero(entropies >= rule.real_split))

    # One body is whole by this step. It takes longer with more rows, above all in many dimensions.
    delay = min((len(communities) / 1000) ** 0.15, max(novelty / PLANE, 1))
    whole = int(np.count_nonzero(thresholds[:-1] > rule.one_cluster / delay))
    deep = rule.valley * min(len(communities) / 1500, 1) ** 0.5  # among few rows the lists blur a valley
    if splits > whole:
        step = _steadiest(entropies[:splits], rule.alike)
    elif splits and _valley(neighborhood.indices, spacing, ladder[splits - 1][communities]) > deep:
        step = splits - 1
    else:
        step = -1  # a small group stays apart only if it survives every step
    return graph, ladder[step][communities]


def _narrowed(neighborhood: Neighborhood) -> Neighborhood:
    """The lists without empty columns, and cut short where they would span several clusters of a tiny set."""
    n, k = neighborhood.indices.shape
    filled = int(np.count_nonzero((neighborhood.indices >= 0).any(axis=0))) if k else 0
    width = min(filled, max(int(1.5 * n**0.5), 4))
    if width == k:
        return neighborhood
    return Neighborhood(
        neighborhood.indices[:, :width], neighborhood.distances[:, :width], neighborhood.workers
    )


def _graphs(neighborhood: Neighborhood, spacing: np.ndarray) -> tuple[sparse.csr_matrix, sparse.csr_matrix]:
    """Two weightings of the same edges. *Links* go by rank alone; *bonds* are strong only between close,
    mutual neighbours in a dense region, so they fall off much faster in a valley or a gap."""
    indices = neighborhood.indices
    k = indices.shape[1]
    rank, back = np.arange(1, k + 1, dtype=np.float32), neighborhood.reverse_ranks()
    back = np.where(back >= 0, back + np.float32(1), np.float32(np.inf))
    mutuality = np.maximum(k + 1 - np.maximum(rank, back), 0) / np.float32(max(k, 1))
    links = neighborhood.graph_of(mutuality + (0.5 / rank + 0.5 / back))
    strength = (mutuality + np.float32(_ONE_WAY_BOND)) / np.maximum(spacing[:, None], spacing[indices])
    return links, neighborhood.graph_of(strength)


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


def _steadiest(entropies: np.ndarray, alike: float) -> int:
    """Which of some nested partitions is most like the others, as their entropies tell."""
    distances = abs(np.log(entropies[:, None] / entropies))
    return int(np.exp(-distances / alike).sum(axis=1).round(9).argmax())


def _valley(indices: np.ndarray, spacing: np.ndarray, labels: np.ndarray) -> float:
    """How much sparser the borders are than the sparser side, in units of the spacing's local scatter."""
    logs, listed = np.log(spacing), indices >= 0
    rows, ranks = np.nonzero((labels[indices] != labels[:, None]) & listed)
    if len(rows) == 0:
        return np.inf
    ends = np.array([rows, indices[rows, ranks]])
    means = np.bincount(labels, logs) / np.maximum(np.bincount(labels), 1)
    depth = np.mean(logs[ends].mean(axis=0) - means[labels[ends]].max(axis=0))
    scatter = np.std(logs - np.where(listed, logs[indices], logs[:, None]).mean(axis=1))
    return float(depth / max(scatter, _LEAST_SCATTER))
