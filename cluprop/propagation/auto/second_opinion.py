"""A second opinion from models of round clusters, where the graph has few rows or finds no border.

A neighbour graph needs a few dozen rows on each side of a valley to see it. A mixture of Gaussians assumes
more, and so sees groups that touch, and groups of ten rows.
"""

from collections.abc import Callable, Iterator
from functools import cached_property, partial
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy.cluster.hierarchy import fcluster, ward
from scipy.spatial.distance import pdist, squareform

from cluprop.nodes.searching import SAMPLE_ENTRIES, Search
from cluprop.propagation.auto import constants, mixtures
from cluprop.propagation.auto.coordinates import Coordinates
from cluprop.propagation.auto.ensemble import Ensemble, votes_of
from cluprop.propagation.labels import entropy, from_zero, is_whole
from cluprop.runtime import serial_blas, spans


class Models:
    """The partitions that k-means and Gaussian mixtures find in some rows, and ways to judge any other.

    Attributes
    ----------
    components : array of shape (rows, up to 50)
        The principal components, in units of the first one's spread.
    leading : array of shape (rows, up to 10)
        As many of those as so few rows can give a covariance for.
    """

    def __init__(self, X: np.ndarray) -> None:
        from sklearn.decomposition import PCA

        count = min(constants.COMPONENTS, *X.shape)
        components = PCA(count, random_state=0).fit_transform(X - X.mean(axis=0))
        spreads = components.std(axis=0)
        self.components = components[:, spreads > 1e-6 * spreads[0]] / spreads[0]
        width = np.clip(int(len(X) ** 0.5 / constants.ROWS_PER_WIDTH), *constants.MIXTURE_WIDTHS)
        self.leading = np.ascontiguousarray(self.components[:, :width])

    @cached_property
    def distances(self) -> np.ndarray:
        return squareform(pdist(self.components))

    @cached_property
    def memberships(self) -> list[np.ndarray]:
        """Of each model that finds more than one large cluster."""
        return [found for found in self._fitted() if not is_whole(np.bincount(found.argmax(axis=1)))]

    def _fitted(self) -> Iterator[np.ndarray]:
        """All start from Ward's method. Whitening shows groups that differ in shape, not in size."""
        n, Z = len(self.leading), self.leading
        plain = ward(squareform(self.distances, checks=False))
        whitened = ward(Z / np.sqrt(Z.var(axis=0) + constants.LEAST_VARIANCE))
        for count in (count for count in constants.COUNTS if count <= n / constants.LEAST_ROWS):
            labels = mixtures.k_means(self.components, fcluster(plain, count, "maxclust"))
            yield mixtures.one_hot(labels)
            if count <= min(constants.MOST_GAUSSIANS, n / constants.LEAST_ROWS / 2):
                starts = labels, fcluster(whitened, count, "maxclust")
                fits = [mixtures.fit_mixture(Z, start) for start in starts]
                yield max(fits, key=partial(mixtures.gain, Z))

    @cached_property
    def best_gain(self) -> float:
        """Of any model's labels."""
        partitions = (mixtures.one_hot(found.argmax(axis=1)) for found in self.memberships)
        return max((mixtures.gain(self.leading, found) for found in partitions), default=-np.inf)

    def see_groups(self) -> bool:
        """Whether some partition gains plainly over one Gaussian, or some mixture gains and has a valley.

        A skewed body gains too, so more is asked where there are rows enough to show a valley.
        """
        Z, is_small = self.leading, len(self.leading) < constants.VALLEY_ROWS
        if self.best_gain > (constants.LEAST_GAIN if is_small else constants.PLAIN_GAIN):
            return True
        few = (found for found in self.memberships if found.shape[1] <= constants.MOST_GAUSSIANS)
        return any(mixtures.gain(Z, found) > 0 and mixtures.has_valley(Z, found) for found in few)

    def see_a_curve(self) -> bool:
        """Whether the rows lie along a curve or sheet, any cut of which suits Gaussians far better."""
        if len(self.leading) < constants.CURVE_ROWS or self.best_gain < constants.PLAIN_GAIN:
            return False
        near, far = np.sort(self.distances, axis=1)[:, constants.CURVE_RANKS].T.clip(1e-30)
        growth = np.log(constants.CURVE_RANKS[1] / constants.CURVE_RANKS[0])
        return bool(growth < constants.CURVE_DIMENSION * np.median(np.log(far / near)))

    def are_round(self, labels: np.ndarray) -> bool:
        """Whether nearly all rows are nearest to the mean of their own cluster."""
        labels = from_zero(labels)
        return bool(np.mean(mixtures.nearest_means(self.components, labels) == labels) >= constants.ROUND)

    def judge(self, partitions: list[np.ndarray]) -> "Scores":
        memberships = [mixtures.one_hot(labels) for labels in partitions]
        return Scores(
            np.array([mixtures.gain(self.leading, found) for found in memberships]),
            np.array([_silhouette(self.distances, found) for found in memberships]),
            _agreements(partitions),
        )


