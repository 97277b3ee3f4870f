import io
import os
import re
import subprocess
import sys
from functools import partial
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from sklearn.metrics import adjusted_mutual_info_score

from cluprop import CluProp
from cluprop.cli.arguments import build_parser

ROOT = Path(__file__).resolve().parents[2]


def test_table_comes_back_with_its_clusters(run, blobs):
    done = run(blobs.path)
    assert done.status == 0
    assert [line.rpartition(",")[0] for line in done.out.splitlines()] == blobs.lines
    assert done.clusters == blobs.groups
    assert "75 rows on 4 columns: x, y, z, kind" in done.err
    assert "id (identifier), name (text)" in done.err
    assert "3 clusters, sizes: 30, 25, 20" in done.err


def test_options_reach_the_library_and_scores_are_scikit_learns(run, blobs):
    flags = "--metric manhattan -k 4 --propagation louvain --resolution 2 --seed 3 --label-column KIND"
    done = run(blobs.path, *flags.split())
    model = CluProp(4, metric="manhattan", propagation="louvain", resolution=2, random_state=3)
    assert done.clusters == model.fit_predict(blobs.points).tolist() != blobs.groups
    assert f"AMI {100 * adjusted_mutual_info_score(blobs.groups, done.clusters):.1f}%" in done.err


@pytest.mark.parametrize("suffix", ["csv", "tsv", "xlsx", "parquet", "jsonl"])
def test_noise_and_scores_are_the_librarys(run, blobs, save, tmp_path, suffix):
    path = save("\n".join([*blobs.lines, "8,far,900,-900,900,a", "9,gap,1,NA,1,a"]))
    out = tmp_path / f"out.{suffix}"
    assert (
        run(path, "--metric", "euclidean", "--noise", "--scores", "--missing", "skip", "-o", out).status == 0
    )
    readers = {"xlsx": pd.read_excel, "parquet": pd.read_parquet, "jsonl": partial(pd.read_json, lines=True)}
    table = readers.get(suffix, partial(pd.read_csv, sep=None, engine="python"))(out)
    model = CluProp(metric="euclidean", noise=True).fit(np.vstack([blobs.points, [900, -900, 900]]))
    assert table["cluster"].tolist() == [*model.labels_[:-1], -1, -1]
    np.testing.assert_allclose(table["cluster_probability"], [*model.probabilities_, np.nan], rtol=1e-5)
    np.testing.assert_allclose(table["cluster_outlier_score"], [*model.outlier_scores_, np.nan], rtol=1e-5)
    assert "on 4 columns: x, y, z, kind" in run(out, "--missing", "skip").err


def test_standard_input(run, blobs, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(blobs.path.read_bytes())))
    done = run("-", "--quiet")
    assert (done.clusters, done.err) == (blobs.groups, "")


def test_matrix_in_labels_out(run, blobs, tmp_path):
    np.save(tmp_path / "x.npy", blobs.points)
    assert run(tmp_path / "x.npy", "-o", tmp_path / "labels.npy").out == ""
    assert np.load(tmp_path / "labels.npy").tolist() == blobs.groups


@pytest.mark.parametrize("rule", ["skip", "mean", "median"])
def test_missing_values_keep_rows_aligned(run, blobs, save, rule):
    row = blobs.groups.index(0)
    cells = blobs.lines[row + 1].split(",")
    blobs.lines[row + 1] = ",".join([*cells[:4], "NA", *cells[5:]])
    path = save("\n".join(blobs.lines))
    assert f"line {row + 2}, column 'z' is missing" in run(path, "--metric", "euclidean").err
    done = run(path, "--missing", rule)
    blobs.groups[row] = -1 if rule == "skip" else 0
    assert done.clusters == blobs.groups
    assert done.rows[row]["z"] == "NA"


@pytest.mark.parametrize("text", ["x,y\n5,2\n", "x,y\n5,2\n3,9\n", "x,y\n" + "5,2\n" * 30])
def test_tiny_and_constant_tables(run, save, tmp_path, text):
    done = run(save(text), "--plot", tmp_path / "a.svg")
    assert (done.status, len(done.clusters)) == (0, text.count("\n") - 1)


