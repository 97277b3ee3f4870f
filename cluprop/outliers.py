"""How strange each node is, and which nodes are noise.

A node's radius r says how far its neighbours are, and the density there falls as a power of it. So the
outlier score is exponent * log(r / r0), where r0 is the median radius: the log of how many times lower the
density is than at a typical node. In a Gaussian, the number of rows above a score s falls about as exp(-s).
There is noise where the data hold clearly more sparse rows than that.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import ndimage, sparse, special

from cluprop.neighbors.shortlist import Lists
from cluprop.propagation.network import aggregate

_TINY = float(np.finfo(np.float32).tiny)
_SAMPLE = 4096  # nodes from which the dimension is estimated
_MOST_DIMENSIONS = 100  # an estimate beyond this only says that all neighbours are equally far
_PLANE = 2.5  # the dimension that the fringe of a Gaussian on a plane shows
_DENSE_COPIES = 10  # a row repeated so often is dense wherever it lies
_SAME_RADIUS = 1e-4  # in logs: radii this close differ by rounding, as on a grid
_LEAST_SPREAD = 0.02  # in logs: radii are taken to vary at least this much
_STEEPNESS = 6  # of the step from a cluster that stands apart to one that does not
_MOST_FALSE = 0.5  # there is noise only if a Gaussian's tail explains less than this share of the sparse rows
_ODDS = 1.2  # by which rows must outnumber a Gaussian's at the threshold
_LEAST_RADIUS = 2  # of noise, over the typical one. In many dimensions, real classes differ by less.
# Scores: below the first no row is noise, and above the last every row is.
_SPARSE, _STRANGE, _FAR = np.log([5, 100, 1000])


def list_radii(lists: Lists) -> np.ndarray:
    """Halfway between each list's mean and last distance; infinity for an empty list."""
    mean, last = _mean_and_last(lists)
    return np.where(np.isnan(mean), np.inf, np.maximum(mean / 2 + last / 2, _TINY)).astype(np.float32)


