import numpy as np
import pytest
from hdbscan import HDBSCAN
from scipy.sparse.csgraph import minimum_spanning_tree
from sklearn.cluster import OPTICS
from sklearn.metrics import adjusted_rand_score
from sklearn.preprocessing import normalize

from baselines import hdbscan, optics
from baselines.common.space import Space


@pytest.mark.parametrize("max_eps", [np.inf, 24.0])
@pytest.mark.parametrize("list_length", [6, 64])
def test_the_optics_ordering_is_scikit_learns(
    max_eps, list_length, digits, problem_of, distances_of, monkeypatch
):
    monkeypatch.setattr(optics, "list_length", lambda min_samples: list_length)
    X = digits[0][:300]
    expected = OPTICS(min_samples=5, max_eps=max_eps, metric="precomputed").fit(distances_of(X, "euclidean"))
    walk, core, _ = optics.order_points(Space(problem_of(X)), 5, max_eps)
    np.testing.assert_array_equal(walk.ordering, expected.ordering_)
    np.testing.assert_array_equal(walk.predecessor, expected.predecessor_)
    np.testing.assert_allclose(walk.reachability, expected.reachability_, rtol=1e-5)
    np.testing.assert_allclose(core, expected.core_distances_, rtol=1e-5)


@pytest.mark.parametrize("cut", [{"xi": 0.01}, {"eps": 0.06}])
def test_both_cuts_of_optics_are_scikit_learns(cut, digits, labels_of, distances_of):
    X, method = digits[0][:300], "xi" if "xi" in cut else "dbscan"
    model = OPTICS(min_samples=8, metric="precomputed", cluster_method=method, **cut)
    expected = model.fit_predict(distances_of(X, "cosine"))
    assert expected.max() > 3
    np.testing.assert_array_equal(labels_of("optics", X, "cosine", min_samples=8, **cut), expected)


@pytest.mark.parametrize("list_length", [6, 64])
def test_the_spanning_tree_is_minimal(list_length, blobs, problem_of, distances_of, monkeypatch):
    monkeypatch.setattr(hdbscan, "list_length", lambda min_samples: list_length)
    distances = distances_of(blobs[0], "euclidean")
    core = np.sort(distances)[:, 5]
    expected = minimum_spanning_tree(np.maximum(distances, np.maximum.outer(core, core)))
    edges, _ = hdbscan.spanning_tree(Space(problem_of(blobs[0])), 5)
    np.testing.assert_allclose(edges[:, 2], np.sort(expected.data), rtol=1e-5)


@pytest.mark.parametrize("size", [5, 15, 30])
def test_hdbscan_on_wide_data_gives_the_packages_clusters(size, digits, labels_of, same_partition):
    expected = HDBSCAN(size).fit_predict(normalize(digits[0].astype(np.float64)))
    assert expected.max() > 0
    assert same_partition(labels_of("hdbscan", digits[0], "cosine", min_cluster_size=size), expected)


@pytest.mark.parametrize("metric", ["euclidean", "jensen_shannon"])
def test_hdbscan_on_narrow_data_finds_planted_groups(metric, blobs, labels_of):
    assert adjusted_rand_score(blobs[1], labels_of("hdbscan", blobs[0], metric)) == 1