class Scores(NamedTuple):
    """What speaks for each of some partitions."""

    gains: np.ndarray
    silhouettes: np.ndarray
    agreements: np.ndarray  # with each other one

    def merits(self) -> np.ndarray:
        """The gain and the silhouette, each relative to the best, and the mean agreement, weighed."""
        return (
            self.gains / (max(self.gains.max(), 0) + constants.SMALL_GAIN)
            + constants.SILHOUETTE * self.silhouettes / max(self.silhouettes.max(), 1e-9)
            + constants.AGREEMENT * self.agreements.mean(axis=1)
        )

    def are_corrections(self, counts: np.ndarray) -> np.ndarray:
        """A mask of the partitions, with these numbers of clusters, that plainly correct the first.

        Gain favours many clusters, so its best partition counts only if the silhouette agrees on a small
        change, or if it has fewer clusters than a first partition that gains nothing.
        """
        is_likeliest = self.gains >= max(self.gains.max() - constants.TIE, 0)
        is_roundest = self.silhouettes >= self.silhouettes.max() - constants.TIE
        is_small = (self.agreements[0] >= constants.CORRECTION) & (counts <= constants.MOST_CORRECTED)
        return is_likeliest & ((is_roundest & is_small) | ((counts < counts[0]) & (self.gains[0] < 0)))


@serial_blas()
def second_opinion(
    labels: np.ndarray, ensemble: Callable[[], Ensemble | None], coordinates: Coordinates, search: Search
) -> np.ndarray:
    """The graph's ``labels``, which are from 0, or a partition that the graph and the models like better."""
    sizes, nodes = np.bincount(labels), np.arange(len(labels))
    if len(labels) < 2 * constants.LEAST_ROWS:
        return labels
    if is_whole(sizes):  # the small clusters at its side stay
        body = np.flatnonzero(labels == sizes.argmax())
        return _divided(labels, body, coordinates, search)
    if coordinates.width == 1:  # on a line, chance alone leaves gaps that no list crosses
        return _divided(np.zeros_like(labels), nodes, coordinates, search, labels)
    if len(labels) > constants.MODELLED_ROWS or (partitions := ensemble()) is None:
        return labels
    return _reviewed(labels, partitions, coordinates)


def sample_of(nodes: np.ndarray) -> np.ndarray:
    """As many of the nodes as the models take, ascending."""
    return np.sort(np.random.default_rng(0).permutation(nodes)[: constants.MODELLED_ROWS])


def _divided(
    labels: np.ndarray,
    body: np.ndarray,
    coordinates: Coordinates,
    search: Search,
    proposal: np.ndarray | None = None,
) -> np.ndarray:
    """The labels with the nodes of ``body`` divided, if the models see groups among them."""
    sample = sample_of(body)
    models = Models(coordinates.of(sample))
    if not models.see_groups() or (proposal is None and models.see_a_curve()):
        return labels
    partitions = [found.argmax(axis=1) for found in models.memberships]
    if proposal is not None and 1 < len(np.unique(proposal[sample])) < len(sample):
        partitions.insert(0, proposal[sample])
    best = int(np.argmax(models.judge(partitions).merits()))
    if proposal is not None and np.array_equal(partitions[best], proposal[sample]):
        return proposal
    parts, others = np.zeros_like(labels), np.setdiff1d(body, sample, assume_unique=True)
    parts[sample] = 1 + partitions[best]
    for start, stop in spans(len(others), SAMPLE_ENTRIES):
        nearest = search(sample, others[start:stop], k=1).indices[:, 0]
        parts[others[start:stop]] = 1 + partitions[best][nearest]
    return from_zero(np.where(parts > 0, labels.max() + parts, labels))


def _reviewed(labels: np.ndarray, ensemble: Ensemble, coordinates: Coordinates) -> np.ndarray:
    """The best of the graph's partitions at nearby scales and of the models'.

    The labels stay if all those scales give them, or if the clusters are not round.
    """
    scales = np.array([1.0, *constants.REVIEWED_SCALES])
    nearby = [labels, *map(ensemble.consensus, scales[1:])]
    kept = [at for at, found in enumerate(nearby) if _is_divided(found)]
    if 0 not in kept or all(found.max() == labels.max() for found in nearby):
        return labels
    models = Models(coordinates.of(np.arange(len(labels))))
    if not models.are_round(labels):
        return labels
    partitions = [nearby[at] for at in kept] + [found.argmax(axis=1) for found in models.memberships]
    scores, votes = models.judge(partitions), votes_of(scales)
    with_graph = scores.agreements[:, : len(kept)] @ votes[kept] / votes.sum()
    with_graph[0] += constants.OWN_BONUS
    totals = scores.merits() + constants.GRAPH_SAY * len(labels) ** 0.5 * with_graph
    counts = np.array([len(np.unique(found)) for found in partitions])
    return from_zero(partitions[np.lexsort([totals, scores.are_corrections(counts)])[-1]])


def _silhouette(distances: np.ndarray, memberships: np.ndarray) -> float:
    """As scikit-learn's ``silhouette_score``, but by one matrix product."""
    sums, sizes, is_own = distances @ memberships, memberships.sum(axis=0), memberships > 0
    others = memberships @ sizes - 1
    inside, outside = sums[is_own] / np.maximum(others, 1), np.where(is_own, np.inf, sums / sizes).min(axis=1)
    return float(np.mean((others > 0) * (outside - inside) / np.maximum(inside, outside).clip(1e-30)))


def _is_divided(labels: np.ndarray) -> bool:
    return not is_whole(np.bincount(labels)) and labels.max() + 1 < len(labels)


def _agreements(partitions: list[np.ndarray]) -> np.ndarray:
    """The normalised mutual information of each pair. Each one's entropy is taken once."""
    entropies, table = [entropy(np.bincount(labels)) for labels in partitions], np.eye(len(partitions))
    for i, j in combinations(range(len(partitions)), 2):
        joint = entropy(np.bincount(partitions[i] * (int(partitions[j].max()) + 1) + partitions[j]))
        table[i, j] = table[j, i] = 2 - 2 * joint / (entropies[i] + entropies[j])
    return table