def fringe_dimension(lists: Lists, radii: np.ndarray) -> float:
    """The local dimension d of the sparsest quarter: a list's mean distance is d / (d + 1) of its last."""
    rows = np.flatnonzero(np.isfinite(radii))
    rows = rows[:: len(rows) // _SAMPLE + 1]
    rows = rows[np.argsort(-radii[rows], kind="stable")[: (len(rows) + 3) // 4]]
    mean, last = _mean_and_last(Lists(lists[0][rows], lists[1][rows]))
    share = float(np.median(mean / np.maximum(last, _TINY))) if len(rows) else 0.5
    return share / max(1 - share, 1 / _MOST_DIMENSIONS)


def _mean_and_last(lists: Lists) -> tuple[np.ndarray, np.ndarray]:
    indices, distances = lists
    if indices.size and indices[:, -1].min() >= 0:
        return np.einsum("ij->i", distances) / indices.shape[1], distances[:, -1]  # quick on short rows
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
        """Score the nodes of a clustered graph, given their radii and how many rows each stands for."""
        known = np.isfinite(radii)
        if not known.any():
            return cls(np.zeros(len(radii)), radii, 1.0)
        logs = np.log(np.where(known, radii, radii[known].max()), dtype=np.float64)
        logs -= np.median(logs)
        # A sparse cluster that stands apart, such as a rare cell type, is judged by its own density.
        logs -= np.maximum(cluster_medians(logs, labels), 0) * _apartness(graph, labels, dimension)
        exponent, copies = _exponent(logs, dimension), counts / np.median(counts)
        scores = np.where(copies > _DENSE_COPIES, 0, exponent * logs) - np.log(copies)
        if copies.max() > 1:  # the typical row is then denser than the typical node, as in rounded data
            say = np.minimum(copies, _DENSE_COPIES)  # lest one much repeated row make all others strange
            scores += np.median(scores) - np.quantile(scores, 0.5, weights=say, method="inverted_cdf")
        return cls(np.where(known | (counts > 1), scores, max(scores.max(), _FAR) + 1), radii, exponent)

    def threshold(self, dimension: float, counts: np.ndarray) -> float:
        """The score above which a node is noise: where rows outnumber those of a Gaussian's tail most."""
        if len(counts) == 0:
            return float(_STRANGE)
        copies, order = counts / np.median(counts), np.flatnonzero(self.scores > _SPARSE)
        order = order[np.argsort(-self.scores[order], kind="stable")]
        falling, found, sparser = self.scores[order], np.cumsum(copies[order]), copies[self.scores > 0].sum()
        shape = _gamma_shape(dimension)
        expected = 2 * sparser * special.gammaincc(shape, falling + special.gammaincinv(shape, 0.5))
        if (_MOST_FALSE * found > expected + 2 * np.sqrt(expected)).any():
            last = np.argmax(found - _ODDS * sparser * np.exp(-falling))
            threshold = np.append(falling, _SPARSE)[last + 1]
        else:
            threshold = max(self.scores.max(initial=0), _STRANGE)
        return float(min(max(threshold, self.exponent * np.log(_LEAST_RADIUS)), _FAR))

    def score_new(self, lists: Lists) -> np.ndarray:
        """The scores of new rows, each on the standard of its nearest node."""
        radii, nearest = list_radii(lists), lists[0][:, 0]
        with np.errstate(invalid="ignore", divide="ignore"):
            return self.scores[nearest] + self.exponent * np.log(radii / self.radii[nearest].astype(float))


def _gamma_shape(dimension: float) -> float:
    """In a Gaussian of d dimensions, minus the log density has a gamma distribution of shape d / 2.

    Beyond the plane, the plane's shape serves, and the exponent makes up for it.
    """
    return float(np.clip(dimension / _PLANE, 0.5, 1))


def _exponent(logs: np.ndarray, dimension: float) -> float:
    """The power of the radius as which density falls, given each node's log(r / r0).

    It is that of a Gaussian of this dimension, kept between once and twice the one that gives the sparser
    half of these nodes a Gaussian's median score. Noise among them makes that one too low.
    """
    median, upper_quartile = special.gammaincinv(_gamma_shape(dimension), [0.5, 0.75])
    sparser = logs[logs > _SAME_RADIUS]
    fitted = (upper_quartile - median) / max(np.median(sparser), _LEAST_SPREAD) if len(sparser) else 1.0
    return float(np.clip(max(dimension / 2, min(dimension, _PLANE)), fitted, 2 * fitted))


def _apartness(graph: Any, labels: np.ndarray, dimension: float) -> np.ndarray:
    """For each node, from 0 to 1, whether its cluster stands apart or is only a patch of a background.

    A cluster's conductance, the share of its edges that leave it, is compared with that of a patch of its
    size. A patch loses the edges at its surface, which are few on a line and most in many dimensions, and
    those that its nodes are too few to take. On a line a patch can lose far fewer by chance, and in many
    dimensions it cannot, so the surface's share also says how far below a patch a cluster must be.
    """
    edges = sparse.csr_matrix((np.ones_like(graph.data), graph.indices, graph.indptr), graph.shape)
    coarse, sizes = aggregate(edges, labels + 1), np.maximum(np.bincount(labels + 1), 1)
    volumes = np.maximum(np.asarray(coarse.sum(axis=1), float).ravel(), 1)
    dimension = max(dimension, 1)
    surface = dimension / (dimension + 2 * _PLANE)
    forced = np.maximum(1 - sizes * (sizes - 1) / volumes, 0)
    patch = forced + (1 - forced) * surface * np.minimum(volumes / sizes**2, 1) ** (1 / dimension)
    conductance = 1 - coarse.diagonal() / volumes
    return np.where(labels >= 0, 1 / (1 + (conductance / patch / surface)[labels + 1] ** _STEEPNESS), 0)
