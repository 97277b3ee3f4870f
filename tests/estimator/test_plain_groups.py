"""Kinds of data whose groups anyone can see, but which mislead a single list length."""

import warnings

import numpy as np
import pandas as pd
import pytest
from sklearn.datasets import load_breast_cancer, load_digits, make_blobs, make_moons
from sklearn.metrics import adjusted_rand_score as ari
from sklearn.metrics import homogeneity_score
from sklearn.preprocessing import scale

from cluprop import CluProp

pytestmark = pytest.mark.filterwarnings("ignore:n_neighbors")


@pytest.fixture(params=range(2))
def rng(request):
    return np.random.default_rng(request.param)


@pytest.mark.parametrize("n_clusters", [None, 2])
def test_touching_bodies_of_unequal_density(n_clusters):
    X, y = load_breast_cancer(return_X_y=True)
    assert ari(y, CluProp(n_clusters=n_clusters).fit_predict(scale(X))) > 0.5


def test_few_rows_in_a_ring_of_touching_blobs():
    centres = 4.2 * np.column_stack([f(np.arange(6) * np.pi / 3) for f in (np.cos, np.sin)])
    draws = [make_blobs(240, centers=centres, random_state=seed) for seed in range(8)]
    assert np.mean([ari(y, CluProp().fit_predict(X)) for X, y in draws]) > 0.7


@pytest.mark.parametrize(("groups", "size"), [(2, 3), (3, 2), (3, 4)])
def test_a_handful_of_rows_in_far_groups(rng, groups, size):
    y = np.repeat(range(groups), size)
    assert ari(y, CluProp().fit_predict(1000 * np.eye(3)[y] + rng.normal(size=(len(y), 3)))) == 1


def test_a_rounded_column_does_not_slice_the_clusters(rng):
    y = np.arange(3000) % 3
    X = np.array([[30.0, 0], [50, 60], [70, 20]])[y] + rng.normal(0, 3, (3000, 2))
    X[:, 0] = X[:, 0].round()
    assert ari(y, CluProp().fit_predict(X)) > 0.99


def test_chance_gaps_do_not_cut_a_line_or_a_thin_curve(rng):
    y, t = np.arange(4000) % 2, rng.uniform(0, 4 * np.pi, 4000)
    line = (12 * y + rng.normal(size=4000))[:, None]
    helices = np.column_stack([np.cos(t + np.pi * y), np.sin(t + np.pi * y), t / 2])
    for X in (line, helices + rng.normal(0, 0.03, (4000, 3))):
        assert ari(y, CluProp().fit_predict(X)) > 0.95


def test_a_category_that_means_nothing_is_named_and_n_clusters_sees_through_it(rng):
    y = rng.integers(0, 3, 2400)
    X = np.hstack([scale(6 * np.eye(3)[y] + rng.normal(size=(2400, 3))), np.eye(5)[rng.integers(0, 5, 2400)]])
    named = "column4, column5, column6, column7, column8"
    with pytest.warns(UserWarning, match=f"columns of few values.*: {named};"):
        assert ari(y, CluProp(n_clusters=3, metric="euclidean").fit_predict(X)) > 0.99


def test_a_slicing_column_has_its_own_name_after_columns_that_were_left_out(rng):
    y = rng.integers(0, 3, 2400)
    frame = pd.DataFrame(6 * np.eye(3)[y] + rng.normal(size=(2400, 3)), columns=["a", "b", "c"])
    frame.insert(0, "id", [f"row-{row}" for row in range(2400)])
    frame["shift"] = 50.0 * rng.integers(0, 4, 2400)
    with pytest.warns(UserWarning, match="cut the clusters apart: shift;"):
        CluProp(scale="none").fit(frame)


def test_a_category_that_follows_the_clusters_is_not_named():
    X, y = make_blobs(600, 3, centers=3, random_state=1)
    with warnings.catch_warnings(action="error"):
        assert CluProp().fit(np.hstack([X, np.eye(3)[y]])).n_clusters_ == 3


def test_a_far_code_for_missing_values_does_not_make_rows_copies(rng):
    X, y = make_blobs(4000, 12, centers=8, random_state=0)
    X[:, :3][rng.random((4000, 3)) < 0.3] = -9999
    assert homogeneity_score(y, CluProp().fit_predict(X)) > 0.95


@pytest.mark.parametrize("size", [2, 3, 5])
def test_families_are_the_clusters_where_nothing_groups_them(rng, size):
    y = np.repeat(range(150), size)
    X = rng.normal(size=(150, 128))[y] + rng.normal(0, 0.5, (len(y), 128))
    assert ari(y, CluProp(metric="cosine").fit_predict(X)) > 0.99


def test_families_that_form_groups_give_the_groups(rng):
    X, y = make_moons(500, noise=0.05, random_state=0)
    X = np.repeat(X, 3, axis=0) + rng.normal(0, 5e-4, (1500, 2))
    assert ari(np.repeat(y, 3), CluProp().fit_predict(X)) > 0.95


def test_the_levels_reach_the_groups_above_families_longer_than_a_list(rng):
    kinds, families = np.arange(200) % 4, np.repeat(range(200), 25)
    originals = 6 * np.eye(4, 20)[kinds] + rng.normal(size=(200, 20))
    X, y = originals[families] + rng.normal(0, 0.2, (5000, 20)), kinds[families]
    assert max(ari(y, level) for level in CluProp().fit(X).hierarchy_) > 0.9
    assert ari(y, CluProp(n_clusters=4).fit_predict(X)) > 0.9


def test_a_higher_resolution_never_gives_fewer_clusters():
    X = load_digits().data[:900]
    counts = [CluProp(resolution=r).fit(X).n_clusters_ for r in (0.05, 0.2, 0.5, 0.8, 1, 1.3, 2, 5, 20)]
    assert counts == sorted(counts) and counts[1] < counts[3] and counts[4] < counts[6] < counts[8]


def test_noise_spares_a_rare_sparse_cluster_in_many_dimensions(rng):
    y = np.repeat(range(3), [1000, 1000, 60])
    spread = np.array([1, 1, 3])[y] * rng.lognormal(0, 0.1, len(y))
    X = 16 * np.eye(3, 30)[y] + spread[:, None] * rng.normal(size=(len(y), 30))
    assert np.mean(CluProp(noise=True).fit_predict(X)[y == 2] >= 0) > 0.7


def test_far_scales_that_wait_for_the_hierarchy_are_saved_with_the_model(monkeypatch, tmp_path):
    monkeypatch.setattr("cluprop.propagation.auto.constants.THOROUGH", 0)
    rng, kinds, families = np.random.default_rng(0), np.arange(200) % 4, np.repeat(range(200), 25)
    X = (6 * np.eye(4, 20)[kinds] + rng.normal(size=(200, 20)))[families] + rng.normal(0, 0.2, (5000, 20))
    model = CluProp().fit(X)
    model.save(tmp_path / "model")
    levels = CluProp.load(tmp_path / "model").hierarchy_
    assert all(np.array_equal(*pair) for pair in zip(levels, model.hierarchy_, strict=True))
    assert ari(families, model.labels_) > 0.9 and max(ari(kinds[families], level) for level in levels) > 0.9
