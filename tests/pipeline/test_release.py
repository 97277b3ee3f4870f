"""What earlier releases stored still opens. release/README.md says how each archive was made."""

import tarfile
from pathlib import Path

import numpy as np
import pytest

from experiments.config.load import load_config
from experiments.jobs.prepare import prepare
from experiments.jobs.task import Task
from experiments.plan.data import plan_dataset
from experiments.report.__main__ import main as report_command
from experiments.scores import compare
from experiments.store import prepared
from experiments.store.files import read_record
from experiments.store.frame import load_runs
from experiments.store.rows import read_rows
from experiments.store.timed import labels_file, load_labels, load_lists, read_outcome, whole_outcome


def unpack(release):
    with tarfile.open(Path(__file__).with_name("release") / f"{release}.tar.xz") as archive:
        archive.extractall(filter="data")


@pytest.mark.parametrize(("release", "dataset"), [("635720e", "flowers"), ("2267ec6", "mine")])
def test_lists_runs_and_rows_open_and_agree(project, capsys, release, dataset):
    unpack(release)
    classes = prepared.load_classes(prepared.folder_of(dataset))
    assert prepared.whole_info(prepared.folder_of(dataset))["rows"] == len(classes) == 150
    assert load_lists(next(Path("results/cache/neighbors").glob("*/*/*")), 1, 20)[0].shape[1] == 20
    scored = [
        compare(classes, load_labels(labels_file(folder, run["setting"], run["seed"])))["ami"]
        for folder in Path("results/cache/runs").glob("*/*/*")
        for run in whole_outcome(folder)["results"]
    ]
    cached = [row["ami"] for file in Path("results/cache/scores").rglob("*.tsv") for row in read_rows(file)]
    study = f"results/compare-{dataset}"
    runs = load_runs(study)
    assert sorted(scored) == pytest.approx(sorted(cached)) == sorted(runs["ami"])
    for run in runs.query("seed == 0").itertuples():  # it kept these labels for its picture
        assert compare(classes, run.labels)["ami"] == pytest.approx(run.ami)
    assert report_command(["publish", study]) == 0
    assert report_command(["compare", study]) == 0
    assert f"Matched {len(runs)} of the {len(runs)} rows" in capsys.readouterr().out


def test_the_first_releases_lists_runs_and_scores_open(project):
    unpack("fd6f5a9")
    files = list(Path("results/cache/scores").glob("*/*.json"))
    assert len(files) == 6
    for file in files:
        folder = Path("results/cache/runs", file.parent.name, file.stem)
        classes = prepared.load_classes(prepared.folder_of(file.parent.name))
        for run, scored in zip(read_outcome(folder)["results"], read_record(file)["results"], strict=True):
            labels = load_labels(labels_file(folder, run["setting"], run["seed"]))
            assert compare(classes, labels)["ami"] == pytest.approx(scored["ami"])
    lists = next(Path("results/cache/neighbors/moons").iterdir())
    assert load_lists(lists, 1, 20)[0].shape == (600, 20)


@pytest.mark.parametrize(
    ("release", "dataset"), [("fd6f5a9", "flowers"), ("635720e", "flowers"), ("2267ec6", "mine")]
)
def test_data_set_files_open_and_give_the_same_rows(project, release, dataset):
    unpack(release)
    datasets = dict(load_config(project.conf, {}).datasets)  # raises a file's fault
    assert datasets["shapes/atom"].shape == (800, 3)
    prepare(Task(plan_dataset(dataset, datasets[dataset]).params, Path("today")))
    stored = prepared.folder_of(dataset)
    assert prepared.load_points(Path("today")) == pytest.approx(prepared.load_points(stored), abs=1e-6)
    assert np.array_equal(prepared.load_classes(Path("today")), prepared.load_classes(stored))
