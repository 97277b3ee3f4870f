from pathlib import Path
from typing import get_args

import pytest

from cluprop.graph import WEIGHTS
from cluprop.propagation.settings import DENSITIES, PROPAGATIONS
from experiments.config import grids
from experiments.config.compose import ConfigError
from experiments.config.load import load_config
from experiments.config.schema import Stages
from experiments.plan.study import Plan


@pytest.fixture
def trial(project):
    project.experiment({"leiden": {"datasets": ["blobs"]}, "kmeans": {"datasets": ["blobs"]}})
    return project


@pytest.mark.parametrize(
    ("file", "changes", "message"),
    [
        ("config", {"seed": 1}, "seed: unknown key; did you mean 'seeds'"),
        ("config", {"seeds": 0}, "seeds: .*greater than 0"),
        ("dataset/blobs", {"metrik": "cosine"}, "metrik: unknown key; did you mean 'metric'"),
        ("dataset/blobs", {"path": "x.csv"}, "exactly one of path, url and loader"),
        ("dataset/blobs", {"loader": None, "path": "x.csv"}, "path: there is no file"),
        ("dataset/blobs", {"version": 2}, "version: .*update CluProp"),
        (
            "method/leiden",
            {"grid": {"propagation": "leiden", "n_neighbors": 4, "weight": 1}},
            "weight: unknown",
        ),
        ("method/leiden", {"grid": {"n_neighbors": []}}, "n_neighbors has no values"),
        ("method/kmeans", {"grid": {"epsilon": 1}}, "unknown parameter 'epsilon'"),
        ("method/kmeans", {"module": "baselines.nothing"}, "no baseline 'nothing'"),
        ("method/kmeans", {"_target_": "sklearn.cluster.KMeans"}, "exactly one of module and _target_"),
        ("method/kmeans", {"module": None, "_target_": "sklearn.cluster.KMean"}, "_target_: .*KMean"),
        ("method/kmeans", {"module": None, "_target_": "sklearn.cluster.KMeans", "ninit": 1}, "'ninit'"),
        ("method/kmeans", {"grid": {"n_init": "${nothing}"}}, "nothing"),
        (
            "experiment/trial",
            {"tables": {}, "runs": {"dane": {"datasets": ["blob"]}}},
            "runs.dane: .*'blobs'",
        ),
        ("experiment/trial", {"runs": {"dane": {"dataset": ["blobs"]}}}, r"runs\.dane\.dataset: unknown"),
        ("experiment/trial", {"runs": {}}, "tables.trial reads the run 'kmeans'"),
        ("study/paper", {"settings": {"limits": {"minute": 1}}}, r"limits\.minute: unknown key"),
        ("study/paper", {"claims": ["none"]}, "claims: unknown claim 'none'"),
        ("dataset/blobs", {"loader": None, "path": "sets/*.csv"}, "there is no file"),
        ("study/paper", {"experiments": ["trail"]}, "unknown experiment 'trail'"),
    ],
)
def test_a_fault_is_named_with_its_file_and_key(trial, file, changes, message):
    trial.edit(file, **changes)
    with pytest.raises(ConfigError, match=rf"conf/{file}\.yaml.*{message}"):
        trial.plan()


@pytest.mark.parametrize("text", ["a: [1", "metric: cosine\nmetric: cosine", "- 1", "3"])
def test_broken_yaml_is_named(trial, text):
    (trial.conf / "dataset/mine.yaml").write_text(text)
    with pytest.raises(ConfigError, match=r"conf/dataset/mine\.yaml"):
        trial.plan(dataset="mine", method="leiden")
    assert trial.plan().jobs  # a study that does not use it


def test_a_broken_file_spoils_only_the_tables_that_use_it(trial):
    trial.experiment({"dane": {"datasets": ["blobs"]}}, "second")
    trial.experiment({"cluprop": {"datasets": ["blobs"]}}, "third")
    (trial.conf / "method/kmeans.yaml").write_text("a: [1")
    (trial.conf / "experiment/third.yaml").write_text("a: [1")
    plan = Plan(load_config(trial.conf, {}))
    assert {job.method for job in plan.output("second").jobs} == {"dane"}
    with pytest.raises(ConfigError, match=r"conf/method/kmeans\.yaml"):
        plan.output("trial")
    with pytest.raises(ConfigError, match=r"conf/experiment/third\.yaml"):
        plan.drawn()


def settings_of(plan, run):
    return [
        s
        for output in plan.outputs.values()
        for sweep in output.sweeps
        if sweep.run == run
        for s in sweep.settings
    ]


def test_a_file_extends_another_and_takes_values_by_interpolation(trial):
    trial.write("method/finer", defaults=["leiden"], label="Costs ${5}", grid={"resolution": "${seeds}"})
    trial.write("experiment/again", defaults=["trial"], runs={"leiden": {"method": "finer"}})
    plan = trial.plan(experiment="again", seeds=3, overrides="shared.k=[7]")
    (setting,) = settings_of(plan, "leiden")
    assert (setting["propagation"], setting["n_neighbors"], setting["resolution"]) == ("leiden", 7, 3)
    assert plan.outputs["trial"].sweeps[0].label == "Costs ${5}"
    assert plan.folder == "results/again"


