"""One partition from many: the clusters that recur most, each with the nodes that are most often in it."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from cluprop.propagation.auto import constants
from cluprop.propagation.labels import common_refinement, from_zero, heaviest, is_whole

_ROUNDING = 0.01  # of the log of a scale


def votes_of(scales: np.ndarray) -> np.ndarray:
    """A partition's vote is 1 at the scale 1, and falls as a Gaussian of the log of its scale."""
    return np.exp(-(np.log(scales) ** 2) / 2)


class _Overlaps(NamedTuple):
    """The clusters of all the partitions, numbered in one sequence."""

    source: np.ndarray  # each cluster's partition
    members: sparse.csr_matrix  # parts by clusters
    shared: sparse.csr_matrix  # the nodes that two clusters share
    jaccard: sparse.csr_matrix
    matches: np.ndarray  # each cluster's best Jaccard index in each partition
    whole: np.ndarray  # whether each partition is all but one cluster


@dataclass(frozen=True)
class Ensemble:
    """Partitions of the same nodes at several scales.

    They are stored by the *parts* of their common refinement: the groups of nodes that none of them divides.
    """

    parts: np.ndarray  # of each node
    partitions: np.ndarray  # a row of the parts' labels, from 0, for each
    scales: np.ndarray  # how many times farther each one's lists reach than the fit's own

    @classmethod
    def of(cls, groups: np.ndarray, partitions: list[np.ndarray], scales: list[float]) -> "Ensemble":
        """From partitions of ``groups`` of nodes."""
        parts = common_refinement(partitions)
        firsts = np.unique(parts, return_index=True)[1]
        table = [from_zero(labels[firsts]) for labels in partitions]
        return cls(parts.astype(np.int32)[groups], np.array(table, np.int32), np.array(scales))

    def consensus(self, scale: float) -> np.ndarray:
        """Labels from 0: the clusters that recur most among the partitions near ``scale``."""
        overlaps, apart = self._overlaps, np.log(self.scales / scale)
        votes = votes_of(self.scales / scale)
        # Small data have few larger scales. Smaller ones that lie farther off would tip the vote.
        votes[-apart > constants.BALANCE * abs(apart.max()) + _ROUNDING] = 0
        # Any data are one cluster at some scale. Only the nearest scales may decide so.
        near = votes**constants.NEAR_POWER
        if near @ overlaps.whole > near.sum() / 2:
            votes = near * overlaps.whole
        else:
            votes *= ~overlaps.whole
        chosen = self._most_recurrent(overlaps.matches**2 @ votes)
        likeness = overlaps.jaccard[:, chosen].multiply(votes[overlaps.source, None] + 1e-30)  # none is lost
        support = overlaps.members @ likeness.tocsr()
        return from_zero(heaviest(support))[self.parts]

    def _most_recurrent(self, recurrence: np.ndarray) -> list[int]:
        """Choose clusters by falling recurrence, but skip one if those chosen cover half of it or more."""
        shared, chosen = self._overlaps.shared, []
        spare = shared.diagonal() / 2
        for cluster in np.argsort(-recurrence, kind="stable").tolist():
            if spare[cluster] > 0:
                row = slice(shared.indptr[cluster], shared.indptr[cluster + 1])
                spare[shared.indices[row]] -= shared.data[row]
                chosen.append(cluster)
        return chosen

    @cached_property
    def _overlaps(self) -> _Overlaps:
        counts, weights = self.partitions.max(axis=1) + 1, np.bincount(self.parts)
        source = np.repeat(np.arange(len(counts)), counts)
        columns = (self.partitions.T + np.cumsum(counts) - counts).ravel()
        members = sparse.csr_matrix(
            (np.ones(len(columns)), columns, np.arange(len(weights) + 1) * len(counts))
        )
        shared = (members.T @ members.multiply(weights[:, None])).tocsr()
        sizes, pairs = shared.diagonal(), shared.tocoo()
        jaccard = pairs.data / (sizes[pairs.row] + sizes[pairs.col] - pairs.data)
        matches = np.zeros((len(sizes), len(counts)))
        np.maximum.at(matches, (pairs.row, source[pairs.col]), jaccard)
        whole = np.array([is_whole(sizes[source == at]) for at in range(len(counts))])
        return _Overlaps(source, members, shared, sparse.csr_matrix((jaccard, pairs.coords)), matches, whole)
