from typing import get_args

import pytest

from cluprop.files import ReadOptions
from cluprop.graph import WEIGHTS
from cluprop.propagation.settings import DENSITIES, PROPAGATIONS
from experiments.config import grids
from experiments.config.dataset import Reading
from experiments.config.load import ConfigError
from experiments.config.schema import Stages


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
        (
            "experiment/trial",
            {"tables": {}, "runs": {"dane": {"datasets": ["blob"]}}},
            "runs.dane: .*'blobs'",
        ),
        ("experiment/trial", {"runs": {"dane": {"dataset": ["blobs"]}}}, r"runs\.dane\.dataset: unknown"),
        ("experiment/trial", {"runs": {}}, "tables.trial reads the run 'kmeans'"),
        ("study/paper", {"settings": {"limits": {"minute": 1}}}, r"limits\.minute: unknown key"),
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
        trial.plan()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"studdy": "paper"}, "unknown option 'studdy'"),
        ({"study": "papers"}, "did you mean 'paper'"),
        ({"skip": "blobs,blub"}, "unknown data set 'blub'"),
        ({"overrides": "sedes=1"}, "overrides: .*sedes"),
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
    assert [s["n_neighbors"] for sweep in plan.sweeps if sweep.run == "leiden" for s in sweep.settings] == [
        5,
        7,
    ]


def test_the_schema_offers_what_the_library_does():
    for key, choices in {
        "propagation": PROPAGATIONS,
        "density": DENSITIES,
        "weights": ("auto", *WEIGHTS),
    }.items():
        assert set(get_args(Stages.model_fields[key].annotation)) == set(choices)
    assert set(Reading.model_fields) == set(ReadOptions.__dataclass_fields__)


def test_grids():
    grid = [{"a": [1, 2], "b": "x"}, {"a": [2, 3], "b": "x"}]
    assert grids.expand(grid) == [{"a": a, "b": "x"} for a in (1, 2, 3)]
    assert grids.expand(grids.overlay(grid, {"a": 9})) == [{"a": 9, "b": "x"}]
    assert grids.expand({}) == [{}]
    assert grids.middle({"a": [1, 2, 3], "b": [4, 5]}) == {"a": 2, "b": 5}
    assert grids.thin(list(range(9)), 3) == [1, 4, 7]
