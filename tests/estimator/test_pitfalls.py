"""Inputs that have broken similar tools, on every search and propagation."""

import os
import pickle
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy import sparse
from sklearn.datasets import make_blobs
from sklearn.metrics import homogeneity_score

import cluprop
from cluprop import CluProp, cluster_graph, nearest_neighbors
from cluprop.graph import WEIGHTS, Neighborhood
from cluprop.propagation import propagate
from cluprop.propagation.settings import Settings


def test_copies_among_blobs_share_a_label(blobs, knn, propagation):
    X, y = blobs
    model = CluProp(knn=knn, propagation=propagation).fit(np.vstack([X, np.tile(X[0], (200, 1))]))
    assert set(model.labels_[250:]) == {model.labels_[0]} != {-1}
    assert np.isfinite(model.graph_.data).all()
    kept = model.labels_[:250] >= 0
    assert homogeneity_score(y[kept], model.labels_[:250][kept]) == pytest.approx(1)


@pytest.mark.parametrize("weights", WEIGHTS)
@pytest.mark.parametrize("propagation", ["auto", "leiden", "hybrid"])
def test_distinct_rows_at_distance_zero_get_finite_weights(blobs, weights, propagation):
    X = np.vstack([blobs[0], np.outer(2.0 ** np.arange(40), [1, 1, 1, 1])])
    model = CluProp(metric="cosine", propagation=propagation, weights=weights).fit(X)
    assert np.isfinite(model.graph_.data).all() and model.labels_.min() == 0


def test_identical_rows_are_one_cluster(knn, propagation):
    assert not CluProp(knn=knn, propagation=propagation).fit_predict(np.ones((300, 4))).any()


def test_a_few_much_repeated_rows_are_a_cluster_each(knn, propagation):
    labels = CluProp(knn=knn, propagation=propagation).fit_predict(
        np.repeat(np.eye(3), [90, 110, 100], axis=0)
    )
    assert np.array_equal(labels, np.repeat([2, 0, 1], [90, 110, 100]))


def test_repeating_every_row_changes_nothing(blobs):
    assert np.array_equal(CluProp().fit_predict(np.repeat(blobs[0], 30, axis=0)), np.repeat(blobs[1], 30))


@pytest.mark.parametrize("metric", ["cosine", "jensen_shannon"])
def test_zero_rows_get_no_cluster_and_one_warning(blobs, metric, native_knn, propagation):
    model = CluProp(metric=metric, knn=native_knn, propagation=propagation)
    with pytest.warns(UserWarning, match="rows 3, 8") as caught:
        labels = model.fit_predict(np.insert(blobs[0], [3, 7], 0, axis=0))
    assert len(caught) == 1 and labels[3] == labels[8] == -1
    with pytest.warns(UserWarning, match="rows 0"):
        assert model.predict(np.zeros((1, 4))) == [-1]
    assert np.array_equal(np.delete(labels, [3, 8]), model.fit_predict(blobs[0]))


@pytest.mark.filterwarnings("ignore:rows of zeros", "ignore:n_neighbors")
def test_nothing_but_zero_rows(propagation):
    model = CluProp(metric="cosine", propagation=propagation).fit(np.zeros((4, 2)))
    assert model.n_clusters_ == 0 and list(model.hierarchy_[0]) == [-1] * 4
    assert model.predict([[1, 2]]) == [-1]


@pytest.mark.parametrize(("value", "cause"), [(-1, "Negative"), (np.nan, "NaN"), (np.inf, "infinity")])
def test_a_bad_value_is_named_with_its_place(blobs, value, cause, knn, propagation):
    blobs[0][7, 2] = value
    with pytest.raises(ValueError, match=f"{cause}.*row 7, column 2"):
        CluProp(metric="jensen_shannon", knn=knn, propagation=propagation).fit(blobs[0])


@pytest.mark.parametrize("n", [1, 2, 15])
def test_k_is_clamped_with_a_warning(blobs, n, knn, propagation):
    with pytest.warns(UserWarning, match=f"lowered to {n - 1}"):
        model = CluProp(knn=knn, propagation=propagation).fit(blobs[0][:n])
    assert len(model.labels_) == n and np.array_equal(model.predict(blobs[0][:n]), model.labels_)


