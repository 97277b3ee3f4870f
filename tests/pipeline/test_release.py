"""What the releases' manuals offer still works, with their files and over the caches that they wrote."""

import tarfile
from pathlib import Path

import pandas as pd
import pytest

from experiments.config.load import load_config
from experiments.plan.fingerprint import ROOT
from experiments.plan.study import Plan
from experiments.report.__main__ import main as report_command
from experiments.report.tables.cells import read_cells
from experiments.scores import compare
from experiments.store import prepared
from experiments.store.files import read_record
from experiments.store.frame import load_runs
from experiments.store.rows import read_rows
from experiments.store.runs import RunsFolder
from experiments.store.timed import labels_file, load_labels, load_lists, read_outcome, whole_outcome


def unpack(release):
    with tarfile.open(Path(__file__).with_name("release") / f"{release}.tar.xz") as archive:
        archive.extractall(filter="data")


@pytest.fixture
def released(project):
    project.own("baselines", "workflow")  # so that the example's module lies in the project
    unpack("fd6f5a9")
    return project


def test_what_635720e_stored_opens(project, capsys):
    unpack("635720e")
    classes = prepared.load_classes(prepared.folder_of("flowers"))
    assert prepared.whole_info(prepared.folder_of("flowers"))["rows"] == len(classes) == 150
    assert load_lists(next(Path("results/cache/neighbors").glob("*/*/*")), 1, 20)[0].shape[1] == 20
    scored = []
    for folder in Path("results/cache/runs").glob("*/*/*"):
        for run in whole_outcome(folder)["results"]:
            scored.append(
                compare(classes, load_labels(labels_file(folder, run["setting"], run["seed"])))["ami"]
            )
    cached = [row["ami"] for file in Path("results/cache/scores").rglob("*.tsv") for row in read_rows(file)]
    runs = load_runs("results/compare-flowers")
    assert sorted(scored) == pytest.approx(sorted(cached)) == sorted(runs["ami"])
    for run in runs.query("seed == 0").itertuples():  # it kept these labels for its picture
        assert compare(classes, run.labels)["ami"] == pytest.approx(run.ami)

    plan = project.plan(dataset="flowers", method="leiden,kmeans", seeds=2)  # with its conf/
    assert RunsFolder("results/compare-flowers/runs/compare-flowers").costs().keys() == {
        job.cost_name for job in plan.jobs.values()
    }
    assert report_command(["publish", "results/compare-flowers"]) == 0
    assert report_command(["compare", "results/compare-flowers"]) == 0
    assert f"Matched {len(runs)} of the {len(runs)} rows" in capsys.readouterr().out


def test_its_stored_data_opens(released):
    for file in Path("results/cache/scores").glob("*/*.json"):
        folder, classes = (
            Path("results/cache/runs", file.parent.name, file.stem),
            prepared.load_classes(prepared.folder_of(file.parent.name)),
        )
        for run, scored in zip(read_outcome(folder)["results"], read_record(file)["results"], strict=True):
            labels = load_labels(labels_file(folder, run["setting"], run["seed"]))
            assert compare(classes, labels)["ami"] == pytest.approx(scored["ami"])
    lists = next(Path("results/cache/neighbors/moons").iterdir())
    assert load_lists(lists, 1, 20)[0].shape == (600, 20)


def test_its_examples_run_over_its_cache_and_give_its_scores(released):
    assert report_command(["publish", "results/mine"]) == 0
    cached = {path: path.read_bytes() for path in Path("results/cache").rglob("*.*") if path.is_file()}
    options = "--config", "study=mine", "overrides=seeds=2 compare.methods=[birch]"
    released.snakemake(*options)
    assert cached == {path: path.read_bytes() for path in cached}
    for name in (
        "claims.md",
        "provenance.json",
        "report.html",
        "tables/weights.tex",
        "figures/clusters-flowers.pdf",
    ):
        assert Path("results/mine", name).stat().st_size
    assert len(pd.read_csv("results/mine/clusters/flowers.csv")["birch"]) == 150
    then, now = (read_cells(Path(f"results/{folder}/tables/weights.csv")) for folder in ("reference", "mine"))
    amis = {key: cell.value for key, cell in then.items() if cell.measure == "ami"}
    assert amis and amis == pytest.approx({key: now[key].value for key in amis}, abs=0.5)

    released.snakemake("data/prepared/fetched", "--config", "dataset=fetched", "method=birch")
    assert "127.0.0.1" not in Path("results/logs/download/fetched/flowers.csv.log").read_text()


@pytest.mark.parametrize(
    "options",
    [
        {"study": "demo"},
        {"study": "beyond", "overrides": "threads=1"},
        {"dataset": "flowers", "overrides": "compare.methods=[cluprop,hdbscan,kmeans]"},
        {
            "skip": "pamap2,mnist8m",
            "measure": "smalldata,theorem",
            "overrides": "limits.minutes=30 method.dane.grid.n_neighbors=[10,14] shard_rows=50000 "
            "+experiment.mnist.runs.dcn.seeds=1 experiment.mnist.runs.leiden.grid.n_trees=4",
        },
    ],
    ids=lambda options: next(iter(options.values())),
)
def test_its_options_work_with_its_files_and_with_todays(released, options, uncompiled_plscan):
    old, new = (Plan(load_config(conf, options)) for conf in (released.conf, ROOT / "conf"))
    assert set(old.drawn()) <= set(new.drawn())
    for plan in (old, new) if "measure" in options else ():
        sweeps = {
            sweep.run: sweep for name in ("Prop-mnist", "ANG-lei") for sweep in plan.outputs[name].sweeps
        }
        assert {setting["n_neighbors"] for setting in sweeps["dane"].settings} == {10, 14}
        assert (sweeps["dcn"].seeds, sweeps["leiden"].settings[0]["n_trees"]) == ([0], 4)
        assert not {job.data.name for job in plan.jobs.values()} & {"pamap2", "mnist8m"}


def test_its_questions_to_snakemake_are_answered(released):
    options = "--config", "dataset=mine", "overrides=compare.methods=[leiden]"
    assert "compare-mine" in released.snakemake("--list-target-rules", *options).split()
    assert 'label = "cluster"' in released.snakemake("--rulegraph", *options)
