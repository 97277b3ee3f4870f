"""Merging groups of nodes across every border for which there is too little evidence."""

from dataclasses import dataclass, replace

import numpy as np

from cluprop.propagation.auto import constants
from cluprop.propagation.auto.borders import DENSITY, ENTRIES, FLOW, MUTUAL, SHARED, WEIGHT, Borders
from cluprop.propagation.labels import entropy, from_zero, is_whole
from cluprop.propagation.linkage import next_merges

_CUTS = [MUTUAL, FLOW]


def _overlap(borders: Borders) -> float:
    """About the share of its list that a node has in common with a neighbour: a half on a plane."""
    shared, entries = (
        borders.inner[at].sum() + borders.between.weights[at].sum() for at in (SHARED, ENTRIES)
    )
    return max(float(shared / max(entries, 1e-12)), 1e-3)


def _overlap_beside(borders: Borders) -> np.ndarray:
    """For each border, the overlap inside the groups on its two sides."""
    inner, (low, high, _) = borders.inner, borders.between
    usual = (inner[SHARED] + _overlap(borders)) / (inner[ENTRIES] + 1)
    return np.sqrt(usual[low] * usual[high])


def _relative_sharing(borders: Borders) -> np.ndarray:
    """For each border, the neighbours that the ends of its edges share, over those that inner edges' do."""
    across = borders.between.weights
    return across[SHARED] / across[ENTRIES] / _overlap_beside(borders)


@dataclass
class Clusters:
    """Pieces as they merge."""

    names: np.ndarray  # the cluster that holds each piece
    borders: Borders
    sizes: np.ndarray
    cut_sizes: np.ndarray  # the two measures of _CUTS, across a cut through each cluster's middle

    @classmethod
    def of(cls, borders: Borders, sizes: np.ndarray) -> "Clusters":
        return cls(np.arange(len(sizes)), borders, sizes, constants.LEAK**0.5 * borders.inner[_CUTS])

    def evidence(self) -> np.ndarray:
        """For each border, how unlike a cut through one body it is."""
        (low, high, across), peaks = self.borders.between, self.borders.inner[DENSITY]
        edges, flow = np.sqrt(self.cut_sizes[:, low] * self.cut_sizes[:, high])
        valley = (peaks[low] + peaks[high]) / 2 - across[DENSITY]
        # Chance leaves gaps in thin clusters, and around small ones.
        smaller = np.minimum(self.sizes[low], self.sizes[high])
        chance = _overlap_beside(self.borders) / np.sqrt(edges) + 1 / smaller
        return np.log(flow / across[FLOW]) + constants.VALLEY * valley - constants.CHANCE * chance

    def merge_inside(self, communities: np.ndarray) -> None:
        """Rejoin each community's pieces, but for those that have both a border and little leak."""
        while True:
            (low, high, _), volumes = self.borders.between, _volumes(self.borders)
            lost = self.borders.crossing(MUTUAL)
            leaky = lost > constants.PIECE_LEAK * (lost + self.borders.inner[MUTUAL])
            smaller = np.where(volumes[low] < volumes[high], low, high)
            weak = leaky[smaller] | (self.evidence() <= constants.THRESHOLD)
            if not self._merge(weak & (communities[low] == communities[high])):
                return

    def merge_all(self, communities: Borders, threshold: float) -> None:
        """Merge across any border. Here few shared neighbours are evidence too."""
        entries, few, one_body = communities.between.weights[ENTRIES], constants.FEW_EDGES, constants.ONE_BODY
        # A border of few edges is taken to be like the others, and a few borders to be like one body's.
        prior = few * constants.LEAK
        typical = (_relative_sharing(communities) @ entries + prior * one_body) / (entries.sum() + prior)
        while True:
            entries = self.borders.between.weights[ENTRIES]
            sharing = (_relative_sharing(self.borders) * entries + typical * few) / (entries + few)
            unshared = np.maximum(np.log(one_body / sharing), 0)
            if not self._merge(self.evidence() + constants.SHARING * unshared <= threshold):
                return

    def doubt_chance_gaps(self, communities: Borders) -> None:
        """In few dimensions chance leaves gaps. Ask for more beside far cleaner borders, or a single body."""
        clean = replace(self)
        clean.merge_all(communities, constants.THRESHOLD + 2 * constants.DOUBT)
        doubt = 1 if is_whole(self.sizes) else min(entropy(clean.sizes) / np.log(2), 1)
        self.merge_doubtful(communities, doubt)

    def as_one_body(self, communities: Borders) -> np.ndarray | None:
        """Each piece's cluster without any border that chance may have made; None unless that leaves one.

        Chance closes a border here and there, so a slight doubt already joins most of a body. Between
        touching clusters every border is weak, but few are that weak. More rows give chance more tries.
        """
        body, n = replace(self), self.sizes.sum()
        body.merge_doubtful(communities, constants.SLIGHT_DOUBT * np.log1p(n / constants.DOUBTED_ROWS))
        if body.sizes.max() < constants.BODY * n:
            return None
        body.merge_doubtful(communities, 1)
        return from_zero(body.names) if is_whole(body.sizes) else None

    def merge_doubtful(self, communities: Borders, doubt: float) -> None:
        """Ask each border for this share of the most that chance can give it."""
        planar = min(_overlap(communities) / constants.PLANE_OVERLAP, 1)
        self.merge_all(communities, constants.THRESHOLD + doubt * planar * constants.DOUBT)

    def _merge(self, allowed: np.ndarray) -> bool:
        """One round of average linkage across the allowed borders. Returns whether there were any."""
        if not allowed.any():
            return False
        edges, volumes, count = self.borders.between.select(allowed), _volumes(self.borders), len(self.names)
        small, large, used = next_merges(edges, volumes)
        names = np.arange(count)
        names[small] = large
        # A cut tells the cut size of the whole as far as it runs through the middle.
        totals = np.bincount(names, volumes, count).clip(1e-12)
        middle = 4 * volumes[small] * volumes[large] / (volumes[small] + volumes[large]) ** 2
        told = np.bincount(large, middle, count)
        before = np.array([np.bincount(names, cut * volumes, count) for cut in self.cut_sizes]) / totals
        cuts = np.array([np.bincount(large, middle * edges.weights[row, used], count) for row in _CUTS])
        self.cut_sizes = (np.maximum(1 - told, 0) * before + cuts) / np.maximum(told, 1)
        self.sizes = np.bincount(names, self.sizes, count)
        self.names, self.borders = names[self.names], self.borders.renamed(names)
        return True


def _volumes(borders: Borders) -> np.ndarray:
    return 2 * borders.inner[WEIGHT] + borders.crossing(WEIGHT)
