"""``--save-model``, ``--cluster-table``, ``cluprop predict`` and ``cluprop update``."""

import io
import pickle
import re
import shutil
import threading
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from cluprop import CluProp
from cluprop.cli import main, outputs
from cluprop.runtime.atomic import locked

STORED = Path(__file__).parent / "stored"
SAMPLES = Path(__file__).parents[1] / "estimator/model_files"


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """Runs a line beside two files. The second has a third group, and its columns in another order."""
    monkeypatch.chdir(tmp_path)
    rng = np.random.default_rng(0)
    for name, groups in (("first", np.arange(80) % 3 // 2), ("second", np.arange(75) % 3)):
        values = (20 * np.eye(3)[groups] + rng.normal(size=(len(groups), 3))) * [1, 1000, 0.01]
        table = pd.DataFrame(values, columns=["x", "y", "z"]).assign(kind=np.array(list("abb"))[groups])
        table.insert(0, "name", [f"={name}{row}" for row in range(len(groups))])
        table[["name", "kind", "z", "y", "x"] if name == "second" else table.columns].to_csv(
            f"{name}.csv", index=False
        )

    def command(line, status=0):
        assert main(line.split()) == status
        out, err = capsys.readouterr()
        return pd.read_csv(io.StringIO(out)) if out else None, err

    command(
        "cluster first.csv --columns x,y --categorical kind --scale standard --save-model m -o first-out.csv"
    )
    return command


def contents():
    return {path: path.read_bytes() for path in Path().iterdir()}


def test_predict_reads_a_file_as_the_first_and_leaves_the_model(command):
    before = contents()
    assert command("predict m first.csv")[0].equals(pd.read_csv("first-out.csv"))
    table, said = command("predict m second.csv --scores --label-column name")
    assert table["cluster"][0::3].eq(0).all() and table["cluster"][1::3].eq(1).all()
    assert table["cluster_novelty"][2::3].min() > 3 and table["cluster_probability"][0::3].eq(1).all()
    assert "far from the model's rows: 25 rows" in said and contents() == before


def test_update_opens_a_cluster_and_describes_all_rows_in_the_files_units(command):
    table, said = command("update m second.csv --cluster-table clusters.csv")
    assert table["cluster"].tolist() == [0, 1, 2] * 25 and "1 new cluster" in said
    assert command("predict m second.csv")[0].equals(table) and len(CluProp.load("m").all_labels_) == 155
    clusters = pd.read_csv("clusters.csv", index_col="cluster")
    assert clusters["size"].tolist() == [54 + 25, 26 + 25, 25] and clusters["stability"].min() > 0.9
    assert 19_000 < float(re.search(r"y (\d+)", clusters["columns"][1])[1]) < 21_000
    assert clusters["medoid"][2].startswith("'=second")


def test_update_can_write_another_model(command):
    before = Path("m").read_bytes()
    command("update m second.csv --save-model n")
    assert Path("m").read_bytes() == before and CluProp.load("n").n_clusters_ == 3


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("predict m lacking.csv", "lacks the model's column y, kind"),
        ("update m lacking.csv", "lacks the model's column y, kind"),
        ("update cut second.csv", "cut is damaged"),
        ("predict second.csv m", "second.csv is no model file"),
        ("update absent second.csv", "absent: No such file"),
        ("update m second.csv -o m", "m is the input"),
        ("update m second.csv -o a.csv --cluster-table a.csv", "two outputs"),
        ("update m second.csv --cluster-table a.npy", ".xlsx"),
        ("update m second.csv --report a.pdf", ".html"),
        ("cluster first.csv --save-model first.csv", "is the input"),
    ],
)
def test_a_mistake_gets_one_line_and_changes_nothing(command, line, message):
    Path("lacking.csv").write_text("x,z\n1,2\n3,5\n")
    Path("cut").write_bytes(Path("m").read_bytes()[:-30])
    before = contents()
    assert re.fullmatch(f"cluprop: error: .*{re.escape(message)}.*\n", command(line, 1)[1])
    assert contents() == before


def test_a_failure_while_writing_keeps_the_model(command, monkeypatch):
    def fail(*_, **__):
        raise OSError(28, "No space left on device")

    before = contents()
    monkeypatch.setattr(outputs.io, "write", fail)
    assert "No space left" in command("update m second.csv -o a.csv", 1)[1] and contents() == before


def test_an_update_does_not_undo_another(command, monkeypatch):
    monkeypatch.setattr(outputs.io, "write", lambda *_, **__: [CluProp().fit(np.eye(20)).save("m")])
    assert "changed meanwhile" in command("update m second.csv -o a.csv", 1)[1]
    assert CluProp.load("m").n_features_in_ == 20 and not Path("a.csv").exists()


@pytest.mark.parametrize("named", [True, False])
def test_a_model_from_python(command, named):
    rows = pd.read_csv("first.csv")[["x", "y", "z"]]
    model = CluProp(metric="cosine").fit(rows[["y", "x"]] if named else rows.to_numpy())
    model.save("m")
    for name in ("predict", "update", "predict"):
        table, said = command(f"{name} m first.csv")
        assert np.array_equal(table["cluster"], model.labels_) and "warning" not in said


