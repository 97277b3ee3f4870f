"""``cluprop cluster`` on folders, patterns and several files."""

import glob
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from cluprop import CluProp
from cluprop.cli import main
from cluprop.distributed.prepared import PreparedRows
from cluprop.io.shards import Shards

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
    for other in ("_SUCCESS", "_temporary/part-0.parquet", ".part-1.parquet"):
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


def test_without_keep_all_but_the_vectors_is_written(folder, capsys, monkeypatch):
    monkeypatch.setattr(PreparedRows, "load", lambda *_: pytest.fail("all rows were loaded"))
    assert main(["cluster", "in", "--scores", "--label-column", "topic"]) == 0
    out, err = capsys.readouterr()
    assert out.startswith("id,topic,cluster,cluster_probability,cluster_outlier_score\nrow 0,")
    assert out.count("\n") == 601
    assert "600 rows from 4 shards on 1 column: embedding" in err
    assert "AMI 100.0%" in err


def test_columns_of_numbers_are_chosen_as_in_one_file(folder, X):
    table = pa.table({"user_id": np.arange(len(X)) * 3, **{f"x{at}": X[:, at] for at in range(9)}})
    for name, (start, stop) in CUTS.items():
        pq.write_table(table[start:stop], f"in/{name}.parquet")
    assert main(["cluster", "in", "--drop", "x8", "-o", "out.npy"]) == 0
    assert np.array_equal(np.load("out.npy"), CluProp().fit_predict(X[:, :8]))


def test_npy_shards_need_no_dask(tmp_path, X, monkeypatch, capsys):
    for name, (start, stop) in CUTS.items():
        np.save(tmp_path / name, X[start:stop].astype(np.float16))
    for module in ("dask", "dask.array", "distributed"):
        monkeypatch.setitem(sys.modules, module, None)
    assert [main(["cluster", str(tmp_path), *flags]) for flags in ([], ["--scheduler", "local"])] == [0, 1]
    labels, (out, err) = CluProp().fit_predict(X.astype(np.float16)), capsys.readouterr()
    assert out.split() == ["id,cluster", *(f"{row},{label}" for row, label in enumerate(labels))]
    assert "[dask] extra" in err


def test_any_range_of_rows_can_be_read(folder, X):
    shards = Shards([folder / f"{name}.parquet" for name in CUTS])
    for start, stop in np.sort(np.random.default_rng(0).integers(601, size=(20, 2))):
        read = [row for _, batch in shards.read(start, stop) for row in batch["embedding"].to_pylist()]
        assert read == X[start:stop].tolist()


def test_a_missing_vector_is_named_or_skipped(folder, table, X, capsys):
    vectors = pa.array([None if row == 50 else vector for row, vector in enumerate(X[420:])])
    pq.write_table(table[420:].set_column(1, "embedding", vectors), "in/part-10.parquet")
    assert main(["cluster", "in", "-o", "out.npy", "--missing", "error"]) == 1
    assert "row 51 of in/part-10.parquet, column 'embedding' is missing" in capsys.readouterr().err
    assert main(["cluster", "in", "-o", "out.npy", "--missing", "skip"]) == 0
    assert np.array_equal(np.load("out.npy"), np.insert(CluProp().fit_predict(np.delete(X, 470, 0)), 470, -1))


@pytest.mark.parametrize(
    ("name", "column", "cause"),
    [
        ("vector", [[1.0] * 24], "the columns vector, id, topic"),
        ("embedding", [[1.0] * 23], "23 to 24 entries"),
        ("embedding", [1.0], "types differ"),
        ("embedding", ["text"], "types differ"),
        ("id", [5], "types differ"),
    ],
)
def test_a_shard_with_other_columns_is_named_first(refused, table, name, column, cause):
    pq.write_table(table[:1].set_column(int(name != "id"), name, pa.array(column)), "in/part-10.parquet")
    error = refused("in")
    assert "in/part-10.parquet" in error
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
        ("in --text-column id", "--text-column does not work on Parquet shards"),
        ("s3://bucket/rows", "cannot read s3://bucket/rows: s3:// is not supported"),
        ("in --save-model in/part-1.parquet", "is the input"),
        ("in --keep idd", "did you mean"),
        ("in -o in/part-1.parquet", "is the input"),
        ("in -o out.xlsx", "end its name in .parquet"),
        ("in/none-*.parquet", "there is no Parquet or .npy file"),
        ("in/_SUCCESS --keep id", "_SUCCESS: several files"),
    ],
)
def test_what_cannot_be_done_is_refused_first(refused, arguments, cause):
    assert cause in refused(*arguments.split())


@pytest.mark.parametrize(
    ("log", "kind"), [("_delta_log/0.json", "Delta"), ("metadata/v1.metadata.json", "Iceberg")]
)
def test_a_table_with_a_log_is_refused(refused, folder, log, kind):
    (folder / log).parent.mkdir()
    (folder / log).write_text("{}")
    for given in ("in", "in/*.parquet", "in/part-1.parquet in/part-3.parquet", "."):
        assert f"is a table in the {kind} format" in refused(*given.split())


def test_a_link_to_a_missing_shard_is_an_error(refused, folder):
    (folder / "part-4.parquet").symlink_to("nowhere")
    assert "in/part-4.parquet: No such file" in refused("in")


@pytest.mark.parametrize("given", ["in", "in/*", "in/**/*", "as a shell expands in/*"])
def test_shards_are_known_by_their_content_and_scratch_is_skipped(folder, table, given):
    pq.write_table(table, "in/_temporary/part-0.parquet")
    (folder / "part-3.parquet").rename(folder / "part-3_0")
    (folder / "notes.txt").write_text("no shard")
    paths = [Path(given)] if " " not in given else [Path(name) for name in glob.glob("in/*")]
    if " " in given:
        paths.remove(Path("in/notes.txt"))
    with pytest.warns(UserWarning, match="not read as shards: .*(notes.txt|_temporary)"):
        assert len(Shards(paths)) == 600


def test_the_outputs_harm_and_leak_nothing(folder, table):
    table = table.append_column("note", pa.array(["=1+1 SECRET of mine"] * 600))
    table = table.append_column("cluster_probability", pa.array(["mine"] * 600))
    for name, (start, stop) in CUTS.items():
        pq.write_table(table[start:stop], f"in/{name}.parquet")
    (folder / "part-3.parquet").chmod(0o600)
    flags = "--scores --drop note -o out.csv --save-model m --report r.html"
    assert main(["cluster", "in", *flags.split()]) == 0
    out = pd.read_csv("out.csv")
    assert set(out["note"]) == {"'=1+1 SECRET of mine"} and set(out["cluster_probability"]) == {"mine"}
    assert out["cluster_2_probability"].between(0, 1).all()
    assert not any(b"SECRET" in Path(name).read_bytes() for name in ("m", "r.html"))
    assert not any(Path(name).stat().st_mode & 0o077 for name in ("out.csv", "m", "r.html"))
