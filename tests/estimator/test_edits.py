"""``rename``, ``merge`` and ``split``, and how they last."""

import pickle
from copy import deepcopy
from itertools import pairwise

import numpy as np
import pytest
from scipy import sparse
from scipy.spatial.distance import cdist
from sklearn.exceptions import NotFittedError
from sklearn.metrics import adjusted_rand_score as ari
from sklearn.neighbors import kneighbors_graph

from cluprop import CluProp

CENTRES = 10 + 40 * np.eye(6)


def groups(sizes, seed=0):
    """So many rows around each centre, and their classes."""
    y = np.repeat(np.arange(len(sizes)), sizes)
    return CENTRES[y] + np.random.default_rng(seed).normal(size=(len(y), 6)), y


def fitted(X, **options):
    return CluProp(**{"metric": "euclidean"} | options).fit(X)


@pytest.fixture(scope="module")
def four():
    X, y = groups([90, 70, 50, 30])
    model = fitted(X)
    assert np.array_equal(model.labels_, y)
    return X, y, model


@pytest.fixture
def model(four):
    return deepcopy(four[2])


def assert_holds_everywhere(model, X):
    labels = model.all_labels_
    used = np.unique(labels[labels >= 0])
    assert np.array_equal(model.predict(X), labels) and model.n_clusters_ == len(used)
    assert np.array_equal(np.flatnonzero(model.medoid_indices_ >= 0), used)
    assert np.array_equal(labels[model.medoid_indices_[used]], used)
    levels = model.hierarchy_
    assert any(np.array_equal(level, labels) for level in levels)
    for coarse, fine in pairwise(levels):
        assert len(set(zip(coarse, fine, strict=True))) == len(set(fine))


def test_a_merge_keeps_the_first_number_and_the_first_name(four, model, tmp_path):
    X, y, _ = four
    scores = model.outlier_scores_
    assert model.rename({0: "a", 1: "b", 3: "d"}).merge([2, 3, 0]) is model
    assert np.array_equal(model.labels_, np.where(y == 1, 1, 2))
    assert model.cluster_names_ == {1: "b", 2: "d"} and np.array_equal(model.outlier_scores_, scores)
    table = model.describe()
    assert table["size"].to_dict() == {1: 70, 2: 170} and table["stability"].min() > 0.95
    assert model.predict_proba(CENTRES[:2]).tolist() == [[0, 0, 1, 0], [0, 1, 0, 0]]
    model.save(tmp_path / "m")
    for twin in (model, CluProp.load(tmp_path / "m"), pickle.loads(pickle.dumps(model))):
        assert_holds_everywhere(twin, X)
        assert twin.split(2).labels_.tolist() == np.array([2, 1, 4, 5])[y].tolist()
        assert twin.cluster_names_ == {1: "b", 2: "d"}


def test_a_split_finds_how_many_groups_a_cluster_holds(four):
    X, y, _ = four
    model = fitted(X, n_clusters=1)
    assert np.array_equal(deepcopy(model).split(0).labels_, y)
    assert model.split(0, 2).n_clusters_ == 2 and len(set(zip(y, model.labels_, strict=True))) == 4
    assert model.split(0, n_clusters=7).n_clusters_ == 8
    assert_holds_everywhere(model, X)


def test_a_split_undoes_a_merge_of_clusters_that_touch():
    model = fitted(np.random.default_rng(0).normal(size=(300, 2)), propagation="leiden")
    before = model.labels_
    assert ari(before, model.merge([0, 1]).merge([2, 0]).split(2).labels_) == 1


@pytest.mark.parametrize("form", ["sparse", "distances", "neighbours", "noise", "copies"])
def test_every_form_of_rows_can_be_edited(four, form):
    X, y, _ = four
    rows, options = {
        "sparse": (sparse.csr_matrix(X), {}),
        "distances": (cdist(X, X), {"metric": "precomputed"}),
        "neighbours": (
            kneighbors_graph(X, 16, mode="distance", include_self=True),
            {"metric": "precomputed"},
        ),
        "noise": (np.vstack([X, np.full(6, 500)]), {"noise": True}),
        "copies": (np.vstack([X, X[::3]]), {}),
    }[form]
    model = fitted(rows, n_clusters=1, **options)
    assert ari(y, model.split(0).labels_[: len(y)]) > 0.98
    assert model.split(0, 3).merge([1, 2]).n_clusters_ == 5
    assert_holds_everywhere(model, rows)


def test_the_heaviest_part_keeps_the_number_and_none_is_too_small(four):
    X, y, _ = four
    model = CluProp(metric="euclidean", n_clusters=1).fit(X, sample_weight=np.array([1, 1, 3, 0])[y])
    assert model.split(0).labels_[y < 3].tolist() == np.array([1, 2, 0])[y[y < 3]].tolist()
    model = fitted(X, n_clusters=1, min_cluster_size=25)
    assert np.bincount(model.split(0, 5).labels_).min() >= 25
    with pytest.raises(ValueError, match=r"cannot be split.*min_cluster_size"):
        model.split(model.labels_[-1])


