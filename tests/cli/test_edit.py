"""``cluprop edit``, and the names in the other commands' outputs."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

from cluprop import CluProp
from cluprop.cli import main

GROUPS = np.repeat(range(4), [50, 40, 30, 20])


def command(line, *more):
    try:
        return main([*line.split(), *more])
    except SystemExit as stop:
        return stop.code


@pytest.fixture(autouse=True)
def model(tmp_path, monkeypatch):
    """The file of a model of 1.csv, whose clusters are the groups. 2.csv has more of the same."""
    monkeypatch.chdir(tmp_path)
    for week in (1, 2):
        rows = 40 * np.eye(4)[GROUPS] + np.random.default_rng(week).normal(size=(140, 4))
        pd.DataFrame(rows, columns=list("abcd")).to_csv(f"{week}.csv", index=False)
    assert command("cluster 1.csv --metric euclidean -q -o o.csv --save-model m") == 0
    assert list(pd.read_csv("o.csv")) == [*"abcd", "cluster"]
    return tmp_path / "m"


def test_edits_are_made_in_order_and_last_through_an_update(capsys):
    name = 'a=b, "c" <i>'
    assert command("edit m --rename 3=x --merge 2,3 --split 0=2 --rename 4=y --rename", f"1={name}") == 0
    said = capsys.readouterr().err
    assert "merged 3 into cluster 2" in said and "split cluster 0 into 0, 4" in said
    edited = CluProp.load("m")
    assert edited.cluster_names_ == {1: name, 2: "x", 4: "y"}
    for verb in ("predict", "update"):
        assert command(f"{verb} m 2.csv -o o.csv --scores") == 0
        table = pd.read_csv("o.csv")
        assert list(table)[4:7] == ["cluster", "cluster_name", "cluster_probability"]
        assert table["cluster_name"].equals(table["cluster"].map(edited.cluster_names_))
        assert table["cluster"][50:].tolist() == [1] * 40 + [2] * 50 and set(table["cluster"][:50]) == {0, 4}
    assert np.array_equal(CluProp.load("m").all_labels_[:140], edited.labels_)
    assert command("edit m --rename 2=y --rename 4=x --rename 1= --save-model n") == 0
    assert CluProp.load("n").cluster_names_ == {2: "y", 4: "x"} != CluProp.load("m").cluster_names_


def test_a_name_is_no_formula_in_a_spreadsheet():
    openpyxl = pytest.importorskip("openpyxl")
    assert command("edit m --rename 0==1+1") == 0
    assert command("predict m 2.csv -o o.csv") == command("predict m 2.csv -o o.xlsx") == 0
    assert pd.read_csv("o.csv")["cluster_name"][0] == "'=1+1"
    cell = openpyxl.load_workbook("o.xlsx").active["F2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--merge 0,1 --rename 1=x", "no cluster 1 any more"),
        ("--rename 0=x --split 1 --rename 2=x", "cannot both be named"),
        ("--split 3=21", "cannot be split"),
        ("--merge 2", "must be like 2,5"),
        ("--rename Refunds", "must be like 3=Refunds"),
        ("--merge 0,1 --report nowhere/r.html", "no folder"),
    ],
)
def test_a_refused_line_leaves_the_model_as_it_was(model, capsys, flags, message):
    before = model.read_bytes()
    assert command(f"edit m {flags} --cluster-table t.csv") and message in capsys.readouterr().err
    assert model.read_bytes() == before and not model.with_name("t.csv").exists()


def test_without_an_edit_the_model_is_only_described(model):
    assert command("edit m --merge 3,0") == 0
    before = model.stat().st_mtime_ns
    assert command("edit m --cluster-table t.csv") == 0 and model.stat().st_mtime_ns == before
    assert pd.read_csv("t.csv")[["cluster", "size"]].to_numpy().tolist() == [[1, 40], [2, 30], [3, 70]]


def test_edits_at_the_same_time_are_all_kept():
    with ThreadPoolExecutor(4) as threads:
        assert not any(threads.map(command, [f"edit m -q --rename {at}=n{at}" for at in range(4)]))
    assert CluProp.load("m").cluster_names_ == {at: f"n{at}" for at in range(4)}
