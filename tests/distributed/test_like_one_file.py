"""Shards give what one file with their rows gives."""

from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from sklearn.metrics import adjusted_rand_score as ari

from cluprop import CluProp
from cluprop.cli import main

GROUPS = np.arange(300) // 100
X = (10 * np.eye(8)[GROUPS] + np.random.default_rng(0).normal(size=(300, 8))).round(3)
PLAIN = {"a": X[:, 0], "b": X[:, 1]}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in").mkdir()


def run(line):
    assert main(["cluster", *line.split(), "--quiet"]) == 0


def write(frame):
    """Three shards, each with the types that its own rows suggest, and one file."""
    frame.to_parquet("one.parquet")
    for at in range(3):
        frame.iloc[at * len(frame) // 3 : (at + 1) * len(frame) // 3].to_parquet(f"in/{at}.parquet")


def spark(row):
    """Every other vector in the sparse form."""
    if row % 2:
        return {"type": 1, "size": None, "indices": None, "values": X[row].tolist()}
    return {"type": 0, "size": 8, "indices": [0, 1, 2], "values": X[row, :3].tolist()}


@pytest.mark.parametrize(
    "columns",
    [
        {"v": pa.FixedShapeTensorArray.from_numpy_ndarray(X)},
        {"v": pa.array(map(spark, range(300)))},
        {"v": pa.array([None if row < 110 else X[row] for row in range(300)])},
        {name: pa.array([Decimal(str(cell)) for cell in cells]) for name, cells in PLAIN.items()},
        {"at": pa.array([{"a": a, "b": b} for a, b in X[:, :2]])},
        PLAIN | {"code": np.array(["01", "02", "X"])[GROUPS]},
    ],
    ids=["tensor", "spark", "null vectors", "decimal", "struct", "categories"],
)
def test_every_type_of_column(columns):
    table = pa.table({"id": np.arange(300)} | columns)
    pq.write_table(table, "one.parquet")
    for at in range(3):
        pq.write_table(table[100 * at : 100 * at + 100], f"in/{at}.parquet")
    run("one.parquet -o one.npy")
    run("in -o shards.npy")
    assert np.array_equal(np.load("shards.npy"), np.load("one.npy"))
    assert len(set(np.load("shards.npy"))) >= 3


@pytest.mark.parametrize(
    "index",
    [
        pd.RangeIndex(1000, 1600, 2, name="account"),
        pd.Index(np.random.default_rng(0).normal(size=300), name="account"),
    ],
)
def test_a_saved_index_is_carried_and_not_clustered(index):
    write(pd.DataFrame(PLAIN, index))
    run("in -o out.parquet")
    out = pd.read_parquet("out.parquet")
    assert list(out) == ["account", "cluster"] and out["account"].tolist() == index.tolist()
    assert ari(GROUPS, out["cluster"]) == 1


def test_an_index_may_be_a_range_in_some_shards_only():
    frame = pd.DataFrame(PLAIN)
    frame[:200].to_parquet("in/0.parquet")
    frame.iloc[[250, 200, 299]].to_parquet("in/1.parquet")
    run("in -o out.csv")
    assert pd.read_csv("out.csv").iloc[:, 0].tolist() == [*range(200), 250, 200, 299]


def test_the_names_of_folders_are_columns():
    shops = np.array(["a b", "c/d", "e"])[GROUPS]
    pd.DataFrame(PLAIN).assign(shop=shops, zip="00123", year=2024).to_parquet(
        "in", partition_cols=["shop", "zip", "year"]
    )
    run("in -o out.parquet")
    out = pq.read_table("out.parquet").to_pydict()
    assert (out["shop"], set(out["zip"]), set(out["year"])) == (shops.tolist(), {"00123"}, {2024})


def test_what_the_sample_misses_still_counts(small_parts, capsys):
    """Of 3,000 rows it has about 240."""
    rng = np.random.default_rng(0)
    frame = pd.DataFrame({"a": rng.normal(size=3000), "b": np.nan, "c": 0.0, "kind": "usual"})
    frame.loc[2990:, "b"], frame.loc[1234, ["c", "kind"]] = rng.normal(size=10), (0.5, "rare")
    write(frame)
    assert (
        main(
            ["cluster", "in", "--scale", "minmax", "--missing", "mean", "--save-model", "m", "-o", "out.npy"]
        )
        == 0
    )
    assert "the gaps in 2,990 of 3,000 rows were filled" in capsys.readouterr().err
    learnt = CluProp.load("m").preparation_
    assert learnt.columns.categories == {"kind": ["rare", "usual"]}
    numbers = frame[["a", "b", "c"]]
    assert np.allclose(learnt.transform.divisor, numbers.max() - numbers.min())


def test_a_model_of_few_rows_is_that_of_one_file():
    frame = pd.DataFrame(PLAIN) * [1000, 1]
    frame.iloc[7, 0] = np.nan
    write(frame)
    for source in ("one.parquet", "in"):
        run(f"{source} --scale standard --missing skip --save-model {source}.model -o out.npy")
    one, shards = (
        CluProp.load(f"{source}.model").partial_fit(frame[10:40] + 0.1) for source in ("one.parquet", "in")
    )
    assert np.array_equal(one.all_labels_, shards.all_labels_)
    assert np.load("out.npy")[7] == -1


def test_a_model_of_many_rows_holds_a_sample_with_the_true_sizes(small_parts, blobs, capsys):
    rows = blobs[0][blobs[1] < 6].repeat(4, axis=0) + np.random.default_rng(0).normal(size=(2400, 24))
    write(pd.DataFrame({"v": [*rows, *[None] * 20]}))
    run("in --noise --save-model m --cluster-table t.csv -o out.npy")
    labels, model = np.load("out.npy")[:-20], CluProp.load("m")
    sizes = np.bincount(labels[labels >= 0])
    assert len(model.labels_) < 600 and set(np.load("out.npy")[-20:]) == {-1}
    assert np.mean(model.predict(rows) == labels) >= 0.97
    assert pd.read_csv("t.csv")["size"].tolist() == sizes.tolist()
    assert model.merge([0, 1]).describe()["size"][0] == sizes[:2].sum()
    for line in ("update m one.parquet -o out.npy", "edit m --split 2"):
        assert main(line.split()) == 1
        assert "only a sample of the rows" in capsys.readouterr().err