@pytest.mark.parametrize(
    ("edit", "arguments", "message"),
    [
        ("rename", [{1: "x", 9: "y"}], "no cluster 9: the highest number is 4"),
        ("rename", [{1: "x", 2: " a "}], "0 and 2 cannot both be named 'a'"),
        ("rename", [{"1": "x"}], "is an integer"),
        ("rename", [{1: 7}], "is a text"),
        ("rename", [{1: "x\x1b[2J"}], "one line of text"),
        ("rename", [["x", "y"]], "by cluster number"),
        ("merge", [[0, 3]], "no cluster 3 any more"),
        ("merge", [[0, -1]], "in no cluster"),
        ("merge", [[1, 1]], "two different"),
        ("merge", [1], "a list"),
        ("split", [True], "is an integer"),
        ("split", [0, 1], "two clusters or more"),
        ("split", [0, 2.5], "n_clusters"),
        ("split", [1, 71], "cluster 1 cannot be split.*only 70"),
        ("split", [4], "cluster 4 cannot be split.*copies"),
    ],
)
def test_a_refused_edit_changes_nothing(with_copies, edit, arguments, message):
    before = pickle.dumps(with_copies)
    with pytest.raises((ValueError, TypeError), match=message):
        getattr(with_copies, edit)(*arguments)
    assert pickle.dumps(with_copies) == before


@pytest.fixture(scope="module")
def with_copies(four):
    return fitted(np.vstack([four[0], np.tile(CENTRES[4], (20, 1))])).merge([2, 3]).rename({0: "a"})


def test_names_can_be_swapped_and_removed_and_a_new_fit_has_none(four, model):
    model.rename({np.int64(0): "=1+1", 1: 'b, "c"', 2: "x"}).rename({0: 'b, "c"', 1: "=1+1", 2: None})
    model.cluster_names_.clear()
    assert model.cluster_names_ == {0: 'b, "c"', 1: "=1+1"}
    assert model.fit(four[0]).cluster_names_ == {}
    with pytest.raises(NotFittedError):
        CluProp().merge([0, 1])


def test_labels_cannot_be_written_but_those_of_fit_predict_can(four, model):
    for name in ("labels_", "all_labels_"):
        with pytest.raises(ValueError, match="read-only"):
            getattr(model, name)[0] = 1
        with pytest.raises(AttributeError, match="merge"):
            setattr(model, name, four[1])
    model.fit_predict(four[0])[:] = 7
    assert np.array_equal(model.labels_, four[1])


@pytest.mark.parametrize("added", [[3, 3, 3, 3], [300, 200, 100, 100], [0, 0, 0, 500]], ids=str)
def test_more_of_the_same_follows_the_edits_and_a_new_group_still_opens(model, added):
    model.merge([0, 3]).split(1, 2).rename({0: "joined", 4: "half"})
    before, (X, y) = model.labels_, groups([*added, 20], seed=1)
    voted = model.predict(X)
    model.partial_fit(X)
    assert np.array_equal(model.all_labels_, np.append(before, np.where(y == 4, 5, voted)))
    assert model.cluster_names_ == {0: "joined", 4: "half"}
    assert np.array_equal(model.split(0).labels_ == model.all_labels_[239], y == 3)


@pytest.mark.parametrize(
    ("names", "count"), [({1: "right"}, 2), ({0: "left", 1: "right"}, 2), ({0: "left"}, 1)]
)
def test_a_named_cluster_takes_in_only_smaller_unnamed_ones(names, count):
    strip = np.random.default_rng(0).random((700, 2)) * [3, 1]
    middle = abs(strip[:, 0] - 1.8) < 0.3
    model = fitted(strip[~middle]).rename(names).partial_fit(strip[middle])
    assert model.n_clusters_ == count and model.cluster_names_ == names


def edit_at_random(model, rng):
    """Make an edit, and return a mask of the rows that it binds to their cluster."""
    before = model.all_labels_
    sizes = np.bincount(before + 1)[1:]
    used = rng.permutation(np.flatnonzero(sizes))
    if rng.random() < 0.5 and len(used) > 2:
        chosen = used[:2]
        model.merge(chosen)
    else:
        chosen = used[sizes[used] > 15][:1]
        model.split(chosen[0], rng.choice([None, 2, 3]))
    touched = np.isin(before, chosen)
    assert np.array_equal(model.all_labels_[~touched], before[~touched])
    model.rename({used[0]: f"name {rng.random()}"})
    return touched


@pytest.mark.parametrize(
    "options",
    [{}, {"metric": "auto"}, {"noise": True}, {"n_clusters": 4}]
    + [{"propagation": name} for name in ("leiden", "louvain", "lpa", "dane", "mutual", "hybrid")],
    ids=str,
)
def test_any_sequence_of_edits_and_updates_keeps_what_the_user_said(options, seed=0):
    rng = np.random.default_rng([seed, *str(options).encode()])

    def batch(size):
        classes = rng.choice(6, size, p=rng.dirichlet(np.full(6, 0.7)))
        return CENTRES[classes] + 7 * rng.normal(size=(size, 6))

    X = batch(120)
    model, bound = fitted(X, **options), np.zeros(120, bool)
    for _ in range(4):
        bound |= edit_at_random(model, rng)
        model = pickle.loads(pickle.dumps(model))
        before, names = model.all_labels_, model.cluster_names_
        added = np.vstack([batch(rng.choice([2, 12, 150])), X[:2]])
        X, model = np.vstack([X, added]), model.partial_fit(added)
        after = model.all_labels_[: len(before)]
        assert np.array_equal(after[bound], before[bound]) and model.cluster_names_ == names
        assert all((after[before == number] == number).any() for number in names)
        assert set(before) - set(model.all_labels_) <= {-1, *model.changes_["merged"]}
        bound = np.append(bound, np.zeros(len(added), bool))
    assert_holds_everywhere(model, X)
