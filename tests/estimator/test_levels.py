"""``hierarchy_``, ``n_clusters`` and ``min_cluster_size``."""

from itertools import pairwise

import numpy as np
import pytest
from scipy import sparse
from scipy.cluster import hierarchy
from scipy.spatial.distance import squareform
from sklearn.datasets import load_digits, make_blobs
from sklearn.metrics import adjusted_mutual_info_score as ami

from cluprop import CluProp, cluster_graph
from cluprop.propagation.linkage import ClusterEdges, after_merges, merge_order

DIGITS, CLASSES = load_digits(return_X_y=True)


def is_nested(coarse, fine):
    return len(set(zip(coarse, fine, strict=True))) == len(set(fine))


@pytest.mark.parametrize("options", [{}, {"n_clusters": 5}, {"min_cluster_size": 20}], ids=str)
def test_levels_are_nested_and_hold_the_labels(propagation, options):
    model = CluProp(8, propagation=propagation, **options).fit(DIGITS[:800])
    assert len(model.hierarchy_) >= 3
    assert sum(np.array_equal(level, model.labels_) for level in model.hierarchy_) == 1
    for coarse, fine in pairwise(model.hierarchy_):
        assert coarse.max() < fine.max() and is_nested(coarse, fine)
        assert np.array_equal(coarse < 0, fine < 0)


@pytest.mark.parametrize("wanted", [1, 2, 3, 7, 60, 200])
def test_exactly_n_clusters_by_merging_or_splitting(blobs, wanted, propagation):
    found = CluProp(propagation=propagation).fit_predict(blobs[0])
    labels = CluProp(propagation=propagation, n_clusters=wanted).fit_predict(blobs[0])
    assert set(labels) - {-1} == set(range(wanted))
    assert is_nested(labels, found) or is_nested(found, labels)


def test_knowing_the_number_of_digits_keeps_the_score_high():
    assert ami(CLASSES, CluProp(n_clusters=10).fit_predict(DIGITS)) > 0.88


def test_the_nearest_components_merge_first():
    X, y = make_blobs(400, centers=[[0, 0], [500, 0], [30, 0], [530, 0]], random_state=0)
    assert ami(y % 2, CluProp(n_clusters=2).fit_predict(X)) == 1


def test_a_far_islet_does_not_take_up_a_cluster():
    X, y = make_blobs([500, 500, 20], centers=[[0, 0], [5.5, 0], [40, 0]], random_state=0)
    assert ami(y > 0, CluProp(n_clusters=2).fit_predict(X)) > 0.9


def test_n_clusters_on_a_graph_without_edges():
    assert set(cluster_graph(sparse.csr_array((6, 6)), n_clusters=4)) == {0, 1, 2, 3}


def test_small_clusters_are_rejected_and_copies_count(blobs):
    X, y = blobs
    assert np.array_equal(CluProp(min_cluster_size=51).fit_predict(X), np.where(y == 2, -1, y))
    assert CluProp(min_cluster_size=51).fit(np.vstack([X, X[y == 2][0]])).n_clusters_ == 3
    assert CluProp(min_cluster_size=999).fit(X).n_clusters_ == 0


@pytest.mark.parametrize(("wanted", "least"), [(2, 60), (1, 200), (6, 15), (3, 50)])
def test_both_limits_hold_together(blobs, wanted, least):
    labels = CluProp(n_clusters=wanted, min_cluster_size=least).fit_predict(blobs[0])
    sizes = np.bincount(labels[labels >= 0])
    assert len(sizes) == wanted and sizes.min() >= least


@pytest.mark.parametrize(
    ("wanted", "least", "cause"),
    [(251, 1, "only 250 distinct rows"), (6, 90, "more than the 500 rows"), (5, 100, "lower one of the two")],
)
def test_impossible_requests_are_explained(blobs, wanted, least, cause):
    with pytest.raises(ValueError, match=cause):
        CluProp(n_clusters=wanted, min_cluster_size=least).fit(np.tile(blobs[0], (2, 1)))


@pytest.mark.parametrize("seed", range(3))
def test_merges_follow_scipys_average_linkage(seed):
    similarities = np.random.default_rng(seed).uniform(0.1, 1, 16 * 15 // 2)
    merges = merge_order(ClusterEdges.between(sparse.csr_matrix(squareform(similarities))), np.ones(16))
    tree = hierarchy.linkage(1 - similarities, "average")
    for made in range(1, 15):
        expected = hierarchy.fcluster(tree, 16 - made, "maxclust")
        assert ami(expected, after_merges(16, merges[:made])) == pytest.approx(1)
