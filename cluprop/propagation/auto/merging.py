"""Merging groups of nodes across every border for which there is too little evidence."""

from dataclasses import dataclass, replace

import numpy as np

from cluprop.propagation.auto.borders import DENSITY, ENTRIES, FLOW, MUTUAL, SHARED, WEIGHT, Borders
from cluprop.propagation.auto.constants import Constants
from cluprop.propagation.labels import entropy
from cluprop.propagation.linkage import next_merges


def relative_sharing(borders: Borders) -> np.ndarray:
    """For each border, the neighbours that the ends of its edges share, over those that inner edges' do."""
    inner, (low, high, across) = borders.inner.clip(1e-12), borders.between
    usual = (inner[SHARED] + _overlap(borders)) / (inner[ENTRIES] + 1)
    return across[SHARED] / across[ENTRIES] / np.sqrt(usual[low] * usual[high])


def _overlap(borders: Borders) -> float:
    """About the share of its list that a node has in common with a neighbour: a half on a plane."""
    totals = borders.inner.sum(axis=1) + borders.between.weights.sum(axis=1)
    return max(float(totals[SHARED] / totals[ENTRIES]), 1e-3)


@dataclass
class Clusters:
    """Pieces as they merge."""

    names: np.ndarray  # the cluster that holds each piece
    borders: Borders
    sizes: np.ndarray
    cut_sizes: np.ndarray  # the flow across a cut through a cluster's middle
    planar: float  # 1 on a plane, and near 0 in many dimensions, where every cut is wide
    constants: Constants

    @classmethod
    def of(cls, borders: Borders, sizes: np.ndarray, constants: Constants) -> "Clusters":
        cut_sizes = constants.leak**0.5 * borders.inner[FLOW]
        return cls(np.arange(len(sizes)), borders, sizes, cut_sizes, min(2 * _overlap(borders), 1), constants)

    def evidence(self) -> np.ndarray:
        """For each border, how unlike a cut through one body it is."""
        (low, high, across), peaks = self.borders.between, self.borders.inner[DENSITY]
        bottleneck = np.log(np.sqrt(self.cut_sizes[low] * self.cut_sizes[high]) / across[FLOW])
        valley = np.minimum(peaks[low], peaks[high]) - across[DENSITY]
        doubt = self.constants.few_rows / np.minimum(self.sizes[low], self.sizes[high])
        return (
            bottleneck + self.constants.valley * valley + self.constants.dimension * (1 - self.planar) - doubt
        )

    def merge_inside(self, communities: np.ndarray, threshold: float) -> None:
        """Rejoin each community's pieces, but for those that have both a border and little leak."""
        while True:
            (low, high, _), volumes = self.borders.between, _volumes(self.borders)
            lost = self.borders.crossing(MUTUAL)
            leaky = lost > self.constants.leak * (lost + self.borders.inner[MUTUAL])
            smaller = np.where(volumes[low] < volumes[high], low, high)
            weak = leaky[smaller] | (self.evidence() <= threshold)
            if not self._merge(weak & (communities[low] == communities[high])):
                return

    def merge_all(self, communities: Borders, threshold: float) -> None:
        """Merge across any border. Here few shared neighbours are evidence too."""
        constants, entries = self.constants, communities.between.weights[ENTRIES]
        # A border of few edges is taken to be like the others, and a few borders to be like one body's.
        chance = constants.few_edges * constants.leak
        typical = (relative_sharing(communities) @ entries + chance * constants.one_body) / (
            entries.sum() + chance
        )
        while True:
            entries = self.borders.between.weights[ENTRIES]
            sharing = (relative_sharing(self.borders) * entries + typical * constants.few_edges) / (
                entries + constants.few_edges
            )
            unshared = np.maximum(np.log(constants.one_body / sharing), 0)
            if not self._merge(self.evidence() + constants.sharing * unshared <= threshold):
                return

    def doubt_chance_gaps(self, communities: Borders, threshold: float) -> None:
        """In few dimensions chance leaves gaps. Where far cleaner borders divide the data, ask for more."""
        clean = replace(self)
        clean.merge_all(communities, threshold + 2 * self.constants.dimension)
        divided = min(entropy(clean.sizes) / np.log(2), 1)
        self.merge_all(communities, threshold + divided * self.planar * self.constants.dimension / 2)

    def _merge(self, allowed: np.ndarray) -> bool:
        """One round of average linkage across the allowed borders. Returns whether there were any."""
        if not allowed.any():
            return False
        edges, volumes, count = self.borders.between.select(allowed), _volumes(self.borders), len(self.sizes)
        small, large, used = next_merges(edges, volumes)
        names = np.arange(count)
        names[small] = large
        # A cut tells the cut size of the whole as far as it runs through the middle.
        totals = np.bincount(names, volumes, count).clip(1e-12)
        middle = 4 * volumes[small] * volumes[large] / (volumes[small] + volumes[large]) ** 2
        told = np.bincount(large, middle, count)
        before = np.bincount(names, self.cut_sizes * volumes, count) / totals
        cuts = np.bincount(large, middle * edges.weights[FLOW, used], count)
        self.cut_sizes = (np.maximum(1 - told, 0) * before + cuts) / np.maximum(told, 1)
        self.sizes = np.bincount(names, self.sizes, count)
        self.names, self.borders = names[self.names], self.borders.renamed(names)
        return True


def _volumes(borders: Borders) -> np.ndarray:
    return 2 * borders.inner[WEIGHT] + borders.crossing(WEIGHT)
