"""``outlier_scores_``, ``probabilities_``, ``medoid_indices_`` and ``noise``."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist
from sklearn.datasets import make_blobs, make_moons
from sklearn.metrics import f1_score, roc_auc_score
from sklearn.neighbors import kneighbors_graph

from cluprop import CluProp


@pytest.fixture(scope="module")
def noisy():
    """Two moons among scattered rows, and a mask of those that lie clear of the moons."""
    moons = make_moons(1500, noise=0.05, random_state=0)[0]
    scattered = np.random.default_rng(0).uniform(-2, 3, (150, 2))
    X = np.vstack([moons, scattered[cdist(scattered, moons).min(axis=1) > 0.1]])
    return X, np.arange(len(X)) >= 1500


def test_scattered_rows_score_highest_after_any_fit(noisy, propagation):
    X, truth = noisy
    model = CluProp(propagation=propagation).fit(X)
    assert roc_auc_score(truth, model.outlier_scores_) > (0.97 if propagation == "auto" else 0.7)
    assert model.probabilities_.min() >= 0 and model.probabilities_.max() == 1
    assert not model.probabilities_[model.labels_ < 0].any()
    assert np.array_equal(model.labels_[model.medoid_indices_], np.arange(model.n_clusters_))


def test_noise_is_off_by_default_and_marks_the_highest_scores(noisy):
    X, truth = noisy
    plain, model = CluProp().fit(X), CluProp(noise=True).fit(X)
    marked = model.labels_ < 0
    assert plain.labels_.min() == 0 and f1_score(truth, marked) > 0.8
    assert np.array_equal(plain.outlier_scores_, model.outlier_scores_)
    assert model.outlier_scores_[marked].min() > model.outlier_scores_[~marked].max()
    assert np.array_equal(model.predict(X), model.labels_)


@pytest.mark.parametrize("dimensions", [2, 5, 50])
@pytest.mark.parametrize("spread", [1, [0.5, 1, 2.5]], ids=str)
def test_clean_blobs_have_next_to_no_noise_but_a_far_row_is_noise(dimensions, spread):
    centres = 30 * np.eye(3, dimensions)
    X = make_blobs(3000, centers=centres, cluster_std=spread, random_state=dimensions)[0]
    model, far = CluProp(noise=True).fit(X), np.full((1, dimensions), -30)
    assert np.mean(model.labels_ < 0) < 0.005
    assert model.predict(far) == -1 and model.predict(centres).min() == 0
    assert model.fit_predict(np.vstack([X, far]))[-1] == -1


@pytest.mark.parametrize("decimals", [9, 1, 0])
def test_noise_is_found_in_one_column(decimals):
    rng = np.random.default_rng(0)
    x = np.concatenate([rng.normal(-4, 0.5, 400), rng.normal(4, 0.5, 400), rng.uniform(-30, 30, 40)])
    marked = CluProp(noise=True).fit_predict(x.round(decimals)[:, None]) < 0
    assert marked[abs(abs(x) - 4) > 3].mean() > 0.9 and marked[:800].mean() < 0.03


def test_noise_spares_rare_and_diffuse_types_in_many_dimensions():
    """As among cells: a type of fewer rows than have neighbours, and a wide one that touches a dense one."""
    rng, y = np.random.default_rng(0), np.repeat(range(4), [500, 300, 60, 10])
    centres = np.eye(4, 40) * [[0], [12], [6], [25]]
    X = centres[y] + np.array([1, 1, 1.5, 2.2])[y, None] * rng.normal(size=(870, 40))
    marked = (
        CluProp(metric="euclidean", noise=True).fit_predict(np.vstack([X, 9 * rng.normal(size=(9, 40))])) < 0
    )
    assert max(marked[:870][y == kind].mean() for kind in range(4)) < 0.5 and marked[870:].all()


def test_noise_keeps_the_limits_on_number_and_size(noisy):
    labels = CluProp(noise=True, n_clusters=5, min_cluster_size=40).fit_predict(noisy[0])
    sizes = np.bincount(labels[labels >= 0])
    assert len(sizes) == 5 and sizes.min() >= 40 and (labels[noisy[1]] < 0).mean() > 0.7


def test_a_much_repeated_row_is_no_outlier(blobs):
    model = CluProp(noise=True).fit(np.vstack([blobs[0], np.full((100, 4), 500)]))
    assert model.labels_[-1] >= 0 and model.predict([[500] * 4]) == model.labels_[-1]


def test_rows_on_a_border_or_in_a_tail_belong_less_firmly():
    X = make_blobs(2000, centers=[[-2.5, 0], [2.5, 0]], random_state=0)[0]
    firmness, offsets = CluProp().fit(X).probabilities_, np.hypot(abs(X[:, 0]) - 2.5, X[:, 1])
    assert firmness[offsets < 0.7].mean() > 0.95
    assert firmness[abs(X[:, 0]) < 0.2].mean() < 0.4 and firmness[offsets > 2.5].mean() < 0.4


@pytest.mark.parametrize("metric", ["euclidean", "cosine", "manhattan", "precomputed"])
def test_a_medoid_has_the_least_total_distance(blobs, metric):
    X, y = blobs
    distances = cdist(X, X, {"manhattan": "cityblock", "precomputed": "chebyshev"}.get(metric, metric))
    model = CluProp(metric=metric).fit(distances if metric == "precomputed" else X)
    totals = (distances * (y[:, None] == y)).sum(axis=1)
    assert list(model.medoid_indices_) == [np.where(y == c, totals, np.inf).argmin() for c in range(3)]


def test_large_clusters_and_sparse_distances_get_a_central_row():
    X = np.random.default_rng(0).normal(size=(3000, 2))
    assert np.linalg.norm(X[CluProp(n_clusters=1).fit(X).medoid_indices_]) < 0.2
    model = CluProp(metric="precomputed", n_clusters=1).fit(kneighbors_graph(X, 15, mode="distance"))
    assert np.linalg.norm(X[model.medoid_indices_]) < 1


@pytest.mark.filterwarnings("ignore:rows of zeros", "ignore:n_neighbors")
@pytest.mark.parametrize("X", [np.zeros((3, 2)), np.ones((1, 2)), np.ones((30, 2)), np.eye(4, 3)], ids=len)
def test_the_scores_are_finite_on_degenerate_data(X):
    model = CluProp(metric="cosine", noise=True).fit(X)
    assert np.isfinite([model.outlier_scores_, model.probabilities_]).all()
    assert len(model.medoid_indices_) == model.n_clusters_
    assert np.array_equal(model.predict(X), model.labels_)
