"""Telling a bottleneck from an arbitrary cut.

Where modularity has cut one body in two, the cut is about as wide as a cut through the middle of either
half, whatever the body's shape. Between two real clusters it is much narrower.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from cluprop.propagation.hierarchy import inside
from cluprop.propagation.labels import entropy
from cluprop.propagation.leiden import leiden
from cluprop.propagation.linkage import Links, after_merges, merge_order, next_merges
from cluprop.propagation.network import aggregate
from cluprop.propagation.rule import Rule
from cluprop.runtime import Workers, serial_blas

_PIECE_RESOLUTION = 2.0  # cuts a community into a few dozen pieces
_MOST_PIECES = 1024
_GUESSED_WIDTH = 0.1  # of the weight inside a community that cannot be measured
_OVERLAP_SAMPLE = 4000
PLANE = 0.45  # the share of a neighbour's neighbours that are new, on a plane
_ROUND = 3.0  # root of volume over width, for two round clusters side by side on a plane


@dataclass
class Clusters:
    """Communities as they merge. Weights and widths have two rows: by links and by bonds."""

    names: np.ndarray  # the cluster that holds each community
    cuts: Links
    widths: np.ndarray
    volumes: np.ndarray
    sizes: np.ndarray
    novelty: np.ndarray
    least_size: float
    disconnected: bool
    rule: Rule

    @classmethod
    def measure(
        cls,
        links: Any,
        bonds: Any,
        indices: np.ndarray,
        communities: np.ndarray,
        rule: Rule,
        seed: int,
        workers: Workers,
    ) -> "Clusters":
        coarse = [aggregate(graph, communities, workers) for graph in (links, bonds)]
        cuts, count = Links.between(*coarse), coarse[0].shape[0]
        inner = np.array([graph.diagonal() for graph in coarse], np.float64)
        widths = _GUESSED_WIDTH * inner + 1e-12
        touching = np.isin(np.arange(count), [cuts.low, cuts.high]) & (inner[0] > 0)
        if touching.any():
            pieces, bounds = _pieces(links, communities, inner[0], touching, seed, workers)
            fine = [aggregate(graph, pieces, workers) for graph in (links, bonds)]
            with serial_blas():
                for community in np.flatnonzero(touching):
                    own = slice(bounds[community], bounds[community + 1])
                    if 1 < own.stop - own.start <= _MOST_PIECES:
                        widths[:, community] = _width(
                            np.array([graph[own, own].toarray() for graph in fine], float)
                        )
        volumes = np.asarray(coarse[0].sum(axis=1, dtype=np.float64)).ravel()
        sizes, least_size = np.bincount(communities), min(indices.shape[1], 0.02 * len(communities))
        components = np.bincount(after_merges(count, merge_order(cuts, volumes)), sizes)
        disconnected = entropy(components) >= rule.real_split
        novelty = _novelty(indices, communities)
        return cls(np.arange(count), cuts, widths, volumes, sizes, novelty, least_size, disconnected, rule)

    def openness(self) -> np.ndarray:
        """For each cut, about 1 or more inside one body, and near 0 at a bottleneck."""
        ends = np.array([self.cuts.low, self.cuts.high])
        narrow, wide = np.where(self.widths[0, ends[0]] < self.widths[0, ends[1]], ends, ends[::-1])
        # A cut cannot outgrow the narrower side's rim, so the wider side counts up to a tenfold width.
        share = self.rule.wider_side / np.maximum(np.log10(self.widths[0, wide] / self.widths[0, narrow]), 1)
        expected = self.widths[:, narrow] ** (1 - share) * self.widths[:, wide] ** share
        by_links, by_bonds = self.cuts.weights / expected
        openness = by_bonds * (by_bonds / by_links)

        # In more dimensions an arbitrary cut is wider, compared with the halves that it leaves.
        novelty = np.average(self.novelty[ends], axis=0, weights=self.volumes[ends])
        openness /= (novelty / PLANE) ** self.rule.dimension_power
        if self.disconnected:
            # Chance leaves gaps along thin bodies. Where cleaner splits exist, those gaps are doubted.
            length = np.sqrt(self.volumes[ends].sum(axis=0)) / self.widths[0, wide]
            openness *= np.maximum(length / _ROUND, 1) ** 3
        rows = self.sizes[ends].min(axis=0)
        return np.where(rows < self.least_size, np.inf, openness * (1 + self.rule.few_rows / rows))

    def merge_above(self, threshold: float) -> np.ndarray:
        """Merge across every cut that is more open than ``threshold``. Returns each community's cluster."""
        while len(self.cuts.low) and (passed := self.openness() > threshold).any():
            candidates = self.cuts.select(passed)
            small, large, used = next_merges(candidates, self.volumes)
            self._merge(small, large, candidates.weights[:, used])
        return self.names

    def _merge(self, small: np.ndarray, large: np.ndarray, crossed: np.ndarray) -> None:
        count = len(self.volumes)
        names = np.arange(count)
        names[small] = large
        grown, volumes = np.unique(large), np.bincount(names, self.volumes, count)

        def mean(values: np.ndarray) -> np.ndarray:
            return np.bincount(names, values * self.volumes, count)[grown] / volumes[grown]

        fading = self.rule.fading ** (2 * (1 - self.volumes[grown] / volumes[grown]))
        for widths, cuts in zip(self.widths, crossed, strict=True):
            widths[grown] = fading * mean(widths)
            np.maximum.at(widths, large, cuts)
        self.novelty[grown] = mean(self.novelty)
        self.volumes, self.sizes = volumes, np.bincount(names, self.sizes, count)
        self.names, self.cuts = names[self.names], self.cuts.renamed(names)


