"""The models behind the second opinion, against scikit-learn and values worked out on paper."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist
from sklearn.datasets import make_blobs, make_s_curve
from sklearn.metrics import normalized_mutual_info_score, silhouette_score
from sklearn.mixture import GaussianMixture

from cluprop.propagation.auto import mixtures
from cluprop.propagation.auto.second_opinion import Models, _agreements, _silhouette

RNG = np.random.default_rng(0)


def test_the_mixture_is_scikit_learns_with_a_tied_covariance():
    X, y = make_blobs(600, centers=[[0, 0], [4, 0], [0, 4]], random_state=0)
    expected = GaussianMixture(3, covariance_type="tied", means_init=[[0, 0], [4, 0], [0, 4]], tol=1e-8).fit(
        X
    )
    assert np.allclose(mixtures.fit_mixture(X, y), expected.predict_proba(X), atol=0.01)


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        (RNG.random(20_000), 0),  # each half has half the spread, and its label costs log 2
        (RNG.normal(size=20_000), -np.log(1 - 2 / np.pi) / 2 - np.log(2)),
        (RNG.normal(size=20_000) + 10 * (np.arange(20_000) % 2), np.log(26) / 2 - np.log(2)),
    ],
    ids=["uniform", "gaussian", "two gaussians"],
)
def test_the_gain_of_a_cut_through_the_middle(values, expected):
    Z = ((values - values.mean()) / values.std())[:, None]
    halves = mixtures.one_hot(Z[:, 0] > 0)
    assert mixtures.gain(Z, halves) == pytest.approx(expected, abs=0.02)
    assert mixtures.has_valley(Z, halves) == (expected > 0)


def test_a_skewed_body_has_no_groups_and_a_bent_sheet_is_known_for_one():
    assert not Models(RNG.exponential(size=(600, 3))).see_groups()
    assert Models(make_s_curve(600, noise=0.05, random_state=0)[0]).see_a_curve()


def test_silhouettes_and_agreements_are_scikit_learns():
    X, first, second = RNG.normal(size=(80, 3)), np.r_[9, RNG.integers(0, 4, 79)], RNG.integers(0, 6, 80)
    assert _silhouette(cdist(X, X), mixtures.one_hot(first)) == pytest.approx(silhouette_score(X, first))
    assert _agreements([first, second])[0, 1] == pytest.approx(normalized_mutual_info_score(first, second))
