"""``describe`` and the medoids."""

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.spatial.distance import cdist
from sklearn.datasets import make_blobs

from cluprop import CluProp


@pytest.mark.parametrize("form", [np.array, sparse.csr_matrix, lambda X: pd.DataFrame(X).add_prefix("x")])
def test_clean_blobs_are_stable_and_told_by_their_column(blobs, form):
    X, y = blobs
    model = CluProp().fit(form(X))
    table = model.describe()
    assert table["size"].tolist() == [120, 80, 50] and table["share"].sum() == 1
    assert table["stability"].min() >= 0.9 and np.array_equal(table["medoid"], model.medoid_indices_)
    for cluster, said in table["columns"].items():
        own, rest = (np.median(X[side, cluster]) for side in (y == cluster, y != cluster))
        assert said.startswith(f"x{cluster} {own:.3g} ({rest:.3g})")


@pytest.mark.parametrize(("dimensions", "most"), [(2, 0.75), (10, 0.5)])
def test_the_pieces_of_one_gaussian_are_not_stable(dimensions, most):
    X = np.random.default_rng(0).normal(size=(1500, dimensions))
    assert CluProp(propagation="leiden").fit(X).describe()["stability"].mean() < most


@pytest.mark.parametrize("gap", [5, 50], ids=["by edges", "by medoids"])
def test_the_nearest_cluster(gap):
    X = make_blobs([200, 150, 100], centers=[[0, 0], [gap, 0], [2.5 * gap, 0]], random_state=0)[0]
    assert CluProp(n_clusters=3).fit(X).describe()["nearest"].tolist() == [1, 0, 1]
    assert CluProp(metric="precomputed", n_clusters=3).fit(cdist(X, X)).describe()["nearest"][2] == 1


def test_texts_give_words_and_an_example(blobs):
    X, y = blobs
    phrases = ["my top-up fails", "the rate, the rates", "I don't see it"]
    texts = [f"Hello, {phrases[group]} {row}" for row, group in enumerate(y)]
    model = CluProp().fit(X)
    table = model.describe(texts)
    assert table["words"].tolist() == ["my top-up fails", "the rate", "don't see it"]
    assert table["example"].tolist() == [texts[row] for row in model.medoid_indices_]
    with pytest.raises(ValueError, match="3 texts"):
        model.describe(phrases)


@pytest.mark.filterwarnings("ignore:rows of zeros", "ignore:n_neighbors")
@pytest.mark.parametrize("X", [np.zeros((3, 2)), np.ones((1, 2)), np.ones((30, 2)), np.eye(4, 3)], ids=len)
def test_degenerate_data(X, tmp_path):
    CluProp(metric="cosine", noise=True).fit(X).save(tmp_path / "a.model")
    model = CluProp.load(tmp_path / "a.model")
    assert len(model.describe()) == len(model.describe(["a"] * len(X))) == model.predict_proba(X).shape[1]
    assert np.isfinite(model.score_samples(X)).all() and model.score(X) >= 0


@pytest.mark.parametrize(
    ("metric", "form"), [("euclidean", np.array), ("sqeuclidean", np.array), ("cosine", sparse.csr_matrix)]
)
def test_the_medoids_of_many_clusters_have_the_least_total_distance(metric, form):
    sizes = np.random.default_rng(0).integers(20, 300, 20)
    X = make_blobs(sizes, centers=60 * np.eye(20), random_state=0)[0]
    model = CluProp(metric=metric).fit(form(X))
    for cluster, medoid in enumerate(model.medoid_indices_):
        members = np.flatnonzero(model.labels_ == cluster)
        assert medoid == members[cdist(X[members], X[members], metric).sum(axis=1).argmin()]
