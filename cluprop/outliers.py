"""How strange each node is, and which nodes are noise.

A score is d log(r / r0), where r lies halfway between a node's mean and last neighbour distance, r0 is the
median r, and d suits a Gaussian of the data's local dimension. In a Gaussian, the number of rows above a
score s falls about as exp(-s). The threshold for noise goes where the data exceed that most.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import ndimage, sparse

from cluprop.neighbors.shortlist import Lists
from cluprop.propagation.network import aggregate

_TINY = float(np.finfo(np.float32).tiny)
_DENSE_COPIES = 10  # a row repeated so often is dense wherever it lies
_CLOSED = 0.25  # a cluster that leaks less than this share of what a patch would is judged by its own density
_MOST_FALSE = 0.5  # there is noise only if a Gaussian's tail explains less than this share of the sparse rows
_PLANE = 2.5  # the dimension that a plane's fringe shows
_ODDS = 1.2  # by which rows must outnumber a Gaussian's at the threshold
# Scores: below the first no row is noise, and above the last every row is.
_SPARSE, _STRANGE, _FAR = np.log([5, 100, 1000])


def list_radii(lists: Lists) -> np.ndarray:
    """Halfway between each list's mean and last distance; infinity for an empty list."""
    mean, last = _mean_and_last(lists)
    return np.where(np.isnan(mean), np.inf, np.maximum(mean / 2 + last / 2, _TINY)).astype(np.float32)


def fringe_dimension(lists: Lists, radii: np.ndarray) -> float:
    """The local dimension d of the sparsest quarter: a list's mean distance is d / (d + 1) of its last."""
    rows = np.flatnonzero(np.isfinite(radii))
    rows = rows[:: len(rows) // 4096 + 1]
    rows = rows[np.argsort(-radii[rows], kind="stable")[: (len(rows) + 3) // 4]]
    mean, last = _mean_and_last(Lists(lists[0][rows], lists[1][rows]))
    share = float(np.median(mean / np.maximum(last, _TINY))) if len(rows) else 0.5
    return share / max(1 - share, 0.01)


def _mean_and_last(lists: Lists) -> tuple[np.ndarray, np.ndarray]:
    indices, distances = lists
    if indices.size and indices[:, -1].min() >= 0:
        return distances.mean(axis=1), distances[:, -1]
    listed = indices >= 0
    with np.errstate(invalid="ignore"):
        mean = distances.sum(axis=1, where=listed) / listed.sum(axis=1)
    return mean, distances.max(axis=1, where=listed, initial=0)


def cluster_medians(values: np.ndarray, labels: np.ndarray) -> np.ndarray:
    """For each node, the median over the nodes of its label."""
    names, places = np.unique(labels, return_inverse=True)
    return np.asarray(ndimage.median(values, places, np.arange(len(names))))[places]


@dataclass(frozen=True)
class Outliers:
    """``scores`` is the log of how many times lower the density is at a node than at a typical one."""

    scores: np.ndarray
    radii: np.ndarray
    exponent: float  # density falls as radius ** -exponent

    @classmethod
    def of(
        cls, radii: np.ndarray, dimension: float, counts: np.ndarray, graph: Any, labels: np.ndarray
    ) -> "Outliers":
        known = np.isfinite(radii)
        if not known.any():
            return cls(np.zeros(len(radii)), radii, 1.0)
        logs = np.log(np.where(known, radii, radii[known].max()), dtype=np.float64)
        logs -= np.median(logs)
        logs -= np.maximum(cluster_medians(logs, labels), 0) * _apartness(graph, labels, dimension)
        # On a plane, half of a Gaussian's sparser rows have less than half of its median density.
        sparser = logs[logs > 1e-4]
        fitted = np.log(2) / max(np.median(sparser), 0.02) if len(sparser) else 1.0
        gaussian = max(dimension / 2, min(dimension, _PLANE))  # what fits a Gaussian of this dimension
        exponent = float(np.clip(gaussian, fitted, 2 * fitted))
        copies = counts / np.median(counts)
        scores = np.where(copies > _DENSE_COPIES, 0, exponent * logs) - np.log(copies)
        return cls(np.where(known | (counts > 1), scores, max(scores.max(), _FAR) + 1), radii, exponent)

    def threshold(self) -> float:
        """The score above which nodes outnumber a Gaussian's tail, whose count falls as exp(-score)."""
        falling = np.sort(self.scores[self.scores > _SPARSE])[::-1]
        found = np.arange(1, len(falling) + 1)
        expected = np.count_nonzero(self.scores > 0) * np.exp(-falling)
        if not (_MOST_FALSE * found > expected + 2 * np.sqrt(expected)).any():
            return float(np.clip(self.scores.max(initial=0), _STRANGE, _FAR))
        last = np.argmax(found - _ODDS * expected)
        return float(min(np.append(falling, _SPARSE)[last + 1], _FAR))

    def score_new(self, lists: Lists) -> np.ndarray:
        """The scores of new rows, each on the standard of its nearest node."""
        radii, nearest = list_radii(lists), lists[0][:, 0]
        with np.errstate(invalid="ignore", divide="ignore"):
            return self.scores[nearest] + self.exponent * np.log(radii / self.radii[nearest].astype(float))


def _apartness(graph: Any, labels: np.ndarray, dimension: float) -> np.ndarray:
    """For each node, from 0 to 1, whether its cluster stands apart, or leaks as a patch of a background does.

    The patch loses the edges at its surface: few on a plane, and most in many dimensions.
    """
    edges = sparse.csr_matrix((np.ones_like(graph.data), graph.indices, graph.indptr), graph.shape)
    coarse, sizes = aggregate(edges, labels + 1), np.maximum(np.bincount(labels + 1), 1)
    volumes = np.maximum(np.asarray(coarse.sum(axis=1), float).ravel(), 1)
    dimension = max(dimension, 1)
    patch = dimension / (dimension + 2 * _PLANE) * np.minimum(volumes / sizes**2, 1) ** (1 / dimension)
    leak = (1 - coarse.diagonal() / volumes) / patch
    return np.where(labels >= 0, 1 / (1 + (leak[labels + 1] / _CLOSED) ** 6), 0)
