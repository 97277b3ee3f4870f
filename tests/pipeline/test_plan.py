import re
import shutil
import sys
from importlib.machinery import PathFinder
from pathlib import Path

import pytest

from experiments.config.load import load_config
from experiments.forecast.estimates import estimate
from experiments.forecast.needs import PROCESS_BYTES, Forecast, Machine
from experiments.forecast.schedule import Booking, simulate
from experiments.forecast.words import describe_plan
from experiments.plan.fingerprint import ROOT, code_hash, modules_reached
from experiments.plan.study import Plan
from experiments.store.files import write_record
from experiments.store.runs import RunsFolder

SWEEP = {"datasets": ["blobs"], "grid": {"knn": "exact", "search_k": 20}}
SERVER = Machine(32, 230e9, 1e12, is_here=False)


def keys(plan, stage):
    return {job.key for job in plan.jobs.values() if job.stage == stage}


@pytest.fixture(scope="module")
def paper(tmp_path_factory):
    """Planned where nothing has run."""
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("empty"))
        return Plan(load_config(ROOT / "conf", {}))


def test_the_paper_study_has_every_table_and_figure(paper):
    tables = "ANG-lei nmi-ari-cc Prop-mnist ami-pamap2-l2 mnist8m-cosine Mnist8m-Dane mnist8m-time smalldata"
    figures = "mnist_leiden_AMI mnist_louvain_AMI Pamap-Leiden Pamap-NNDescent Mnist8m-Dane-k DNP"
    for name in [*tables.split(), "USPEC-small", "USPEC-large"]:
        assert f"results/paper/tables/{name}.csv" in paper.drawn()
    for name in figures.split():
        assert f"results/paper/figures/{name}.pdf" in paper.drawn()


def test_the_formulas_fit_the_committed_costs_of_the_deformed_digits(project):
    costs = RunsFolder(ROOT / "results/reference/runs").costs()
    plan = Plan(load_config(ROOT / "conf", {"study": "large", "dataset": "deformed-digits"}))
    jobs = [job for job in plan.jobs.values() if job.cost_name in costs]
    assert {"leiden", "louvain", "dane", "nndescent-k80", "sdbscan", "uspec"} <= {job.method for job in jobs}
    for job in jobs:
        cost = costs[job.cost_name]
        assert 1 / 2.5 < estimate(job).seconds / (cost["cpu_seconds"] * job.shards) < 2.5, job.cost_name
        assert 0.9 < (PROCESS_BYTES + estimate(job).bytes) / 1e6 / cost["peak_mb"] < 3, job.cost_name


def test_the_plan_is_short_and_the_paper_fits_in_40_gb(paper, project):
    text = describe_plan(paper, SERVER)
    assert len(text.splitlines()) <= 80
    assert all(
        re.search(rf"^{re.escape(name)} .* extrapolated$", text, re.M)
        for name in (*paper.outputs, *paper.data)
    )
    assert (
        3 + 6.3 + 5.2 < float(re.search(r"([\d.]+) GB of disk", text)[1]) <= 40
    )  # downloads, MNIST8M, its lists
    assert text.endswith("All of it fits this machine, and no cell is forecast to pass a limit.")
    assert "83 GB, is for nndescent-k80 on mnist8m: PyNNDescent needs the 8,100,000 rows twice" in text
    claims = [claim for claim in paper.claims.values() if claim.paper]
    assert f"It settles {len(claims)} of {len(claims)} claims" in text
    assert re.search(rf"^smalldata +{sum('smalldata' in claim.tables() for claim in claims)} ", text, re.M)


def test_only_the_jobs_that_do_not_fit_are_left_out(project):
    plan = Plan(load_config(ROOT / "conf", {"experiment": "mnist8m"}))
    machine, before = Machine(2, 22e9, 1e11), plan.clusterings()
    text, forecast = describe_plan(plan, machine), Forecast(plan, machine)
    assert re.search(r"Left out: \d+ jobs on mnist8m .* needs 83 GB of memory, and the machine has 22", text)
    sweeps = forecast.without(forecast.misfits()).plan.outputs["mnist8m-cosine"].sweeps
    assert plan.clusterings() == before  # a forecast changes no plan
    kept = {"leiden-native", "dane-native", "sdbscan", "sdbscan-1nn", "sngdbscan"}
    assert {sweep.run for sweep in sweeps if sweep.jobs} == kept
    assert all(re.match(r"left out: needs \d+ GB of memory", s.status) for s in sweeps if not s.jobs)


