"""``cluprop cluster`` on folders, patterns and several files."""

import subprocess
import sys

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from cluprop import CluProp
from cluprop.cli import main
from cluprop.files.shards import Shard, Shards

CUTS = {"part-1": (0, 250), "part-2": (250, 250), "part-3": (250, 420), "part-10": (420, 600)}


@pytest.fixture
def X(blobs):
    return blobs[0][blobs[1] < 6]


@pytest.fixture
def table(X, blobs):
    return pa.table(
        {
            "id": [f"row {7 * row}" for row in range(len(X))],
            "embedding": pa.array(list(X)),
            "topic": blobs[1][blobs[1] < 6],
        }
    )


@pytest.fixture
def folder(tmp_path, table, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in/_temporary").mkdir(parents=True)
    for name, (start, stop) in CUTS.items():
        pq.write_table(table[start:stop], f"in/{name}.parquet", row_group_size=100)
    for other in ("_SUCCESS", "README.md", "_temporary/part-0.parquet", ".part-1.parquet"):
        (tmp_path / "in" / other).write_text("no shard")
    return tmp_path / "in"


@pytest.fixture
def refused(folder, capsys, monkeypatch):
    """The error of a command that must not get as far as the fit."""
    monkeypatch.setattr(CluProp, "fit", lambda *_: pytest.fail("the long work started"))

    def refused(*arguments):
        assert main(["cluster", *arguments]) == 1
        return capsys.readouterr().err

    return refused


@pytest.mark.parametrize("given", [["in"], ["in/part-*.parquet"], [f"in/{name}.parquet" for name in CUTS]])
def test_shards_give_the_kept_column_and_the_clusters_of_the_fit_in_memory(folder, table, X, given):
    assert main(["cluster", *given, "--keep", "id", "-o", "out.parquet"]) == 0
    expected = {"id": table["id"].to_pylist(), "cluster": CluProp().fit_predict(X).tolist()}
    assert pq.read_table("out.parquet").to_pydict() == expected


def test_without_keep_all_but_the_vectors_is_written(folder, capsys):
    assert main(["cluster", "in", "--scores", "--label-column", "topic"]) == 0
    out, err = capsys.readouterr()
    assert out.startswith("id,topic,cluster,cluster_probability,cluster_outlier_score\nrow 0,")
    assert out.count("\n") == 601
    assert "600 rows of 24 numbers (embedding) from 4 shards" in err
    assert "AMI 100.0%" in err


def test_columns_of_numbers_are_chosen_as_in_one_file(folder, X):
    table = pa.table({"user_id": np.arange(len(X)) * 3, **{f"x{at}": X[:, at] for at in range(9)}})
    for name, (start, stop) in CUTS.items():
        pq.write_table(table[start:stop], f"in/{name}.parquet")
    assert main(["cluster", "in", "--drop", "x8", "-o", "out.npy"]) == 0
    assert np.array_equal(np.load("out.npy"), CluProp().fit_predict(X[:, :8]))


def test_npy_shards_need_neither_dask_nor_pyarrow(tmp_path, X):
    for name, (start, stop) in CUTS.items():
        np.save(tmp_path / name, X[start:stop].astype(np.float16))
    script = (
        "import sys; sys.modules.update(dask=None, distributed=None, pyarrow=None)\n"
        "from cluprop.cli import main\n"
        "main(['cluster', sys.argv[1], '--keep', 'id'])\n"
        "main(['cluster', sys.argv[1], '--scheduler', 'local'])"
    )
    ran = subprocess.run([sys.executable, "-c", script, tmp_path], capture_output=True, text=True, check=True)
    labels = CluProp().fit_predict(X.astype(np.float16))
    assert ran.stdout.split() == ["id,cluster", *(f"{row},{label}" for row, label in enumerate(labels))]
    assert "[dask] extra" in ran.stderr


def test_any_range_of_rows_can_be_read(folder, X):
    shards = [Shard(folder / f"{name}.parquet") for name in CUTS]
    matrix = Shards(shards, {"embedding": 24}, 24, X.dtype)
    for start, stop in np.sort(np.random.default_rng(0).integers(601, size=(20, 2))):
        assert np.array_equal(matrix[start:stop, :], X[start:stop])


def test_a_missing_vector_is_named_or_skipped(folder, table, X, capsys):
    vectors = pa.array([None if row == 50 else vector for row, vector in enumerate(X[420:])])
    pq.write_table(table[420:].set_column(1, "embedding", vectors), "in/part-10.parquet")
    assert main(["cluster", "in", "-o", "out.npy"]) == 1
    assert "in/part-10.parquet: row 51 has a missing" in capsys.readouterr().err
    assert main(["cluster", "in", "-o", "out.npy", "--missing", "skip"]) == 0
    assert np.array_equal(np.load("out.npy"), np.insert(CluProp().fit_predict(np.delete(X, 470, 0)), 470, -1))


@pytest.mark.parametrize(
    ("name", "column", "cause"),
    [
        ("vector", [[1.0] * 24], "the columns vector, id, topic"),
        ("embedding", [[1.0] * 23], "length 23"),
        ("embedding", [1.0], "length 1"),
        ("embedding", ["text"], "not numbers"),
        ("id", [5], "types differ"),
    ],
)
def test_a_shard_with_other_columns_is_named_first(refused, table, name, column, cause):
    pq.write_table(table[:1].set_column(int(name != "id"), name, pa.array(column)), "in/part-10.parquet")
    error = refused("in")
    assert "error: in/part-10.parquet" in error
    assert cause in error


def test_a_shard_that_is_cut_off_is_named_first(refused, folder, X):
    for name in ("a", "b", "c"):
        np.save(name, X[:, : 20 if name == "a" else 24])
    assert "a.npy has 20 columns, but b.npy has 24" in refused("*.npy")
    for path, given in ((folder / "part-3.parquet", "in"), (folder.parent / "c.npy", "[bc].npy")):
        path.write_bytes(path.read_bytes()[:-20])
        assert f"{path.name}: the file is damaged" in refused(given)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("in --scale standard", "--scale does not work on Parquet shards"),
        ("in --save-model m", "it needs a single file"),
        ("in --missing mean", "give --missing skip"),
        ("in --keep idd", "did you mean"),
        ("in -o in/part-1.parquet", "is the input"),
        ("in -o out.xlsx", "end its name in .parquet"),
        ("in/none-*.parquet", "there is no Parquet or .npy file"),
        ("in/part-1.parquet in/README.md", "README.md: several files"),
    ],
)
def test_what_cannot_be_done_is_refused_first(refused, arguments, cause):
    assert cause in refused(*arguments.split())
