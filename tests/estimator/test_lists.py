"""Rows that spoil neighbour lists: near copies, and rows that share no column with any other."""

import numpy as np
import pytest
from scipy import sparse
from sklearn.datasets import make_blobs, make_moons
from sklearn.metrics import adjusted_rand_score
from sklearn.preprocessing import normalize

from cluprop import CluProp


@pytest.mark.parametrize("copies", [2, 8, 20, "some"])
@pytest.mark.parametrize("case", ["euclidean", "cosine", "plane"])
def test_near_copies_are_clustered_as_exact_ones(case, copies):
    rng = np.random.default_rng(0)
    X = (
        make_moons(300, noise=0.05, random_state=0)[0]
        if case == "plane"
        else make_blobs(300, 32, random_state=0)[0]
    )
    exact = np.repeat(X, np.where(np.arange(300) % 4, 1, 30) if copies == "some" else copies, axis=0)
    near = exact + rng.normal(0, 1e-6 if case == "plane" else 1e-3, exact.shape)
    model = CluProp(metric="cosine" if case == "cosine" else "euclidean")
    expected, labels = model.fit_predict(exact), model.fit_predict(near)
    assert adjusted_rand_score(expected, labels) == 1 and np.array_equal(model.predict(near), labels)


def test_many_tight_blobs_are_not_taken_for_copies():
    X, y = make_blobs(2000, 8, centers=80, cluster_std=0.05, random_state=0)
    assert adjusted_rand_score(y, CluProp().fit_predict(X)) == 1


@pytest.mark.parametrize("metric", ["cosine", "jensen_shannon", "euclidean"])
@pytest.mark.parametrize("dense", [False, True])
def test_rows_that_share_no_column_join_nothing(metric, dense):
    topics = [sparse.random(100, 30, 0.4, random_state=seed) for seed in range(3)]
    X = normalize(sparse.block_diag([*topics, sparse.eye(21)], "csr"))
    X = X.toarray() if dense else X
    model = CluProp(metric=metric).fit(X[:-1])
    assert adjusted_rand_score(np.arange(300) // 100, model.labels_[:300]) == 1
    assert set(model.labels_[300:]) == {-1} and model.predict(X[-1:]) == -1
    assert model.outlier_scores_[300:].min() > np.quantile(model.outlier_scores_[:300], 0.99)
