"""Adding rows to a fitted model."""

import numpy as np
import pytest
from scipy import sparse
from scipy.spatial.distance import cdist
from sklearn.datasets import load_digits, make_blobs, make_moons
from sklearn.metrics import adjusted_mutual_info_score as ami

from cluprop import CluProp

NOTHING = {"opened": [], "split": {}, "merged": {}}


def around(centre, rows, seed=0):
    return np.random.default_rng(seed).normal(centre, 1, (rows, len(centre)))


def assert_consistent(model, X):
    labels, used = model.all_labels_, np.unique(model.all_labels_[model.all_labels_ >= 0])
    assert np.array_equal(model.predict(X), labels) and model.n_clusters_ == len(used)
    assert np.array_equal(labels[model.medoid_indices_[used]], used)
    assert any(np.array_equal(level, labels) for level in model.hierarchy_)
    assert model.graph_.shape == (len(labels),) * 2 and (model.graph_ != model.graph_.T).nnz == 0
    assert model.probabilities_.shape == model.outlier_scores_.shape == model.labels_.shape


def test_the_first_call_is_a_fit_on_a_copy(blobs):
    X = blobs[0].copy()
    model = CluProp().partial_fit(X)
    X[:] = 0
    assert np.array_equal(model.labels_, blobs[1]) and model.changes_ == NOTHING
    assert np.array_equal(model.predict(blobs[0]), model.all_labels_)


@pytest.mark.parametrize("rows", [1, 20, 100], ids="{} rows".format)
def test_more_of_the_same_changes_nothing(blobs, rows):
    X, y = blobs
    model = CluProp().fit(X[:-rows])
    before, expected = model.labels_, model.predict(X[-rows:])
    model.partial_fit(X[-rows:])
    assert np.array_equal(model.labels_, expected) and model.changes_ == NOTHING
    assert np.array_equal(model.all_labels_, np.append(before, expected)) and ami(y, model.all_labels_) == 1
    assert_consistent(model, X)


@pytest.mark.parametrize("rows", [25, 400], ids=["looked at alone", "with all rows"])
def test_a_new_group_opens_a_cluster_under_every_propagation(blobs, propagation, rows):
    X, new = blobs[0], around([10, 10, 10, 60], rows)
    model = CluProp(propagation=propagation).fit(X)
    before, count = model.labels_, model.n_clusters_
    model.partial_fit(new)
    assert np.array_equal(model.all_labels_[:250][before >= 0], before[before >= 0])
    assert (
        model.changes_["opened"] == sorted(set(model.labels_) - {-1}) and model.changes_["opened"][0] == count
    )
    assert_consistent(model, np.vstack([X, new]))


@pytest.mark.parametrize("noise", [False, True])
def test_a_group_that_comes_row_by_row_is_noticed(blobs, noise):
    model = CluProp(noise=noise).fit(blobs[0])
    for row in around([10, 10, 10, 60], 25):
        model.partial_fit([row])
    assert np.mean(model.all_labels_[250:] == 3) > 0.9 and model.n_clusters_ == 4


def test_rows_that_close_a_gap_merge_two_clusters_for_good():
    rng = np.random.default_rng(0)
    strip = rng.random((1500, 2)) * [3, 1]
    middle = abs(strip[:, 0] - 1.5) < 0.3
    X = np.vstack([strip[~middle], around([20, 20], 100), strip[middle], around([-20, 20], 50)])
    model = CluProp().fit(X[: -50 - middle.sum()])
    assert model.n_clusters_ == 3
    model.partial_fit(strip[middle])
    assert model.changes_ == NOTHING | {"merged": {1: 0}} and model.medoid_indices_[1] == -1
    assert model.partial_fit(X[-50:]).changes_ == NOTHING | {"opened": [3]}
    assert model.describe().index.tolist() == [0, 2, 3]
    assert np.array_equal(model.predict_proba(X).argmax(axis=1), model.all_labels_)
    assert_consistent(model, X)


@pytest.mark.filterwarnings("ignore:n_neighbors")
def test_a_cluster_splits_once_more_rows_show_its_gap():
    X = make_blobs(400, centers=[[0, 0], [9, 0]], random_state=0)[0]
    model = CluProp(propagation="leiden", resolution=0.05).fit(X[:12])
    assert model.n_clusters_ == 1
    assert model.partial_fit(X[12:]).changes_ == NOTHING | {"split": {1: 0}}