def test_a_model_file_of_format_1_labels_as_it_did(command):
    shutil.copytree(SAMPLES, "stored")
    found = command("predict stored/table-1.model stored/second.csv --scores")[0]
    pd.testing.assert_frame_equal(found, pd.read_csv("stored/predicted.csv"), atol=1e-3)


@pytest.mark.filterwarnings("ignore:.*not in English")
@pytest.mark.parametrize("name", ["gaps", "skip", "texts", "vectors", "part"])
def test_a_releases_models_keep_their_preparation_in_the_command_and_in_python(command, encoded, name):
    shutil.copytree(STORED, "stored")
    expected, path = pd.read_csv(STORED / "predicted.csv", index_col=[0, 1]).loc[name], f"stored/{name}.model"
    CluProp.load(path).save("again.model")
    for model in (path, "again.model"):
        found = command(f"predict {model} stored/third.csv --scores")[0]
        np.testing.assert_allclose(found[expected.columns], expected, atol=1e-3)
    frame = pd.read_csv(STORED / "third.csv").drop(5)
    assert CluProp.load(path).predict(frame).tolist() == expected["cluster"].drop(5).tolist()
    assert "added 0 rows" in command(f"update {path} stored/second.csv")[1]
    before = len(CluProp.load(path).all_labels_)
    command(f"update {path} stored/third.csv")
    assert len(CluProp.load(path).all_labels_) == before + 36 - (name == "skip")


def test_a_releases_models_describe_themselves_in_the_files_units_and_words():
    assert re.search(r"b (1,?9|2,?0)\d\d", CluProp.load(STORED / "skip.model").describe()["columns"][1])
    for name in ("texts", "vectors"):
        words = " ".join(CluProp.load(STORED / f"{name}.model").describe()["words"])
        assert "card" in words and "rain" in words


def test_a_pickle_of_format_3_keeps_its_metric_and_its_columns():
    model, predicted = pickle.loads((STORED / "frame.pickle").read_bytes())
    assert model.metric == model.preparation_.metric == "euclidean"
    assert np.array_equal(model.predict(pd.read_csv(STORED / "third.csv")[["a", "c"]]), predicted)


@pytest.mark.parametrize("with_names", [True, False])
def test_rows_that_the_model_has_are_labelled_but_not_added_again(command, with_names):
    first, second = (pd.read_csv(f"{name}.csv") for name in ("first", "second"))
    grown = pd.concat([first, second]).sample(frac=1, random_state=0)
    grown.to_parquet("grown.parquet", index=False)
    command("cluster first.csv --save-model m" + " --drop name" * (not with_names))
    for added in (75, 0):
        table, said = command("update m grown.parquet --scores")
        assert f"added {added} rows: the model now has 155" in said
        assert table["cluster"].equals(command("predict m grown.parquet")[0]["cluster"])


def test_answers_that_are_equal_by_chance_are_added_but_the_same_file_is_not(command):
    for seed in range(2):
        pd.DataFrame(np.random.default_rng(seed).integers(1, 4, (90, 3)), columns=list("abc")).to_csv(
            f"{seed}.csv", index=False
        )
    command("cluster 0.csv --save-model m")
    for file, added in (("1.csv", 90), ("1.csv", 0), ("0.csv", 0)):
        assert f"added {added} rows" in command(f"update m {file}")[1]


def test_an_update_waits_for_another_and_loses_none_of_its_rows(command):
    other = CluProp.load("m").partial_fit(pd.read_csv("second.csv")[:9].assign(x=lambda table: table.x + 1))
    waiting = threading.Thread(target=main, args=(["update", "m", "second.csv", "-q", "-o", "out.csv"],))
    with locked(Path("m")):
        waiting.start()
        waiting.join(0.3)
        other.save("m")
    waiting.join()
    assert len(CluProp.load("m").all_labels_) == 80 + 9 + 75


@pytest.mark.parametrize("kind", ["id", "text", "category", "beside a matrix"])
def test_a_dropped_column_reaches_no_model_even_at_an_update(command, kind):
    suffix = "npz" if kind == "beside a matrix" else "parquet"
    for name in ("first", "second"):
        rows = pd.read_csv(f"{name}.csv")[["x", "y", "z"]]
        secrets = [f"SECRET {row % 2 if kind == 'category' else name + str(row)}" for row in rows.index]
        rows = pd.DataFrame({"v": list(np.tile(rows, 2))}) if kind == "text" else rows
        if suffix == "npz":
            np.savez(f"{name}.npz", private=secrets, rows=rows)
        else:
            pd.DataFrame({"private": secrets}).join(rows).to_parquet(f"{name}.parquet")
    for line in (f"cluster first.{suffix} --drop private --save-model m", f"update m second.{suffix}"):
        table, said = command(f"{line} --cluster-table clusters.csv")
        assert "SECRET" in table["private"][0]
        assert b"SECRET" not in Path("m").read_bytes() + Path("clusters.csv").read_bytes() + said.encode()


@pytest.mark.parametrize("private", ["m", "second.csv"])
def test_no_output_is_more_readable_than_the_model_or_the_file(command, private):
    Path(private).chmod(0o600)
    command("update m second.csv --save-model n -o out.csv --cluster-table clusters.csv")
    assert not any(Path(name).stat().st_mode & 0o077 for name in ("n", "out.csv", "clusters.csv"))
