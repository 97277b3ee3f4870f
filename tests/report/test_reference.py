"""`python -m experiments.report compare` and `publish`."""

import shutil

import numpy as np
import pytest
from scipy import stats

from experiments.config.outputs import Figure
from experiments.report.__main__ import main
from experiments.report.figures import write_figure
from experiments.report.reference.compare import allowance
from experiments.report.tables.cells import Cell, index, write_cells
from experiments.store.rows import new_row
from experiments.store.runs import RunsFolder
from tests.report.made_up import context, frame


def results(folder, *cells):
    (folder / "tables").mkdir(parents=True)
    write_cells(index(cells), folder / "tables/t.csv")
    return folder


def cell(method, values, measure="ami"):
    sd = float(np.std(values, ddof=1)) if len(values) > 1 else None
    return Cell("toy", method, measure, float(np.mean(values)), sd, seeds=len(values))


def run(command, *studies, reference):
    return main([command, *map(str, studies), "--reference", str(reference)])


def files(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*.*")}


def test_the_allowance_is_students_test_at_one_percent():
    rng = np.random.default_rng(0)
    for _ in range(60):
        a, b = rng.normal(50, 3, rng.integers(1, 6)), rng.normal(rng.uniform(50, 65), 3, 5)
        assert (abs(a.mean() - b.mean()) > allowance(a, b)) == (stats.ttest_ind(a, b).pvalue < 0.01)


def scored(folder, **amis):
    origin = {"commit": "c0ffee", "machine": {}}
    RunsFolder(folder).add_rows(
        new_row("toy", method, {"k": 4}, seed, origin, ami=float(ami), seconds=float(len(str(folder))))
        for method in amis
        for seed, ami in enumerate(amis[method])
    )


def test_compare_lists_only_the_scores_that_the_seeds_do_not_explain(tmp_path, capsys):
    scored(tmp_path / "r/runs", noisy=[70, 75, 80], steady=[70, 70.1, 70.2], fixed=[40], moved=[40], gone=[1])
    scored(tmp_path / "f/runs/t", noisy=[73, 78, 83], steady=[73, 73.1, 73.2], fixed=[40.2], moved=[38])
    assert run("compare", tmp_path / "f", reference=tmp_path / "r") == 1
    assert capsys.readouterr().out.splitlines() == [
        "Matched 8 of the 8 rows computed here with the reference's.",
        "toy moved (k = 4) ami is 38.0, reference 40.0, allowed ± 0.5",
        "toy steady (k = 4) ami is 73.1, reference 70.1, allowed ± 0.5",
        "2 of 4 scores differ by more than the seeds allow.",
    ]


def test_compare_does_not_pass_when_it_compared_nothing(tmp_path, capsys):
    scored(tmp_path / "r/runs", a=[1])
    scored(tmp_path / "f/runs/t", b=[1])
    for study, message in (("none", "is not a folder"), ("f", "no row of scores in common")):
        assert run("compare", tmp_path / study, reference=tmp_path / "r") == 2
        assert message in capsys.readouterr().err


def test_publish_copies_both_studies_side_by_side(finished_study, tmp_path):
    beyond = results(tmp_path / "beyond", cell("a", [1]))
    (beyond / "claims.md").write_text("beyond's")
    (beyond / "tables/.u.csv.unfinished-1.csv").write_text("half")
    empty = Figure(title="T", kind="curves", datasets=["toy"], methods={"a": {}})
    write_figure("skipped", empty, frame(), context(beyond))
    assert run("publish", finished_study, beyond, reference=tmp_path / "r") == 0
    extra = {"tables/t.csv": (beyond / "tables/t.csv").read_bytes(), "claims-beyond.md": b"beyond's"}
    assert files(tmp_path / "r") == files(finished_study) | extra


@pytest.mark.parametrize("fault", ["there is nothing in", "the limit is"])
def test_a_refused_publish_changes_nothing(finished_study, tmp_path, capsys, monkeypatch, fault):
    reference = results(tmp_path / "r", cell("a", [1]))
    before = files(reference)
    study = shutil.copytree(finished_study, tmp_path / "paper")
    if fault == "the limit is":
        monkeypatch.setattr("experiments.report.reference.publish.MOST_BYTES", 1000)
    else:
        write_cells(index([Cell("toy", "a", "ami", status="not run")]), study / "tables/t.csv")
    assert run("publish", study, reference=reference) == 2
    assert fault in capsys.readouterr().err
    assert files(reference) == before
