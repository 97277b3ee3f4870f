"""Neighbour lists for each seed: in one job, or in shards that another job merges."""

from collections.abc import Callable, Iterator
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np

from cluprop import neighbors
from experiments.data import store
from experiments.jobs.stored import finished_search, save_lists
from experiments.jobs.supervise import WARM, supervised
from experiments.jobs.task import Task

WARM_UP_ROWS = 5000


@supervised
def search(task: Task, folder: Path) -> Iterator[dict[str, Any]]:
    """All the lists, or the part that ``shard`` (its number, and how many there are) names."""
    X, k, options = _warm_start(task)
    shard = task.params.get("shard", ())
    find: Callable[..., Any] = neighbors.search_shard if shard else neighbors.nearest_neighbors
    yield WARM
    for seed in task.params["seeds"]:
        start = perf_counter()
        found = find(X, k, *shard, random_state=seed, **options)
        seconds = perf_counter() - start
        if shard:
            np.savez(folder / f"part-{seed}.npz", **found)
        else:
            save_lists(folder, seed, *found)
        del found  # not to be held through the next search
        yield {"seed": seed, "seconds": seconds}


@supervised
def merge(task: Task, folder: Path) -> Iterator[dict[str, Any]]:
    """The time of a sharded search is the sum over its jobs."""
    X, shards = store.load_points(Path(task.params["data"])), task.params["shards"]
    yield WARM
    for seed in task.params["seeds"]:
        seconds = sum(finished_search(shard, seed)["seconds"] for shard in shards)
        parts = [_load_part(Path(shard, f"part-{seed}.npz")) for shard in shards]
        start = perf_counter()
        lists = neighbors.merge_shards(X, parts, metric=task.params["metric"], n_jobs=task.threads)
        seconds += perf_counter() - start
        save_lists(folder, seed, *lists)
        del parts, lists
        yield {"seed": seed, "seconds": seconds}


def _load_part(path: Path) -> dict[str, np.ndarray]:
    with np.load(path) as archive:
        return dict(archive)


def _warm_start(task: Task) -> tuple[np.ndarray, int, dict[str, Any]]:
    """The rows, k and the search's options, once its kernels are compiled or loaded."""
    X = store.load_points(Path(task.params["data"]))
    options = {"metric": task.params["metric"], "n_jobs": task.threads, **task.params["options"]}
    sample = store.sample(X, WARM_UP_ROWS)
    methods = [options["method"]]
    if methods == ["auto"] and len(sample) < len(X):
        methods = ["exact", "fast"]  # the sample's size would not choose as the whole does
    for method in methods:
        neighbors.nearest_neighbors(
            sample, min(task.params["k"], len(sample) - 1), **{**options, "method": method}
        )
    return X, min(task.params["k"], len(X) - 1), options
