"""Naming and sizing clusters. -1 means no cluster; ``counts`` says how many rows each node stands for."""

import numpy as np
from scipy import sparse

from cluprop.propagation.auto.constants import WHOLE


def cluster_sizes(labels: np.ndarray, counts: np.ndarray | None = None) -> np.ndarray:
    return np.bincount(labels + 1, counts)[1:]


def entropy(sizes: np.ndarray) -> float:
    shares = sizes[sizes > 0] / sizes.sum()
    return float(-np.sum(shares * np.log(shares)))


def is_whole(sizes: np.ndarray) -> bool:
    """Whether there is one cluster, but for small ones at its side."""
    return bool(sizes.max() > WHOLE * sizes.sum())


def relabel(labels: np.ndarray, names: np.ndarray) -> np.ndarray:
    """``names[labels]``, where -1 stays."""
    return np.append(names, -1).astype(np.int32)[labels]


def from_zero(labels: np.ndarray) -> np.ndarray:
    """Labels renamed 0, 1, 2 and so on, in their order. None may be -1."""
    return np.unique(labels, return_inverse=True)[1].astype(np.int32)


def by_falling_size(labels: np.ndarray, counts: np.ndarray | None = None, least: float = 0) -> np.ndarray:
    """Labels renamed from 0 by falling cluster size. Clusters of fewer than ``least`` rows become -1."""
    sizes = cluster_sizes(labels, counts)
    ranks = np.argsort(np.argsort(-sizes, kind="stable"))
    return relabel(labels, np.where((sizes >= least) & (sizes > 0), ranks, -1))


def noise_as_singletons(labels: np.ndarray, where: np.ndarray | bool = True) -> np.ndarray:
    """Gives each node without a cluster, among those ``where`` says, a cluster of its own."""
    noise = (labels < 0) & where
    return np.where(noise, labels.max(initial=-1) + np.cumsum(noise), labels).astype(np.int32)


def common_refinement(partitions: list[np.ndarray]) -> np.ndarray:
    """Labels from 0 that are equal where those of every partition are."""
    parts = np.zeros(len(partitions[0]), np.int64)
    for labels in partitions:
        parts = np.unique(parts * (int(labels.max()) + 2) + labels, return_inverse=True)[1]
    return parts


def heaviest(matrix: sparse.csr_matrix) -> np.ndarray:
    """The first column of each row's largest entry, or -1 if none is positive. SciPy's is slower."""
    rows = np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr))
    most, columns = np.zeros(matrix.shape[0]), np.full(matrix.shape[0], matrix.shape[1])
    np.maximum.at(most, rows, matrix.data)
    best = (matrix.data == most[rows]) & (matrix.data > 0)
    np.minimum.at(columns, rows[best], matrix.indices[best].astype(columns.dtype))
    return np.where(columns < matrix.shape[1], columns, -1)


def overlaps(first: np.ndarray, second: np.ndarray, weights: np.ndarray, count: int) -> sparse.csr_matrix:
    """The weight that each of ``count`` clusters of one labelling shares with each cluster of another."""
    both = (first >= 0) & (second >= 0)
    shape = count, second.max(initial=0) + 1
    return sparse.csr_matrix((weights[both].astype(float), (first[both], second[both])), shape)


def majorities(groups: np.ndarray, labels: np.ndarray, count: int) -> np.ndarray:
    """The commonest label in each of ``count`` groups, or -1. Nodes with a -1 in either are left out."""
    return heaviest(overlaps(groups, labels, np.ones(len(groups)), count))