def test_rows_that_carry_a_shape_on_join_it():
    X, y = make_moons(1200, noise=0.05, random_state=0)
    tips = abs(X[:, 0] - 0.5) > 1.1
    model = CluProp().fit(X[~tips]).partial_fit(X[tips])
    assert model.changes_ == NOTHING and ami(np.append(y[~tips], y[tips]), model.all_labels_) == 1


def test_new_digits_in_batches_keep_the_old_numbers():
    X, y = load_digits(return_X_y=True)
    rng = np.random.default_rng(0)
    held = (y >= 8) | (rng.random(len(y)) < 0.25)
    order = np.append(np.flatnonzero(~held), rng.permutation(np.flatnonzero(held)))
    X, y, first = X[order], y[order], np.count_nonzero(~held)
    model = CluProp().fit(X[:first])
    before, count = model.labels_, model.n_clusters_
    for batch in np.array_split(X[first:], 4):
        model.partial_fit(batch)
    assert np.mean(model.all_labels_[:first] == before) > 0.95
    assert np.mean(model.all_labels_[y >= 8] >= count) > 0.7
    assert ami(y, model.all_labels_) > ami(y, CluProp().fit_predict(X)) - 0.03


def test_copies_zeros_weights_and_other_forms_of_rows(blobs):
    X, y = blobs
    model = CluProp(metric="cosine").fit(X.astype(np.uint8))
    batch = np.vstack([X[:5].astype(np.uint8), np.zeros(4), X[5:9], X[5:9]])
    with pytest.warns(UserWarning, match="zeros"):
        model.partial_fit(sparse.csr_matrix(batch), sample_weight=[2] * 13 + [0])
    assert model.labels_.tolist() == [*y[:5], -1, *y[5:9], *y[5:9]]
    assert model.partial_fit(X[:3]).describe()["size"].sum() == 250 + 2 * 12 + 3


@pytest.mark.filterwarnings("ignore:rows of zeros", "ignore:n_neighbors")
@pytest.mark.parametrize("noise", [False, True])
def test_a_model_can_start_from_next_to_nothing(blobs, noise):
    X, y = blobs
    model = CluProp(metric="cosine", noise=noise)
    for batch in (np.zeros((2, 4)), X[:1], X[:1], X[1:3], np.zeros((1, 4)), X):
        model.partial_fit(batch)
    assert ami(y[model.labels_ >= 0], model.labels_[model.labels_ >= 0]) > 0.95


def test_n_clusters_stays(blobs):
    model = CluProp(n_clusters=2).fit(blobs[0]).partial_fit(around([10, 10, 10, 60], 100))
    assert model.n_clusters_ == 2 and model.changes_ == NOTHING


@pytest.mark.parametrize("batches", [5, 12])
def test_groups_that_come_one_after_another_end_as_n_clusters(blobs, batches):
    X, y = blobs[0][np.argsort(blobs[1], kind="stable")], np.sort(blobs[1])
    model = CluProp(5, n_clusters=3)
    for batch in np.array_split(X, batches):
        model.partial_fit(batch)
        assert set(model.all_labels_) == {0, 1, 2}
    assert ami(y, model.all_labels_) == 1


def test_a_small_far_group_takes_one_of_n_clusters():
    model = CluProp(n_clusters=2).fit(around([0, 0, 0], 400))
    changes = model.partial_fit(around([50, 0, 0], 45)).changes_
    assert model.all_labels_.tolist() == [0] * 400 + [1] * 45
    assert changes == NOTHING | {"opened": [1], "merged": {1: 0}}


def test_rows_that_come_source_by_source_end_near_one_fit():
    """Each source has its own variant of every group, and the first fits take the variants for clusters."""
    rng, (source, y) = np.random.default_rng(0), np.divmod(np.arange(576) // 12, 6)
    X = 3 * rng.normal(size=(6, 16))[y] + rng.normal(size=(8, 6, 16))[source, y] + rng.normal(size=(576, 16))
    model = CluProp(metric="euclidean")
    for batch in np.array_split(X, 8):
        model.partial_fit(batch)
    assert ami(y, model.all_labels_) > ami(y, CluProp(metric="euclidean").fit_predict(X)) - 0.05


def test_a_refused_batch_changes_nothing(blobs):
    X, y = blobs
    model = CluProp().fit(X)
    for batch, weights in ((X[:, :3], None), (X * np.inf, None), (X, [1, 2])):
        with pytest.raises(ValueError):
            model.partial_fit(batch, sample_weight=weights)
    assert np.array_equal(model.all_labels_, y)
    with pytest.raises(ValueError, match="precomputed"):
        CluProp(metric="precomputed").fit(cdist(X, X)).partial_fit(cdist(X[:3], X))