def test_row_of_zeros_is_named_once_by_its_line(run, blobs, save):
    done = run(save("\n".join([*blobs.lines, "9,nothing,0,0,0,a"])), "--metric", "cosine")
    assert done.clusters == [*blobs.groups, -1]
    assert re.findall("warning: .*: (.*)", done.err) == ["line 77"]


def test_a_column_that_decides_unscaled_distances_is_named(run, blobs):
    assert "'id' counts most" in run(blobs.path, "--columns", "id,x,y", "--metric", "euclidean").err
    assert "counts most" not in run(blobs.path, "--columns", "id,x,y", "--scale", "standard").err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["absent.csv"], "absent.csv: No such file"),
        (["."], "there is no Parquet or .npy file"),
        (["blobs.csv", "--metric", "cosin"], "cosin"),
        (["blobs.csv", "--propagation", "magic"], "magic"),
        (["blobs.csv", "-k", "0"], "at least 1"),
        (["blobs.csv", "--colour"], "--colour"),
        (["blobs.csv", "--label-column", "knd"], "did you mean 'kind'"),
        (["blobs.csv", "--plot", "nowhere/a.png"], "no folder"),
        (["blobs.csv", "--plot", "a.gif"], ".png"),
        (["blobs.csv", "-o", "blobs.csv"], "is the input"),
        (["blobs.csv", "-o", "a.json"], ".xlsx"),
        (["negative.csv", "--metric", "jensen_shannon"], "line 3, column 'b' is negative"),
    ],
)
def test_bad_input_gets_one_line_and_changes_nothing(
    run, blobs, save, tmp_path, monkeypatch, arguments, message
):
    monkeypatch.chdir(tmp_path)
    save("a,b\n5,2\n3,-1\n", "negative.csv")
    save("precious", "out.csv")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    done = run("-o", "out.csv", *arguments)
    assert done.status != 0
    assert re.fullmatch(f"cluprop: error: .*{re.escape(message)}.*\n", done.err)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_plot_shows_names_as_text(run, blobs, save, tmp_path):
    path = save("\n".join(["id,name,$\\oops{$,<b>,z,kind", *blobs.lines[1:]]))
    assert run(path, "--drop", "z,kind", "--plot", tmp_path / "a.svg").status == 0
    ElementTree.parse(tmp_path / "a.svg")
    assert all(text in (tmp_path / "a.svg").read_text() for text in ("$\\oops{$", "0 (30)", "2 (20)"))


def test_plot_of_sparse_rows(run, blobs, tmp_path):
    sparse.save_npz(tmp_path / "x.npz", sparse.csr_matrix(blobs.points))
    assert run(tmp_path / "x.npz", "--plot", tmp_path / "a.png").clusters == blobs.groups
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


def test_file_cannot_send_escape_codes_to_the_terminal(run, blobs, save):
    done = run(save("\n".join(["id,\x1b[2Jname,x\x1b[31m,y,z,kind", *blobs.lines[1:]])))
    assert done.status == 0
    assert "\x1b" not in done.err


def test_closed_pipe_is_no_error_message(blobs):
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "cluprop", "cluster", blobs.path]
    done = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE, cwd=ROOT)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


def test_help_loads_no_numerical_library():
    command = [sys.executable, "-X", "importtime", "-m", "cluprop", "cluster", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True, cwd=ROOT)
    assert "examples:" in done.stdout
    assert not re.search("numpy|numba|sklearn", done.stderr)


def test_manual_names_every_flag(capsys):
    with pytest.raises(SystemExit):
        build_parser().parse_args(["cluster", "--help"])
    flags = set(re.findall(r"--[a-z-]+", capsys.readouterr().out))
    named = {
        page.name: set(re.findall(r"--[a-z][a-z-]+", page.read_text())) for page in ROOT.glob("docs/*.md")
    }
    assert named["command-line.md"] <= flags <= set().union(*named.values())
