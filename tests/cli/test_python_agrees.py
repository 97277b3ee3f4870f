"""Frames and texts in Python, beside the same rows in a file."""

import pickle

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from sklearn.metrics import adjusted_rand_score
from sklearn.preprocessing import MinMaxScaler

from cluprop import CluProp
from cluprop.cli import main
from cluprop.prepare import originals

GROUPS = np.arange(150) % 3
TEXTS = [f"my {topic} is late" + "!" * row for topic in ("card", "rain") for row in range(20)]


@pytest.fixture
def frame():
    rng = np.random.default_rng(0)
    values = (10 * np.eye(3)[GROUPS] + rng.normal(size=(150, 3)) + 20) * [1000, 1, 0.01]
    frame = pd.DataFrame(values.round(4), columns=["income", "age", "share"])
    frame.loc[4, "share"] = np.nan
    return frame.assign(
        key=rng.permutation(150),
        joined=pd.date_range("2020", periods=150),
        plan=np.array(list("pqq"))[GROUPS],
    )


@pytest.mark.parametrize("scale", [None, "standard"])
def test_a_frame_its_file_and_their_saved_models_agree(frame, run, tmp_path, scale):
    frame.to_csv(tmp_path / "a.csv", index=False)
    done = run(tmp_path / "a.csv", "--save-model", tmp_path / "m", *["--scale", scale] * bool(scale))
    model = CluProp(scale=scale).fit(frame)
    assert (
        done.clusters == model.labels_.tolist() == CluProp(scale=scale).fit_predict(pa.table(frame)).tolist()
    )
    assert all(line in done.err for line in str(model.preparation_).splitlines())
    for stored in (CluProp.load(tmp_path / "m"), pickle.loads(pickle.dumps(model))):
        assert stored.predict(frame[frame.columns[::-1]]).tolist() == done.clusters
        assert stored.predict(frame[4:5]) == done.clusters[4]


def test_scale_is_scikit_learns_and_describe_keeps_the_units(frame):
    numbers = frame[["income", "age"]]
    model = CluProp(scale="minmax").fit(numbers)
    np.testing.assert_allclose(
        model.preparation_.apply(numbers), MinMaxScaler().fit_transform(numbers), atol=1e-12
    )
    assert f"income {numbers['income'][GROUPS == 0].median():.0f}" in model.describe()["columns"][0].replace(
        ",", ""
    )


def test_a_frame_of_categories_alone():
    rng = np.random.default_rng(0)
    votes = (GROUPS[:, None] == np.arange(24) % 3) ^ (rng.random((150, 24)) < 0.05)
    assert adjusted_rand_score(GROUPS, CluProp().fit_predict(pd.DataFrame(np.where(votes, "y", "n")))) > 0.95


@pytest.mark.parametrize("scale", [None, "standard"])
def test_an_update_learns_new_categories_and_keeps_the_old_labels(frame, scale):
    model = CluProp(scale=scale).fit(frame.assign(shop="north"))
    before, later = model.labels_, frame[:9].assign(plan="r", shop="south")
    with pytest.warns(UserWarning, match="new categories"):
        model.predict(later)
    values = model.partial_fit(later).preparation_.columns.categories
    assert values == {"plan": ["p", "q", "r"], "shop": ["north", "south"]}
    assert np.array_equal(model.predict(frame.assign(shop="north")), before)


@pytest.mark.parametrize("form", [list, np.array, pd.Series, lambda texts: pd.DataFrame({"body": texts})])
def test_a_model_of_texts_knows_its_words_after_loading_and_updating(encoded, tmp_path, form):
    CluProp(8, n_clusters=2).fit(form([*TEXTS, ""])).save(tmp_path / "m")
    model = CluProp.load(tmp_path / "m")
    assert model.labels_[-1] == -1 and model.preparation_.metric == "cosine"
    cluster = model.partial_fit(["rain again"]).labels_[0]
    assert model.predict(["more rain"]) == cluster and "rain" in model.describe()["words"][cluster]


def test_a_small_array_may_be_changed_after_the_fit(frame):
    X = frame[["income", "age"]].to_numpy().copy(order="C")
    model, unchanged = CluProp(metric="euclidean").fit(X), X.copy()
    X[:] = 0
    assert np.array_equal(model.predict(unchanged), model.labels_)


@pytest.mark.parametrize("change", [np.random.default_rng(0).shuffle, lambda X: X.put(1000, 5)])
def test_a_large_array_that_was_changed_is_neither_saved_nor_grown(monkeypatch, tmp_path, change):
    monkeypatch.setattr(originals, "_COPIED_BYTES", 0)
    X = np.random.default_rng(0).random((300, 200))
    model = CluProp(metric="euclidean").fit(X)
    change(X)
    for use in (
        lambda: model.save(tmp_path / "m"),
        lambda: pickle.dumps(model),
        lambda: model.partial_fit(X),
    ):
        with pytest.raises(ValueError, match="X was changed"):
            use()


def test_a_model_holds_nothing_of_a_frames_columns_that_it_leaves_out(frame):
    notes = [f"SECRET note {row}" for row in range(150)]
    for rows in (frame, pd.DataFrame({"v": list(np.random.default_rng(0).random((150, 8)))})):
        assert b"SECRET" not in pickle.dumps(CluProp().fit(pd.DataFrame({"note": notes}).join(rows)))


def test_rows_with_a_gap_stay_with_their_group_and_are_not_added_twice(tmp_path):
    rng, groups = np.random.default_rng(0), np.arange(900) % 3
    rows = pd.DataFrame(
        10 * np.array([[0, 1, 2, 0], [1, 2, 0, 2], [2, 0, 1, 1]])[groups] + rng.normal(size=(900, 4))
    )
    rows = rows.add_prefix("x").mask(rng.integers(0, 12, (900, 1)) == np.arange(4))
    model = CluProp().fit(rows[:800]).partial_fit(rows[800:])
    assert adjusted_rand_score(groups, model.all_labels_) == 1
    rows.to_parquet(tmp_path / "a.parquet")
    model.save(tmp_path / "m")
    assert main(["update", *(str(tmp_path / name) for name in ("m", "a.parquet"))]) == 0
    assert len(CluProp.load(tmp_path / "m").all_labels_) == 900