def test_the_largest_data_set_is_left_out_of_a_full_disk_unless_the_check_is_off(project):
    project.write("dataset/large", defaults=["blobs"], shape=[10**6, 500])
    project.experiment({"kmeans": {"datasets": ["large", "blobs"]}})
    for check_fit, kept in ((True, ["blobs"]), (False, ["large", "blobs"])):
        forecast = Forecast(project.plan(check_fit=check_fit, seeds=1), Machine(2, free_disk=1e9))
        assert [job.data.name for job in forecast.without(forecast.misfits()).plan.clusterings()] == kept


def test_the_quick_study_is_a_part_of_the_paper_that_fits_an_hour(paper, project):
    shutil.copytree(ROOT / "results/reference/runs", "results/reference/runs")
    plan = Plan(load_config(ROOT / "conf", {"study": "quick"}), cores=2)
    forecast = Forecast(plan, Machine(2, 20e9, is_here=False))
    runs = plan.clusterings()
    assert (
        25 < (forecast.need(runs, plan.outputs.values()).seconds + forecast.compile_seconds(runs)) / 60 < 40
    )
    assert {job.cost_name for job in runs} <= {job.cost_name for job in paper.clusterings()}
    assert all(
        sweep.jobs
        for c in plan.claims.values()
        for sweep in plan.sweeps_behind(c)
        if sweep.dataset in plan.data
    )
    assert max(runs, key=forecast.priorities.get) in plan.sweeps_behind(plan.claims["mnist-leiden"])[0].jobs


def test_quick_tables_come_first_and_large_data_last(paper):
    priority = Forecast(paper, SERVER).priorities
    quick, slow = (paper.outputs[name].jobs for name in ("Prop-mnist", "mnist_louvain_AMI"))
    assert min(map(priority.get, quick)) > max(priority[job] for job in slow if job.method == "dbhd")
    is_large = [job.data.is_large for job in sorted(priority, key=priority.get, reverse=True)]
    assert is_large == sorted(is_large) and len(set(priority.values())) == len(priority)


def test_the_paper_takes_36_hours_on_32_cores_and_128_gb(project):
    shutil.copytree(ROOT / "results/reference/runs", "results/reference/runs")
    text = describe_plan(Plan(load_config(ROOT / "conf", {}), 32), Machine(32, 0.9 * 128e9, is_here=False))
    disk, hours = re.search(r"([\d.]+) GB of disk, .* and ([\d.]+) h,", text).groups()
    assert float(hours) <= 36 and float(disk) <= 40
    assert text.endswith("no cell is forecast to pass a limit.")


def test_a_schedule_worked_on_paper(project):
    """The search has both cores for 10 s. Then the memory holds one reader at a time, or both."""
    project.experiment({"leiden": SWEEP, "dane": SWEEP})
    first, second = project.plan().clusterings()
    bookings = {first: Booking(5, 1, 60), second: Booking(3, 1, 60), first.lists: Booking(10, 2, 1)}
    lists = 600 * 20 * 8
    assert (simulate(bookings, 2, 100), simulate(bookings, 2, 120)) == ((18, lists), (15, lists))


@pytest.mark.parametrize(
    ("cost", "words"),
    [
        ({"cpu_seconds": 139 * 60, "peak_mb": 500}, "it needs 2.3 h for one setting, and the limit is 2.0 h"),
        ({"cpu_seconds": 1, "peak_mb": 9000}, "it needs 9.0 GB, and the limit is 8.0"),
    ],
)
def test_a_cell_that_would_pass_a_limit_is_named_and_its_claim_is_not_counted(project, cost, words):
    project.experiment({"kmeans": {"datasets": ["blobs"]}, "dane": SWEEP})
    checks = {
        name: [{"rule": "value", "table": "trial", "of": [name], "at_least": 1}]
        for name in ("kmeans", "dane")
    }
    project.edit(
        "experiment/trial",
        claims={n: {"statement": n, "source": "here", "checks": c} for n, c in checks.items()},
    )
    plan, machine = project.plan(), Machine(1, 1e11, 1e11)
    assert "It settles 2 of 2 claims" in describe_plan(plan, machine)
    RunsFolder("results/any/runs/table").add_costs({plan.clusterings()[0].cost_name: cost})
    text = describe_plan(plan, machine)
    assert f"Past a limit: kmeans on blobs: {words}. Cells: trial/kmeans." in text
    assert "It settles 1 of 2 claims" in text