def _pieces(
    links: Any, communities: np.ndarray, inner: np.ndarray, wanted: np.ndarray, seed: int, workers: Workers
) -> tuple[np.ndarray, np.ndarray]:
    """Each node's piece, numbered community by community, and where each community's pieces start."""
    # With equal volumes, one Leiden run cuts every community as if it were alone.
    graph = inside(links, communities)
    graph.data *= np.repeat(
        (wanted / np.maximum(inner, 1e-12)).astype(np.float32)[communities], np.diff(graph.indptr)
    )
    graph.eliminate_zeros()
    found = leiden(
        graph, resolution=_PIECE_RESOLUTION * wanted.sum(), seed=seed, workers=workers, iterations=1
    )
    keys, pieces = np.unique(
        communities.astype(np.int64) << 32 | found * wanted[communities], return_inverse=True
    )
    return pieces, np.searchsorted(keys >> 32, np.arange(len(inner) + 1))


def _width(pieces: np.ndarray) -> np.ndarray:
    """The mean cut near the middle of a community's longest axis, its Fiedler vector, in each weighting."""
    volumes = pieces[0].sum(axis=1) + 1e-12
    axis = np.linalg.eigh(pieces[0] / np.sqrt(np.outer(volumes, volumes)))[1][:, -2]
    order = np.argsort(axis / np.sqrt(volumes))
    upper = np.triu(pieces[:, order][:, :, order], 1)
    cuts = np.cumsum(upper.sum(axis=2) - upper.sum(axis=1), axis=1)[:, :-1]
    behind = np.cumsum(volumes[order])[:-1] / volumes.sum()
    return np.maximum(np.average(cuts, axis=1, weights=(behind * (1 - behind)) ** 4 + 1e-100), 1e-12)


def _novelty(indices: np.ndarray, communities: np.ndarray) -> np.ndarray:
    """For each community, the share of a neighbour's neighbours that a row does not list itself.

    It rises with the local dimension, from 0.3 on a line to 0.9 in dozens, and needs no distances.
    """
    n, k = indices.shape
    count = communities.max() + 1
    if k == 0:
        return np.full(count, PLANE)
    rows = np.arange(0, n, max(1, n // _OVERLAP_SAMPLE, n * k * k >> 22))
    own, offsets = indices[rows], np.arange(len(rows))[:, None] * (n + 1)
    onward = np.where(own[:, :, None] >= 0, indices[own], -1).reshape(len(rows), -1)
    known = (np.sort(own, axis=1) + offsets).ravel()
    new = known[np.searchsorted(known, onward + offsets).clip(max=len(known) - 1)] != onward + offsets
    listed = onward >= 0
    shares = np.maximum((new & listed).sum(axis=1), 1) / np.maximum(listed.sum(axis=1), 1)
    sampled = communities[rows]
    return (np.bincount(sampled, shares, count) + shares.mean()) / (np.bincount(sampled, minlength=count) + 1)