@pytest.mark.parametrize(
    "options",
    [
        {"dataset": "blobs,2024", "method": "dane,kmeans"},
        {"overrides": "dataset=[blobs,2024] method=dane,kmeans"},
    ],
)
def test_data_sets_and_methods_are_compared_by_name(trial, options):
    trial.write("dataset/2024", defaults=["blobs"], metric="cosine")
    plan = trial.plan(**options)
    assert plan.folder == "results/compare-blobs+2024"
    assert {
        (job.data.name, job.method, job.params["metric"]) for job in plan.jobs.values() if job.stage == "runs"
    } == {
        (dataset, method, metric)
        for dataset, metric in (("blobs", "euclidean"), ("2024", "cosine"))
        for method in ("dane", "kmeans")
    }


def test_a_family_stands_for_its_members_wherever_a_data_set_is_named(trial):
    for stem in "abc":
        Path(f"{stem}.csv").write_text("1,2,0\n")
    trial.write("dataset/mine", path="*.csv", label_column=-1)
    trial.experiment({"dane": {"datasets": ["mine"]}})
    plan = trial.plan(skip="mine/b", overrides="dataset.mine/c.metric=cosine")
    found = {job.data.name: job.params["metric"] for job in plan.clusterings()}
    assert found == {"mine/a": "euclidean", "mine/c": "cosine"}
    assert "results/compare-mine/tables/summary.csv" in trial.plan(dataset="mine", method="dane").drawn()
    with pytest.raises(ConfigError, match="unknown data set 'mine/aa'; did you mean 'mine/a'"):
        trial.plan(dataset="mine/aa")


def test_a_method_narrows_a_study(trial):
    assert {job.method for job in trial.plan(method="kmeans").jobs.values()} == {"kmeans"}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"studdy": "paper"}, "unknown option 'studdy'"),
        ({"study": "papers"}, "did you mean 'paper'"),
        ({"skip": "blobs,blub"}, "unknown data set 'blub'"),
        ({"measures": "acc"}, "measures: .* give dataset=NAME too"),
        (
            {"dataset": "blobs", "method": "dane", "measures": "ami,ac"},
            "unknown measure 'ac'; did you mean 'acc'",
        ),
        ({"protocol": "fair"}, "protocol: .*'transfer'"),
        ({"machine_cores": 0}, "machine_cores: .*greater than 0"),
        ({"overrides": "sedes=1"}, "overrides: .*sedes"),
        ({"overrides": "shared.kk=[4]"}, "unknown shared value 'kk'; did you mean 'k'"),
        ({"overrides": "method.leiden.grid.n_neighbors=4,6"}, "as a list"),
        ({"overrides": "seeds=many"}, "overrides: seeds"),
        ({"overrides": "method.lieden.label=x"}, "unknown method 'lieden'"),
    ],
)
def test_a_faulty_option_is_named(trial, options, message):
    with pytest.raises(ConfigError, match=message):
        trial.plan(**options)


def test_overrides_go_over_the_study_and_reach_into_files(trial):
    trial.edit("study/paper", settings={"seeds": 3, "limits": {"minutes": 7}})
    plan = trial.plan(overrides="seeds=2 method.leiden.grid.n_neighbors=[5, 7] +dataset.blobs.note=Hello")
    assert (plan.config.settings.seeds, plan.config.settings.limits.minutes) == (2, 7)
    assert plan.config.datasets["blobs"].note == "Hello"
    assert [setting["n_neighbors"] for setting in settings_of(plan, "leiden")] == [5, 7]


def test_an_override_removes_a_key_and_a_study_may_set_globals_as_in_hydra(trial):
    trial.edit("method/leiden", fixed={"resolution": 2})
    (trial.conf / "study/few.yaml").write_text(
        "# @package _global_\nstudy: {title: T, experiments: [trial]}\nseeds: 2"
    )
    plan = trial.plan(study="few", overrides="~method.leiden.fixed")
    assert {setting["resolution"] for setting in settings_of(plan, "leiden")} == {1}
    assert (plan.config.settings.seeds, plan.config.uncut_seeds) == (2, 5)


def test_each_protocol_has_its_own_folder_and_all_share_the_jobs(trial):
    best, transfer = (trial.plan(protocol=protocol) for protocol in ("best", "transfer"))
    assert (best.folder, transfer.folder) == ("results/paper", "results/paper-transfer")
    assert best.jobs.keys() == transfer.jobs.keys()
    assert trial.plan(dataset="blobs", method="dane", protocol="default").folder.endswith("blobs-default")


def test_the_schema_offers_what_the_library_does():
    for key, choices in {
        "propagation": PROPAGATIONS,
        "density": DENSITIES,
        "weights": ("auto", *WEIGHTS),
    }.items():
        assert set(get_args(Stages.model_fields[key].annotation)) == set(choices)


def test_grids():
    grid = [{"a": [1, 2], "b": "x"}, {"a": [2, 3], "b": "x"}]
    assert grids.expand(grid) == [{"a": a, "b": "x"} for a in (1, 2, 3)]
    assert grids.expand(grids.overlay(grid, {"a": 9})) == [{"a": 9, "b": "x"}]
    assert grids.expand({}) == [{}]
    assert grids.middle({"a": [1, 2, 3], "b": [4, 5]}) == {"a": 2, "b": 5}
    assert grids.thin(list(range(9)), 3) == [1, 4, 7]