def test_a_job_takes_the_threads_that_it_can_use(paper):
    threads = {(sweep.run, sweep.jobs[0].threads) for sweep in paper.outputs["Prop-mnist"].sweeps}
    assert threads >= {("leiden", 1), ("dane", 1), ("leiden-native", 32)}
    assert {job.threads for job in paper.jobs.values() if job.data.name == "soybean"} == {1}


def test_a_measured_cost_replaces_the_formula(project):
    project.experiment({"kmeans": {"datasets": ["blobs"]}})
    plan = project.plan(seeds=2)
    (job,) = plan.jobs.values()
    RunsFolder("results/any/runs/table").add_costs({job.cost_name: {"cpu_seconds": 1800, "peak_mb": 2000}})
    text = describe_plan(project.plan(seeds=4), Machine(1, 1e11, 1e11))
    assert re.search(r"^trial +0 +0 +0.000 +2.0 +2.0 +0/1 +measured$", text, re.M), text


def test_the_demo_runs_offline(monkeypatch):
    monkeypatch.chdir(ROOT)
    plan = Plan(load_config(ROOT / "conf", {"study": "demo"}))
    assert plan.jobs and not plan.downloads


def test_experiments_share_runs_and_methods_share_lists(project):
    project.copy("method/dpa")
    project.write("method/hdbscan", label="HDBSCAN", module="baselines.hdbscan")
    rivals = {name: {"datasets": ["blobs"]} for name in ("dpa", "hdbscan")}
    project.experiment({"leiden": SWEEP, "dane": SWEEP}, "first")
    project.experiment({"again": {**SWEEP, "method": "leiden"}}, "second")
    assert [len(keys(project.plan(), stage)) for stage in ("runs", "neighbors")] == [2, 1]
    project.experiment(rivals, "third")
    assert [len(keys(project.plan(), stage)) for stage in ("runs", "neighbors")] == [4, 2]


def test_no_long_run_of_igraph_or_leidenalg_on_large_data_is_in_two_jobs(paper):
    runs = [
        (job.lists.key, *job.params["seeds"], *sorted(setting.items()))
        for job in paper.clusterings()
        if job.data.is_large and job.params["kind"] == "propagation"
        for setting in job.params["settings"]
        if setting["backend"] != "native"
    ]
    assert len(runs) == len(set(runs)) > 100


def test_each_k_is_charged_its_own_search_unless_one_is_named(project):
    project.experiment(
        {"leiden": {"datasets": ["blobs"], "grid": {"n_neighbors": [4, 6, 30], "search_k": 6}}}
    )
    assert sorted(job.lists.params["k"] for job in project.plan().outputs["trial"].jobs) == [6, 30]


def test_scoring_and_drawing_are_no_part_of_a_clusterings_code():
    for job in ("neighbors", "propagation", "baseline", "estimator"):
        reached = modules_reached([f"experiments.jobs.{job}"], ROOT)
        assert "experiments.jobs.supervise" in reached
        assert not [
            name
            for name in reached
            if re.search(r"^experiments.*(score|report|schema)|cluprop.io.reading", name)
        ]
    assert "cluprop.propagation.dane" not in modules_reached(
        ["experiments.jobs.neighbors", "baselines.dbscan"], ROOT
    )


def test_the_papers_grids_serve_only_the_experiments_that_ask_for_them(project):
    def tried(**options):
        return [
            setting["n_init"]
            for job in project.plan(**options).clusterings()
            for setting in job.params["settings"]
        ]

    project.edit(
        "method/kmeans", grid={"n_init": 1}, paper_grids=[{"datasets": ["blobs"], "grid": {"n_init": 7}}]
    )
    project.experiment({"kmeans": {"datasets": ["blobs"]}})
    assert tried() == [1]
    project.edit("experiment/trial", paper_grids=True)
    assert (tried(), tried(dataset="blobs", method="kmeans")) == ([7], [1])
    project.edit("method/kmeans", grids=[{"datasets": ["blobs"], "grid": {"n_init": 3}}])
    assert tried(dataset="blobs", method="kmeans") == [3]


