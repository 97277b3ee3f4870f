"""``predict_proba``, ``score_samples``, ``score`` and ``sample_weight``."""

from pathlib import Path

import numpy as np
import pytest
from scipy import sparse
from sklearn.datasets import make_blobs
from sklearn.metrics import adjusted_mutual_info_score as ami
from sklearn.metrics import roc_auc_score
from sklearn.model_selection import GridSearchCV
from sklearn.neighbors import KNeighborsClassifier

from cluprop import CluProp

BANKING = Path(__file__).parents[3] / "shared/vectors/text-banking77.npz"


def test_probabilities_are_the_shares_of_a_vote_by_inverse_rank():
    old, new = np.random.default_rng(0).random((2, 500, 4))
    model = CluProp(propagation="leiden").fit(old)
    judge = KNeighborsClassifier(15, weights=lambda distances: np.ones_like(distances) / np.arange(1, 16))
    np.testing.assert_allclose(model.predict_proba(new), judge.fit(old, model.labels_).predict_proba(new))
    own = model.predict_proba(old)
    assert np.array_equal(own.argmax(axis=1), model.labels_) and own.max(axis=1).min() < 0.9


def test_a_row_without_a_cluster_keeps_half_of_its_votes(blobs):
    model = CluProp(metric="cosine", noise=True).fit(blobs[0])
    with pytest.warns(UserWarning, match="zeros"):
        shares = model.predict_proba([[60, 10, 10, 10], [60, 10, 10, 90], [0, 0, 0, 0]])
    assert shares.tolist() == [[1, 0, 0], [0.5, 0, 0], [0, 0, 0]]
    with pytest.raises(TypeError, match="toarray"):
        model.predict_proba(sparse.csr_matrix(blobs[0]))


@pytest.mark.parametrize("metric", ["auto", "cosine"])
def test_sparse_rows_get_the_shares_of_dense_ones(metric):
    rng, topic = np.random.default_rng(0), np.arange(150) % 3
    X = rng.random((150, 120)) * (rng.random((150, 120)) < 0.25) * (np.arange(120) % 3 == topic[:, None])
    model = CluProp(metric=metric).fit(sparse.csr_matrix(X))
    shares = model.predict_proba(sparse.csr_matrix(X))
    assert np.array_equal(shares.argmax(axis=1), model.labels_)
    np.testing.assert_allclose(shares, model.predict_proba(X), atol=0.05)


def test_scores_fall_with_the_distance_and_ignore_the_unit(blobs):
    X = np.vstack([blobs[0], [0, 0, 0, 0]])
    steps = np.array([[60, 10, 10, 10 + step] for step in (0, 5, 20, 100, 1e4)])
    model = CluProp().fit(X)
    scores = model.score_samples(steps)
    assert np.all(np.diff(scores) < 0) and scores[0] > -1 > scores[1]
    np.testing.assert_allclose(CluProp().fit(1000 * X).score_samples(1000 * steps), scores, 1e-4)
    assert model.score_samples(X).argmin() == 250


@pytest.mark.parametrize("dimensions", [2, 10, 100])
def test_noise_spares_new_rows_of_clean_blobs(dimensions):
    X = make_blobs(3000, centers=30 * np.eye(3, dimensions), cluster_std=[1, 1, 2], random_state=0)[0]
    assert np.mean(CluProp(noise=True).fit(X[:2000]).predict(X[2000:]) < 0) < 0.015


@pytest.mark.skipif(not BANKING.exists(), reason="needs the embedded texts in ../shared/vectors")
def test_new_topics_of_banking77_are_flagged_and_then_get_clusters():
    X, y = np.load(BANKING)["X"].astype(np.float32), np.load(BANKING)["y"]
    rng = np.random.default_rng(0)
    held = (y % 8 == 0) | (rng.random(len(y)) < 0.25)
    order = np.append(np.flatnonzero(~held), rng.permutation(np.flatnonzero(held)))
    X, y, first = X[order], y[order], np.count_nonzero(~held)
    model, new = CluProp(metric="cosine").fit(X[:first]), y[first:] % 8 == 0
    assert roc_auc_score(~new, model.score_samples(X[first:])) > 0.9
    flagged = CluProp(metric="cosine", noise=True).fit(X[:first]).predict(X[first:]) < 0
    assert flagged[new].mean() > 0.45 and flagged[~new].mean() < 0.1

    before, count = model.labels_, model.n_clusters_
    for batch in np.array_split(X[first:], 4):
        model.partial_fit(batch)
    assert np.mean(model.all_labels_[:first] == before) > 0.9
    assert np.mean(model.all_labels_[first:][new] >= count) > 0.7
    assert ami(y, model.all_labels_) > ami(y, CluProp(metric="cosine").fit_predict(X)) - 0.015


@pytest.mark.parametrize(("centres", "dimensions"), [(3, 2), (6, 10)])
def test_a_grid_search_without_labels_finds_the_number_of_blobs(centres, dimensions):
    X = make_blobs(600, centers=12 * np.eye(centres, dimensions), random_state=0)[0]
    search = GridSearchCV(CluProp(), {"n_clusters": [1, 2, 3, 6, 12]}, cv=2, refit=False).fit(X)
    assert search.best_params_ == {"n_clusters": centres} and search.cv_results_["mean_test_score"][0] == 0


def test_a_score_worked_out_by_hand():
    model = CluProp(4).fit(np.array([[0, 1, 2, 3, 4, 100, 101, 102, 103, 104]]).T)
    assert model.score([[2], [-8]]) == pytest.approx((1 - 1.2 / 100 + 1 - 10 / 110) / 2 * 0.5)


@pytest.mark.parametrize("options", [{}, {"noise": True, "min_cluster_size": 40}, {"n_clusters": 4}], ids=str)
def test_weights_count_as_copies_do(options):
    rng = np.random.default_rng(0)
    X, weights = make_blobs(300, centers=6, random_state=0)[0], rng.integers(4, size=300)
    weights[7] = 200
    weighed, copied = (
        CluProp(**options).fit(X, sample_weight=weights),
        CluProp(**options).fit(X.repeat(weights, 0)),
    )
    assert np.array_equal(weighed.labels_, copied.predict(X))
    for name in ("labels_", "probabilities_", "outlier_scores_"):
        np.testing.assert_allclose(getattr(weighed, name).repeat(weights), getattr(copied, name))
    assert np.array_equal(X[weighed.medoid_indices_], X.repeat(weights, 0)[copied.medoid_indices_])


def test_weights_that_sum_to_one_leave_every_row_a_cluster(blobs):
    assert np.array_equal(CluProp().fit_predict(blobs[0], sample_weight=np.full(250, 1 / 250)), blobs[1])


@pytest.mark.parametrize(
    "weights", [[1, 2], np.zeros(250), np.arange(250) - 1, np.full(250, np.nan)], ids=len
)
def test_bad_weights_are_named(blobs, weights):
    with pytest.raises(ValueError, match="sample_weight"):
        CluProp().fit(blobs[0], sample_weight=weights)
