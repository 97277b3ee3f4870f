"""The manual's examples work as they are written. A block whose first line names a file is saved there."""

import re
import shlex
import shutil
from importlib import import_module
from pathlib import Path

import pandas as pd
import pytest
import yaml
from PIL import Image
from sklearn.datasets import make_blobs

import baselines
from cluprop.cli import main as cluprop_command
from experiments.plan.fingerprint import ROOT

_RUN_ELSEWHERE = ("after-the-fit.md", "scanpy-and-bertopic.md")  # by tests/estimator/test_manual.py
PAGES = [
    ROOT / "README.md",
    *sorted(page for page in ROOT.glob("docs/*.md") if page.name not in _RUN_ELSEWHERE),
]


def blocks(page):
    return re.findall(r"^```(python|yaml|sh)\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE)


@pytest.fixture
def checkout(project, monkeypatch):
    shutil.rmtree(project.conf)
    for name in ("baselines", "workflow"):  # copies, so that an example's module lies in the project
        (project.folder / name).unlink()
    for name in ("conf", "baselines", "workflow", "results/reference"):
        shutil.copytree(ROOT / name, project.folder / name)
    monkeypatch.setattr(baselines, "__path__", [*baselines.__path__, str(project.folder / "baselines")])
    return project


def write_users_files(command):
    """What an example takes its reader to have."""
    X = make_blobs(60, 8, random_state=0)[0]
    if "embeddings/" in command:
        Path("embeddings").mkdir(exist_ok=True)
        table = pd.DataFrame({"id": range(60), "title": "a title", "vector": list(X)})
        table.to_parquet("embeddings/2026-01.parquet")
    if "sales.xlsx" in command:
        pd.DataFrame(X).add_prefix("week ").to_excel("sales.xlsx", sheet_name="2024", index=False)
    if "cells.h5ad" in command:
        import_module("anndata").AnnData(X, obsm={"X_pca": X[:, :4]}).write_h5ad("cells.h5ad")


def check_the_worked_example(folder):
    summary = pd.read_csv(folder / "tables/summary.csv")
    scores = pd.read_csv(folder / "tables/scores.csv")
    assert set(summary.measure) == {"ami", "acc", "fmi"} and set(scores.protocol) == {"transfer"}
    for measure, rows in summary.set_index("method").groupby("measure"):
        values = scores[scores.measure == measure].pivot(index="dataset", columns="method", values="value")
        assert values.shape == (3, 4)
        assert rows["mean"].to_dict() == pytest.approx(values.mean().to_dict())
        assert rows["rank"].to_dict() == pytest.approx(values.rank(axis=1, ascending=False).mean().to_dict())
    assert (
        "Told the number of classes: Neighbour Ward, k-means." in (folder / "tables/scores.tex").read_text()
    )
    with Image.open(folder / "figures/ranks.png") as diagram:
        assert diagram.info["Comment"] == "ok"


def check_clusters(path):
    """Each example's data have several groups."""
    readers = {".xlsx": pd.read_excel, ".parquet": pd.read_parquet, ".csv": pd.read_csv}
    readers[".h5ad"] = lambda path: import_module("anndata").read_h5ad(path).obs
    assert 1 < readers[path.suffix](path)["cluster"].nunique() < 20


def run_line(line, checkout):
    program, *arguments = shlex.split(line, comments=True)
    if program == "cluprop":
        write_users_files(line)
        assert cluprop_command(arguments) == 0
        if "-o" in arguments:
            check_clusters(Path(arguments[arguments.index("-o") + 1]))
        if "--plot" in arguments:
            with Image.open(arguments[arguments.index("--plot") + 1]) as picture:
                assert len(set(picture.convert("RGB").tobytes())) > 50  # not blank
    elif program.endswith("snakemake") and "protocol=transfer" in arguments:
        checkout.snakemake("summary", "scores", "ranks", *arguments)  # each set's pictures are slow
        check_the_worked_example(*Path("results").glob("compare-*"))
    elif program.endswith("snakemake"):  # studies take minutes or days, so they are only planned
        assert arguments[0] == "--cores"
        targets, options = arguments[2:], []
        if "--config" in targets:
            targets, options = targets[: targets.index("--config")], targets[targets.index("--config") + 1 :]
        plan = checkout.plan(**{key: yaml.safe_load(v) for key, v in (o.split("=", 1) for o in options)})
        assert plan.jobs and set(targets) <= {"plan", *plan.outputs}
    elif program == "make":
        assert re.search(rf"^{arguments[0]}:", (ROOT / "Makefile").read_text(), re.MULTILINE)
    else:
        assert program in ("pip", "source", "python")  # tests/test_wheel.py installs the library


@pytest.mark.parametrize("page", list(filter(blocks, PAGES)), ids=lambda page: page.name)
def test_examples(page, checkout, capsys, uncompiled_plscan):
    names = {}
    for language, code in blocks(page):
        if file := re.match(r"# ([\w/-]+\.(?:yaml|py))\n", code):
            Path(file[1]).write_text(code)
        elif language == "python":
            capsys.readouterr()
            exec(code, names)
            assert capsys.readouterr().out.splitlines() == re.findall(r"print\(.*\)  # (.*)", code)
        else:
            assert language == "sh", "a YAML example must name its file"
            for line in code.splitlines():
                run_line(line, checkout)