def test_the_large_study_repeats_each_large_table_without_the_papers_figures(paper, project):
    large = Plan(load_config(ROOT / "conf", {"study": "large"}))
    assert not large.claims and not large.faults
    for name, table in paper.tables.items():
        if {"pamap2", "mnist8m"} & set(table.datasets):
            stand_in = large.tables[f"large-{name}"]
            assert set(stand_in.method_names()) == set(table.method_names()) and not stand_in.paper
    for sweep in (sweep for output in large.outputs.values() for sweep in output.sweeps):
        is_too_large = (
            sweep.method in ("sngdbscan", "sdbscan-1nn", "kkm") or sweep.settings[0].get("knn") == "nndescent"
        )
        on_a_tenth = is_too_large and sweep.dataset == "deformed-digits-8m"
        assert (bool(sweep.jobs), sweep.status.startswith("ran on a tenth: ")) == (not on_a_tenth, on_a_tenth)


def test_cuts_are_stated(project):
    project.edit("method/leiden", cheap={"resolution": 2})
    project.experiment({"leiden": SWEEP})
    assert project.plan().outputs["trial"].sweeps[0].notes == []
    (sweep,) = project.plan(overrides="seeds=1 max_settings=3 cheap=true").outputs["trial"].sweeps
    assert (sweep.notes, sweep.seeds, sweep.uncut_seeds) == (
        ["3 of 9 settings", "cut to resolution=2"],
        [0],
        5,
    )
    assert [(s["n_neighbors"], s["resolution"]) for s in sweep.settings] == [(6, 2), (12, 2), (18, 2)]


def test_a_skipped_data_set_has_no_job_and_reads_not_run(project):
    project.experiment({"leiden": SWEEP})
    plan = project.plan(skip="blobs")
    assert not plan.jobs
    assert [sweep.status for sweep in plan.outputs["trial"].sweeps] == ["not run"]


def test_the_protocol_default_adds_only_a_stated_setting_that_the_grid_lacks(project):
    project.edit("method/leiden", default={"n_neighbors": 15})
    project.experiment({"leiden": SWEEP, "dane": SWEEP})
    best, default = project.plan(), project.plan(protocol="default")
    (added,) = keys(default, "runs") - keys(best, "runs")
    assert keys(best, "runs") < keys(default, "runs")
    assert [setting["n_neighbors"] for setting in default.jobs[added].params["settings"]] == [15]
    project.edit("experiment/trial", protocol="best")
    assert keys(project.plan(protocol="default"), "runs") == keys(best, "runs")


def test_a_machine_without_torch_leaves_out_only_dcn(project, monkeypatch):
    monkeypatch.setattr("baselines.interface.find_spec", lambda name: name != "torch")
    project.copy("method/dcn")
    project.experiment({name: {"datasets": ["blobs"]} for name in ("dcn", "kmeans")})
    output = project.plan().outputs["trial"]
    assert [job.method for job in output.jobs] == ["kmeans"]
    assert output.sweeps[0].status == "left out: needs torch, which is not installed"


def test_raising_a_limit_reruns_only_the_jobs_that_passed_it(project):
    project.experiment({"leiden": SWEEP, "dane": SWEEP})
    slow, quick = project.plan().outputs["trial"].jobs
    write_record(Path(slow.folder, "outcome.json"), {"passed": {"limit_seconds": 7200}, "sizes": {}})
    write_record(Path(quick.folder, "outcome.json"), {"passed": {}, "sizes": {}})
    for unhelpful in ("", "limits.minutes=60", "limits.memory_gb=64"):
        assert keys(project.plan(overrides=unhelpful), "runs") == {slow.key, quick.key}
    assert keys(project.plan(overrides="limits.minutes=240"), "runs") == {f"{slow.key}-try2", quick.key}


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


def test_an_edit_to_an_editable_install_changes_the_hash(tmp_path, monkeypatch):
    """As setuptools installs one: a finder knows its folder, and the import path does not."""

    class Finder:
        def find_spec(name, path=None, target=None):
            return PathFinder.find_spec(name, [str(tmp_path / "source")]) if name == "their_method" else None

    monkeypatch.setattr(sys, "meta_path", [*sys.meta_path, Finder])
    (package := tmp_path / "source/their_method").mkdir(parents=True)
    (package / "__init__.py").write_text("from .core import Model")
    hashes = set()
    for call, text in enumerate(["Model = 1", "Model = 2"]):  # another root stands for another call
        (package / "core.py").write_text(text)
        hashes.add(code_hash("their_method", root=tmp_path / str(call)))
    assert len(hashes) == 2
