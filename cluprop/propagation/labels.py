"""Naming and sizing clusters. -1 means no cluster; ``counts`` says how many rows each node stands for."""

import numpy as np


def cluster_sizes(labels: np.ndarray, counts: np.ndarray | None = None) -> np.ndarray:
    return np.bincount(labels + 1, counts)[1:]


def entropy(sizes: np.ndarray) -> float:
    shares = sizes[sizes > 0] / sizes.sum()
    return float(-np.sum(shares * np.log(shares)))


def relabel(labels: np.ndarray, names: np.ndarray) -> np.ndarray:
    """``names[labels]``, where -1 stays."""
    return np.append(names, -1).astype(np.int32)[labels]


def by_falling_size(labels: np.ndarray, counts: np.ndarray | None = None, least: int = 1) -> np.ndarray:
    """Labels renamed from 0 by falling cluster size. Clusters of fewer than ``least`` rows become -1."""
    sizes = cluster_sizes(labels, counts)
    ranks = np.argsort(np.argsort(-sizes, kind="stable"))
    return relabel(labels, np.where(sizes >= least, ranks, -1))


def noise_as_singletons(labels: np.ndarray, where: np.ndarray | bool = True) -> np.ndarray:
    """Gives each node without a cluster, among those ``where`` says, a cluster of its own."""
    noise = (labels < 0) & where
    return np.where(noise, labels.max(initial=-1) + np.cumsum(noise), labels).astype(np.int32)
