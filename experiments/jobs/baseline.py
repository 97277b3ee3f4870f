"""A baseline's whole grid, for all seeds."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from baselines import Baseline, Problem, load
from experiments.jobs.neighbors import list_reader
from experiments.jobs.supervise import WARM, supervised
from experiments.jobs.task import Task
from experiments.store import prepared
from experiments.store.timed import NotRun, save_labels


@supervised
def sweep(task: Task, folder: Path) -> Iterator[dict[str, Any]]:
    params, data = task.params, Path(task.inputs["data"])
    baseline, settings = load(params["baseline"]), params["settings"]
    n_classes = params["n_clusters"] or prepared.load_info(data)["classes"]
    problem = Problem(prepared.load_points(data), params["metric"], n_classes, task.threads)
    if params["budget_minutes"]:
        _refuse_if_too_costly(baseline, problem, task)
    if params["warm_up_rows"]:
        sample = replace(problem, X=prepared.sample(problem.X, params["warm_up_rows"]))
        _warm_up(baseline, sample, [{**setting, **params["cheap"]} for setting in settings])
    if params["search"]:
        problem = replace(problem, cached_neighbors=partial(list_reader(task, problem.X), 0))
    yield WARM
    for setting, seed, labels, seconds in baseline.run(problem, settings, params["seeds"]):
        yield save_labels(folder, settings.index(setting), seed, labels, seconds=seconds)


def _refuse_if_too_costly(baseline: Baseline, problem: Problem, task: Task) -> None:
    n, d = problem.X.shape
    costs = [baseline.cost(n, d, setting) for setting in task.params["settings"]]
    minutes, megabytes = max(cost.seconds for cost in costs) / 60, max(cost.bytes for cost in costs) / 1e6
    if minutes > task.params["budget_minutes"]:
        raise NotRun(f"left out: a run would take about {_round(minutes)} min on {n:,} rows")
    if megabytes > task.resources["limit_mb"]:
        raise NotRun(
            f"left out: a run would need about {_round(megabytes / 1000)} GB on {n:,} rows", "limit_mb"
        )


def _round(estimate: float) -> str:
    return f"{float(f'{estimate:.1g}'):,.10g}"


def _warm_up(baseline: Baseline, sample: Problem, settings: list[dict[str, Any]]) -> None:
    """Run both ends of the grid, so that compiling and importing are not timed."""
    try:
        for _ in baseline.run(sample, [settings[0], *settings[1:][-1:]], [0]):
            pass
    except Exception as error:  # a setting for the whole data may not suit a sample
        print(f"the warm-up failed, so the first time may include compiling: {error!r}")
