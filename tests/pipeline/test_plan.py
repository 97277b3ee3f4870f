import re
from pathlib import Path

import pytest

from experiments.config.load import load_config
from experiments.plan.fingerprint import ROOT, code_hash, modules_reached
from experiments.plan.study import Plan
from experiments.results import scores_frame
from experiments.storage import write_record

SWEEP = {"datasets": ["blobs"], "grid": {"knn": "exact", "search_k": 20}}


def outputs(plan, stage):
    return {output for output in plan.jobs if output.startswith(f"results/cache/{stage}/")}


def test_the_paper_study_has_every_table_and_figure():
    plan = Plan(load_config(ROOT / "conf", {}))
    tables = "ANG-lei nmi-ari-cc Prop-mnist ami-pamap2-l2 mnist8m-cosine Mnist8m-Dane mnist8m-time smalldata"
    figures = "mnist_leiden_AMI mnist_louvain_AMI Pamap-Leiden Pamap-NNDescent Mnist8m-Dane-k DNP"
    for name in [*tables.split(), "USPEC-small", "USPEC-large"]:
        assert f"results/paper/tables/{name}.csv" in plan.targets[name]
    for name in figures.split():
        assert f"results/paper/figures/{name}.pdf" in plan.targets[name]


def test_the_demo_runs_every_method_offline(monkeypatch):
    monkeypatch.chdir(ROOT)
    plan = Plan(load_config(ROOT / "conf", {"study": "demo"}))
    assert {sweep.method for sweep in plan.sweeps if sweep.scores} == set(plan.config.methods)
    assert not [output for output in plan.jobs if output.startswith("data/raw")]


def test_experiments_share_runs_and_methods_share_lists(project):
    project.write("method/spectacl", label="SpectACl", module="baselines.spectacl")
    project.experiment({"leiden": SWEEP, "dane": SWEEP, "spectacl": {"datasets": ["blobs"]}}, "first")
    project.experiment({"again": {**SWEEP, "method": "leiden"}}, "second")
    plan = project.plan()
    assert (len(outputs(plan, "runs")), len(outputs(plan, "neighbors"))) == (3, 1)


def test_each_k_is_charged_its_own_search_unless_one_is_named(project):
    project.experiment(
        {"leiden": {"datasets": ["blobs"], "grid": {"n_neighbors": [4, 6, 30], "search_k": 6}}}
    )
    plan = project.plan()
    assert sorted(plan.jobs[output].params["k"] for output in outputs(plan, "neighbors")) == [6, 30]


def test_scoring_and_drawing_are_no_part_of_a_clusterings_code():
    for job in ("neighbors", "propagation", "baseline", "estimator"):
        reached = modules_reached([f"experiments.jobs.{job}"], ROOT)
        assert "experiments.jobs.supervise" in reached
        assert not [name for name in reached if re.search("score|report|schema", name)]
    assert "cluprop.propagation.dane" not in modules_reached(
        ["experiments.jobs.neighbors", "baselines.dbscan"], ROOT
    )


def test_cuts_are_stated(project):
    project.edit("method/leiden", cheap={"resolution": 2})
    project.experiment({"leiden": SWEEP})
    assert project.plan().sweeps[0].note == ""
    (sweep,) = project.plan(overrides="seeds=1 max_settings=3 cheap=true").sweeps
    assert sweep.note == "1 seed instead of 5; 3 of 9 settings; cut to resolution=2"
    assert [(s["n_neighbors"], s["resolution"]) for s in sweep.settings] == [(6, 2), (12, 2), (18, 2)]


def test_a_skipped_data_set_has_no_job_and_reads_not_run(project):
    project.experiment({"leiden": SWEEP})
    plan = project.plan(skip="blobs")
    assert all(output.startswith("results/paper/") for output in plan.jobs)
    frame = scores_frame(plan.jobs["results/paper/tables/trial.csv"].params["sweeps"])
    assert set(frame["status"]) == {"not run"}
    assert frame["ami"].isna().all()


def test_raising_a_limit_reruns_only_the_jobs_that_passed_it(project):
    project.experiment({"leiden": SWEEP, "dane": SWEEP})
    before = outputs(project.plan(), "runs")
    slow, quick = sorted(before)
    write_record(Path(slow, "outcome.json"), {"passed": {"limit_seconds": 7200}})
    write_record(Path(quick, "outcome.json"), {"passed": {}})
    for unhelpful in ("", "limits.minutes=60", "limits.memory_gb=64"):
        assert outputs(project.plan(overrides=unhelpful), "runs") == before
    raised = project.plan(overrides="limits.minutes=240")
    assert outputs(raised, "runs") == {f"{slow}-try2", quick}
    assert raised.jobs[quick].fingerprint() == project.plan().jobs[quick].fingerprint()


@pytest.mark.parametrize(
    ("file", "text", "reruns"),
    [
        ("lib/used.py", "def f():\n    return 2", True),
        ("lib/deep.py", "x = 2", True),
        ("lib/used.py", 'def f():\n    """Said."""\n    from . import deep  # why', False),
        ("lib/other.py", "def g(): return 2", False),
    ],
)
def test_the_code_hash_follows_just_what_a_job_imports(tmp_path, file, text, reruns):
    files = {
        "job.py": "import json\nfrom lib import f",
        "lib/__init__.py": "from lib.used import f\nfrom lib.other import g",
        "lib/used.py": "def f():\n    from . import deep",
        "lib/deep.py": "x = 1",
        "lib/other.py": "def g(): return 1",
    }
    for root, contents in (("old", files), ("new", {**files, file: text})):
        (tmp_path / root / "lib").mkdir(parents=True)
        for name, content in contents.items():
            (tmp_path / root / name).write_text(content)
    assert (code_hash("job", root=tmp_path / "old") != code_hash("job", root=tmp_path / "new")) == reruns
