"""``--save-model``, ``--cluster-table``, ``cluprop predict`` and ``cluprop update``."""

import io
import re
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from cluprop import CluProp
from cluprop.cli import main, outputs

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
    def fail(*_):
        raise OSError(28, "No space left on device")

    before = contents()
    monkeypatch.setattr(outputs.Writer, "write", fail)
    assert "No space left" in command("update m second.csv -o a.csv", 1)[1] and contents() == before


def test_an_update_does_not_undo_another(command, monkeypatch):
    monkeypatch.setattr(outputs.Writer, "write", lambda *_: CluProp().fit(np.eye(20)).save("m"))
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
