"""What ``metric="auto"`` makes of each kind of numbers."""

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from sklearn.datasets import load_digits, load_wine, make_blobs, make_moons
from sklearn.decomposition import PCA
from sklearn.metrics import adjusted_mutual_info_score as ami
from sklearn.metrics.pairwise import cosine_similarity
from sklearn.preprocessing import normalize

from cluprop import CluProp
from cluprop.prepare.preparation import Preparation

GROUPS = np.arange(600) % 4


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def prepared(X):
    learnt = Preparation.learn(X, "auto")
    return learnt.points, learnt.preparation


def topics(rng, depths=1.0):
    """Counts of 600 words, of which each group prefers its own 150."""
    rates = rng.gamma(0.5, 0.04, 600) * (1 + 7 * (np.arange(600) // 150 == GROUPS[:, None]))
    return rng.poisson(rates * depths)


@pytest.mark.parametrize(
    ("X", "metric"),
    [
        (make_moons(300, noise=0.05, random_state=0)[0], "euclidean"),
        (make_blobs(300, 3, random_state=0)[0] * [1, 4, 1] + [48, 11, 500], "euclidean"),
        (PCA(30, random_state=0).fit_transform(load_digits().data), "euclidean"),
        (load_digits().data, "cosine"),
        (np.random.default_rng(0).normal(size=(300, 48)), "cosine"),
    ],
    ids=["shape", "coordinates", "components", "pixels", "embeddings"],
)
def test_columns_that_share_a_unit_stay_as_they_are(X, metric):
    points, preparation = prepared(X)
    assert np.array_equal(points, X) and preparation.metric == metric


def test_the_units_of_a_table_have_no_say(rng):
    X, y = load_wine(return_X_y=True)
    points = prepared(X)[0]
    assert np.allclose(prepared(X * 10.0 ** rng.integers(-3, 4, 13))[0], points, atol=1e-5)
    assert ami(y, CluProp().fit_predict(X)) > 0.8


def test_skewed_amounts_are_logged_and_named(rng):
    amounts = np.exp(4 * np.eye(4)[GROUPS] + rng.normal(0, 0.5, (600, 4))) * [1, 10, 100, 1000]
    model = CluProp().fit(pd.DataFrame(amounts, columns=list("abcd")))
    assert ami(GROUPS, model.labels_) > 0.97 and "skewed amounts: a, b, c, d" in str(model.preparation_)


@pytest.mark.parametrize("kind", ["words", "flags", "grades"])
def test_a_category_that_means_nothing_gets_no_weight(rng, kind):
    frame, codes = pd.DataFrame(8 * np.eye(4)[GROUPS] + rng.normal(size=(600, 4))), rng.integers(0, 4, 600)
    extra = {"words": {"c": np.array(list("wxyz"))[codes]}, "grades": {"c": 100 * codes}}.get(
        kind, {f"c{at}": 1.0 * (codes == at) for at in range(4)}
    )
    model = CluProp().fit(frame.add_prefix("n").assign(**extra))
    assert ami(GROUPS, model.labels_) > 0.99 and "no weight" in str(model.preparation_)


def test_categories_that_agree_outweigh_numbers_that_mean_nothing(rng):
    answers = np.where(rng.random((600, 12)) < 0.9, GROUPS[:, None] % 2, rng.integers(0, 2, (600, 12)))
    frame = pd.DataFrame(np.array(["yes", "no"])[answers]).add_prefix("q").assign(age=rng.normal(40, 9, 600))
    labels = CluProp().fit_predict(frame)
    assert pd.crosstab(labels, GROUPS % 2).max(axis=1).sum() == 600


def test_the_one_column_with_a_valley_keeps_its_weight(rng):
    related = rng.normal(size=(600, 1)) * [100, 3000] + rng.normal(size=(600, 2)) * [30, 900]
    X = np.column_stack([related, 8 * (GROUPS % 2) + rng.normal(size=600)])
    assert ami(GROUPS % 2, CluProp().fit_predict(X)) > 0.97


def test_counts_cluster_by_profile_and_not_by_depth(rng):
    model = CluProp().fit(topics(rng, rng.lognormal(1, 0.7, (600, 1))))
    assert ami(GROUPS, model.labels_) > 0.9 and "counts" in str(model.preparation_)


def test_sparse_and_dense_storage_give_the_same_points(rng):
    for X in (topics(rng), normalize(topics(rng)), load_wine().data):
        assert np.allclose(prepared(sparse.csr_matrix(X))[0], prepared(X)[0], atol=1e-4)


def test_the_reduction_keeps_the_cosines_of_rows_of_low_rank(rng):
    X = np.kron(np.eye(20), np.ones(10))[np.arange(300) % 20] * rng.uniform(0.5, 2, (300, 1))
    X += np.roll(X, 10, axis=1) * (np.arange(300) % 3 == 0)[:, None] / 2
    assert np.allclose(cosine_similarity(prepared(X)[0]), cosine_similarity(X), atol=1e-4)


@pytest.mark.filterwarnings("ignore:rows of zeros")
def test_an_empty_row_and_one_that_shares_no_word_get_no_cluster(rng):
    X = sparse.block_diag([topics(rng, 3), [[2, 1], [0, 0]]], format="csr")
    labels = CluProp().fit_predict(X)
    assert labels[600:].tolist() == [-1, -1] and ami(GROUPS, labels[:600]) > 0.9


def test_embeddings_of_unequal_length_cluster_by_direction(rng):
    X = (rng.normal(size=(4, 32))[GROUPS] + rng.normal(0, 0.8, (600, 32))) * rng.lognormal(0, 0.6, (600, 1))
    assert ami(GROUPS, CluProp().fit_predict(X)) > 0.97


def test_groups_that_differ_only_in_length_stay_apart(rng):
    assert ami(GROUPS, CluProp().fit_predict(5.0 * GROUPS[:, None] + rng.normal(size=(600, 100)))) > 0.97


def test_wide_rows_see_past_a_strong_common_factor(rng):
    people = np.arange(120) % 10
    lighting = rng.normal(size=(120, 2)) @ rng.normal(0, 1.5, (2, 1000))
    X = 20 + rng.normal(size=(10, 1000))[people] + lighting + rng.normal(size=(120, 1000))
    assert ami(people, CluProp().fit_predict(X)) > 0.9


@pytest.mark.parametrize("kind", ["table", "counts", "wide"])
def test_a_row_is_prepared_alike_alone_and_after_saving(rng, tmp_path, kind):
    X = {"table": load_wine().data, "counts": topics(rng, 3), "wide": rng.random((60, 200))}[kind]
    model = CluProp().fit(X)
    model.save(tmp_path / "model")
    loaded = CluProp.load(tmp_path / "model")
    assert np.allclose(loaded.preparation_.apply(X[7:8]), model.preparation_.apply(X)[7], atol=1e-5)
    assert np.array_equal(loaded.predict(X), model.labels_)


def test_copies_and_rows_of_no_weight_have_no_say():
    X = load_wine().data
    more, weights = np.vstack([X, X[:50], 1000 * X[:20]]), np.repeat([1, 0], [228, 20])
    assert np.allclose(Preparation.learn(more, "auto", weights=weights).points[:178], prepared(X)[0])
