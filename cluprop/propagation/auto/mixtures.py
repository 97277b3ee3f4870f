"""Gaussian mixtures whose components share a covariance, and what they gain over a single body.

scikit-learn's ``GaussianMixture`` gives no evidence for a partition that it did not find itself.
"""

from itertools import combinations

import numpy as np
from scipy.special import gammaln, softmax, xlogy

from cluprop.propagation.auto import constants


def one_hot(labels: np.ndarray) -> np.ndarray:
    """Memberships of shape (rows, clusters), without a column for an unused label."""
    names, places = np.unique(labels, return_inverse=True)
    return np.eye(len(names))[places]


def k_means(Z: np.ndarray, labels: np.ndarray) -> np.ndarray:
    """The labels after a few of Lloyd's steps."""
    for _ in range(constants.LLOYD_STEPS):
        labels = nearest_means(Z, labels)
    return labels


def nearest_means(Z: np.ndarray, labels: np.ndarray) -> np.ndarray:
    """For each row, the cluster with the nearest mean, numbered as in ``one_hot``."""
    memberships = one_hot(labels)
    means = memberships.T @ Z / memberships.sum(axis=0)[:, None]
    return np.argmax(Z @ means.T - np.sum(means**2, axis=1) / 2, axis=1)


def fit_mixture(Z: np.ndarray, labels: np.ndarray) -> np.ndarray:
    """The memberships that expectation-maximisation reaches from ``labels``."""
    memberships = one_hot(labels)
    for _ in range(constants.MIXTURE_STEPS):
        sizes, means, covariance = _moments(Z, memberships[:, memberships.sum(axis=0) >= 1])
        slopes = np.linalg.solve(covariance, means.T)
        memberships = softmax(Z @ slopes + np.log(sizes) - np.sum(means.T * slopes, axis=0) / 2, axis=1)
    return memberships


def gain(Z: np.ndarray, memberships: np.ndarray) -> float:
    """How much likelier a row of the centred ``Z`` is, in nats, under these clusters than under one Gaussian.

    The clusters' means and sizes and the rows' labels are paid for. So a cut through one Gaussian scores
    below 0, a cut through a cube about 0, and a cut along a valley above 0.
    """
    return (_log_evidence(Z, memberships) - _log_evidence(Z, np.ones((len(Z), 1)))) / len(Z)


def has_valley(Z: np.ndarray, memberships: np.ndarray) -> bool:
    """Whether fewer rows lie halfway between some two components than at either one, beyond chance.

    All rows are projected on the direction that separates the two best. No projection of a Gaussian, a cube
    or any other convex body has a valley.
    """
    _, means, covariance = _moments(Z, memberships[:, memberships.sum(axis=0) >= 1])
    for first, second in combinations(means, 2):
        direction = np.linalg.solve(covariance, second - first)
        places = (Z - first) @ direction / max((second - first) @ direction, 1e-30)
        near = [np.count_nonzero(abs(places - at) < constants.VALLEY_WINDOW) for at in (0, 0.5, 1)]
        middle, peak = near[1], min(near[0], near[2])
        if peak - middle > constants.VALLEY_CHANCE * np.sqrt(peak + middle):
            return True
    return False


def _log_evidence(Z: np.ndarray, memberships: np.ndarray) -> float:
    """A bound on the log probability of the rows, but for a constant. Means come from the rows' Gaussian."""
    memberships = memberships[:, memberships.sum(axis=0) >= 1]
    (n, width), count = Z.shape, memberships.shape[1]
    sizes, means, covariance = _moments(Z, memberships)
    spread = _moments(Z, np.ones((n, 1)))[2]
    of_rows = (n - count) * (np.linalg.slogdet(covariance)[1] + width)
    of_means = width * np.log(sizes).sum() + count * np.linalg.slogdet(spread)[1]
    of_means += np.sum(means.T * np.linalg.solve(spread, means.T))
    of_labels = gammaln(sizes + 1).sum() + gammaln(count) + gammaln(count + 1) - gammaln(n + count)
    return float(of_labels - xlogy(memberships, memberships).sum() - (of_rows + of_means) / 2)


def _moments(Z: np.ndarray, memberships: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The sizes, means and shared covariance, whose floor keeps a column of few values from looking exact."""
    sizes = memberships.sum(axis=0)
    means = memberships.T @ Z / sizes[:, None]
    scatter = Z.T @ Z - (means.T * sizes) @ means
    floor = constants.LEAST_VARIANCE * np.eye(Z.shape[1])
    return sizes, means, scatter / max(len(Z) - len(sizes), 1) + floor
