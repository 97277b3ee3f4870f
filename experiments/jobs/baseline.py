"""A baseline's whole grid, for all seeds."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from baselines import Cost, Problem, load
from experiments.jobs.neighbors import list_reader
from experiments.jobs.supervise import WARM, Batches, supervised, warming_up
from experiments.jobs.task import Task
from experiments.store import prepared
from experiments.store.timed import NotRun, save_labels


@supervised
def sweep(task: Task, folder: Path, batches: Batches) -> Iterator[dict[str, Any]]:
    params, data = task.params, Path(task.inputs["data"])
    baseline, X = load(params["baseline"]), prepared.load_form(data, params.get("form"))
    baseline = replace(baseline, deterministic=False)  # the plan has chosen the seeds
    n_classes = params["n_clusters"] or prepared.load_info(data)["classes"]
    if params["budget_minutes"]:
        costs = [baseline.cost(len(X), X.shape[1], setting) for setting in params["settings"]]
        _refuse_if_too_costly(costs, len(X), task)
    lists = partial(list_reader(task, X), 0) if params["search"] else None
    problem = Problem(X, params["metric"], n_classes, task.threads, lists)
    sample = replace(problem, X=prepared.sample(X, params["warm_up_rows"]), cached_neighbors=None)
    for batch in batches:
        settings = [params["settings"][index] for index in batch]
        if params["warm_up_rows"]:
            with warming_up():
                ends = [{**setting, **params["cheap"]} for setting in (settings[0], *settings[1:][-1:])]
                list(baseline.run(sample, ends, [0]))
        yield WARM
        for setting, seed, labels, seconds in baseline.run(problem, settings, params["seeds"]):
            yield save_labels(folder, batch[settings.index(setting)], seed, labels, seconds=seconds)


def _refuse_if_too_costly(costs: list[Cost], n: int, task: Task) -> None:
    minutes, megabytes = max(cost.seconds for cost in costs) / 60, max(cost.bytes for cost in costs) / 1e6
    if minutes > task.params["budget_minutes"]:
        raise NotRun(f"left out: a run would take about {_round(minutes)} min on {n:,} rows")
    if megabytes > task.resources["limit_mb"]:
        need = f"{_round(megabytes / 1000)} GB on {n:,} rows"
        raise NotRun(f"left out: a run would need about {need}", "limit_mb")


def _round(estimate: float) -> str:
    return f"{float(f'{estimate:.1g}'):,.10g}"