def test_missing_neighbours_and_the_row_itself_are_masked(blobs, propagation):
    indices, distances = nearest_neighbors(blobs[0], 10)
    clean = propagate(Neighborhood(indices, distances), Settings(propagation))
    indices = np.column_stack([indices, np.arange(250), np.full(250, -1)])
    distances = np.column_stack([distances, np.zeros(250), np.full(250, np.inf)])
    assert np.array_equal(
        propagate(Neighborhood(indices, distances), Settings(propagation)).labels, clean.labels
    )


def test_every_component_is_clustered(knn, propagation):
    X, y = make_blobs(600, centers=1000 * np.eye(12), random_state=0)
    labels = CluProp(knn=knn, propagation=propagation).fit_predict(X)
    kept = labels >= 0
    assert kept.all() or propagation == "mutual"
    assert set(y[kept]) == set(range(12)) and homogeneity_score(y[kept], labels[kept]) == pytest.approx(1)


def test_two_nodes_and_one_edge(propagation):
    assert list(cluster_graph(sparse.csr_array([[0, 1], [1, 0]]), propagation)) == [0, 0]


def test_many_rows_give_the_same_labels_on_any_number_of_threads(native_knn, propagation):
    X, y = make_blobs(47_000, centers=[[0, 0], [30, 0], [0, 30]], random_state=0)  # n * n overflows int32
    one, three = (
        CluProp(8, knn=native_knn, propagation=propagation, n_jobs=jobs).fit_predict(X) for jobs in (1, 3)
    )
    assert np.array_equal(one, three)
    assert homogeneity_score(y[one >= 0], one[one >= 0]) == pytest.approx(1)


def test_a_pickled_model_predicts_the_same_fitted_labels(blobs, knn, propagation):
    model = CluProp(knn=knn, propagation=propagation).fit(blobs[0])
    loaded, new = pickle.loads(pickle.dumps(model)), np.random.default_rng(0).uniform(-99, 99, (200, 4))
    assert np.array_equal(loaded.predict(new), model.predict(new))
    assert set(loaded.predict(new)) <= set(model.labels_)
    assert np.array_equal(loaded.hierarchy_, model.hierarchy_)


def test_a_job_too_large_for_memory_is_refused_with_the_estimate(knn):
    with pytest.raises(MemoryError, match=r"[\d,.]+ [GT]i?B"):
        CluProp(900_000, knn=knn).fit(np.arange(1e6)[:, None])


@pytest.mark.parametrize("seed", range(4))
def test_scaling_changes_no_partition_and_every_row_gets_a_label(seed, native_knn, propagation):
    rng = np.random.default_rng(seed)
    X = make_blobs(rng.integers(50, 600), rng.integers(1, 12), cluster_std=3, random_state=seed)[0]
    model = CluProp(knn=native_knn, propagation=propagation)
    labels = model.fit_predict(X)
    assert labels.shape == (len(X),) and (labels.min() == 0 or propagation == "mutual")
    sizes = np.bincount(labels[labels >= 0])
    assert len(sizes) == model.n_clusters_ and sizes.all() and (np.diff(sizes) <= 0).all()
    for factor in (1e-12, 0.37, 1e9):
        assert np.array_equal(model.fit_predict(factor * X), labels)


def test_it_runs_where_no_cache_can_be_written(tmp_path):
    # Files stand where the cache folders would go: permissions would not stop root.
    package = tmp_path / "cluprop"
    shutil.copytree(Path(cluprop.__file__).parent, package, ignore=shutil.ignore_patterns("__pycache__"))
    for module in package.rglob("__init__.py"):
        (module.parent / "__pycache__").touch()
    home = tmp_path / "home"
    home.touch()
    rows = [[0], [1], [2], [9], [10], [11]]
    script = f"import cluprop; print(cluprop.__file__, cluprop.CluProp(2).fit_predict({rows}))"
    environment = {"HOME": str(home), "PATH": os.environ["PATH"]}
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert done.stdout == f"{package / '__init__.py'} [0 0 0 1 1 1]\n", done.stderr
    assert not list(tmp_path.rglob("*.nbi"))
