"""What scikit-learn's users expect of an estimator."""

import doctest
import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.spatial.distance import cdist
from sklearn.datasets import make_moons
from sklearn.exceptions import NotFittedError
from sklearn.metrics import adjusted_mutual_info_score as ami
from sklearn.neighbors import KNeighborsClassifier, KNeighborsTransformer, kneighbors_graph
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import check_estimator

from cluprop import CluProp, estimator, saving


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("options", [{}, {"propagation": "dane", "metric": "manhattan"}], ids=str)
def test_check_estimator(options):
    results = check_estimator(CluProp(**options))
    assert sum(result["status"] == "passed" for result in results) > 40


def test_the_docstring_example_runs():
    assert doctest.testmod(estimator) == (0, 3)


def test_pipeline_on_a_data_frame(blobs):
    X, y = blobs
    frame = pd.DataFrame(X[:, :3], columns=list("abc"))
    pipeline = make_pipeline(StandardScaler().set_output(transform="pandas"), CluProp())
    assert np.array_equal(pipeline.fit_predict(frame), y)
    assert np.array_equal(pipeline.predict(frame), y)
    assert list(pipeline[-1].feature_names_in_) == list("abc")
    with pytest.raises(ValueError, match="feature names"):
        pipeline[-1].predict(frame[list("cba")])


@pytest.mark.parametrize("metric", ["euclidean", "cosine", "jensen_shannon"])
@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_the_callers_array_is_not_changed(blobs, metric, dtype, native_knn):
    X = blobs[0].astype(dtype)
    before = X.copy()
    CluProp(metric=metric, knn=native_knn).fit(X).predict(X)
    assert np.array_equal(X, before)


def test_a_memory_map_is_not_copied(blobs, tmp_path):
    np.save(tmp_path / "X.npy", blobs[0].astype(np.uint8))
    X = np.load(tmp_path / "X.npy", mmap_mode="r")
    model = CluProp(metric="euclidean").fit(X)
    assert np.shares_memory(model._model.fit.points, X)
    assert np.array_equal(model.labels_, blobs[1])


def test_sparse_rows_stay_sparse():
    rng, y = np.random.default_rng(0), np.arange(600) % 3
    columns = rng.integers(60, size=(600, 12)) + 1_000_000 * y[:, None]
    X = sparse.csr_array((rng.random(7200), columns.ravel(), np.arange(0, 7201, 12)), shape=(600, 3_000_000))
    model = CluProp(metric="cosine").fit(X[:450])
    assert sparse.issparse(model._model.fit.points)
    assert ami(y, np.append(model.labels_, model.predict(X[450:]))) == 1


def test_precomputed_distances_give_the_same_clusters(propagation):
    X = make_moons(400, noise=0.06, random_state=0)[0]
    old, new = X[:300], X[300:]
    direct = CluProp(propagation=propagation).fit(old)
    dense = CluProp(propagation=propagation, metric="precomputed").fit(cdist(old, old))
    graph = make_pipeline(
        KNeighborsTransformer(n_neighbors=15), CluProp(propagation=propagation, metric="precomputed")
    ).fit(old)
    assert np.array_equal(dense.labels_, direct.labels_)
    assert np.array_equal(graph[-1].labels_, direct.labels_)
    assert np.array_equal(dense.predict(cdist(new, old)), direct.predict(new))
    assert np.array_equal(graph.predict(new), direct.predict(new))


def test_a_precomputed_graph_may_list_fewer_neighbours(blobs):
    X, y = blobs
    assert np.array_equal(
        CluProp(metric="precomputed").fit_predict(kneighbors_graph(X, 10, mode="distance")), y
    )


def test_graph_is_the_symmetric_neighbour_graph(blobs):
    expected = kneighbors_graph(blobs[0], 7)
    assert (
        CluProp(7, metric="euclidean", propagation="leiden").fit(blobs[0]).graph_
        != expected.maximum(expected.T)
    ).nnz == 0


def test_graph_covers_copies_and_undefined_rows(blobs):
    X = np.vstack([np.zeros(4), blobs[0], blobs[0][5]])
    with pytest.warns(UserWarning, match="zeros"):
        graph = CluProp(metric="cosine").fit(X).graph_
    assert graph.shape == (252, 252) and (graph != graph.T).nnz == 0
    assert graph[0].nnz == 0 and list(graph[251].indices) == [6]


def test_predictions_are_a_vote_by_inverse_rank():
    old, new = np.random.default_rng(0).random((2, 500, 4))
    model = CluProp(propagation="leiden").fit(old)
    judge = KNeighborsClassifier(15, weights=lambda distances: np.ones_like(distances) / np.arange(1, 16))
    assert np.array_equal(model.predict(new), judge.fit(old, model.labels_).predict(new))


@pytest.mark.parametrize("metric", ["euclidean", "cosine", "manhattan"])
def test_fitted_rows_are_predicted_their_own_labels(metric, propagation):
    X = np.random.default_rng(0).random((300, 5))
    model = CluProp(metric=metric, propagation=propagation).fit(X)
    assert np.array_equal(model.predict(X), model.labels_)


def test_a_refit_replaces_everything_and_a_failed_one_nothing(blobs):
    X, y = blobs
    model = CluProp().fit(X[:100, :3])
    assert model.graph_.shape[0] == len(model.hierarchy_[0]) == 100
    assert model.fit(X).graph_.shape[0] == len(model.hierarchy_[0]) == 250
    with pytest.raises(ValueError, match="impossible"):
        model.set_params(n_clusters=99, metric="cosine").fit(X[:50, :2])
    assert np.array_equal(model.predict(X), y)


def test_an_unfitted_model_says_so():
    for name in ("graph_", "hierarchy_", "outlier_scores_", "probabilities_", "medoid_indices_"):
        with pytest.raises(NotFittedError):
            getattr(CluProp(), name)


def test_a_pickle_from_a_newer_version_is_refused(blobs, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(saving, "PICKLE_FORMAT", saving.PICKLE_FORMAT + 1)
        saved = pickle.dumps(CluProp().fit(blobs[0]))
    with pytest.raises(ValueError, match="upgrade cluprop"):
        pickle.loads(saved)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("n_neighbors", 0),
        ("n_neighbors", 2.5),
        ("metric", None),
        ("propagation", "Leiden"),
        ("weights", "heavy"),
        ("resolution", 0),
        ("resolution", np.nan),
        ("density", "high"),
        ("n_clusters", 0),
        ("min_cluster_size", True),
        ("noise", "yes"),
        ("knn", "slow"),
        ("backend", "networkx"),
        ("backend", "igraph"),
        ("random_state", -1),
        ("n_jobs", 0),
    ],
)
def test_a_bad_parameter_is_named(blobs, name, value):
    with pytest.raises(ValueError, match="neighbour method" if name == "knn" else name):
        CluProp(**{name: value}).fit(blobs[0])
