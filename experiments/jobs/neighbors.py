"""Neighbour lists for each seed: in one job, or in shards that another job merges.

A search has a ``metric``, ``k``, the ``options`` of ``nearest_neighbors``, and says whether it is ``among``
all "rows", as the baselines' are, or among the "nodes" of CluProp's graph, in which equal rows are one.
"""

from collections.abc import Callable, Iterator, Mapping
from functools import cache, partial
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np

from cluprop import nearest_neighbors
from cluprop.stages import find_nodes, merge_shards, search_nodes, search_shard
from experiments.jobs.supervise import WARM, Batches, supervised
from experiments.jobs.task import Task
from experiments.store import prepared
from experiments.store.files import reading
from experiments.store.timed import finished_search, load_lists, save_lists

TimedLists = tuple[np.ndarray, np.ndarray, float]  # indices, distances, the seconds of the search
WARM_UP_ROWS = 5000


@supervised
def search(task: Task, folder: Path, _: Batches) -> Iterator[dict[str, Any]]:
    X = prepared.load_points(Path(task.inputs["data"]))
    _warm_up(X, task.params, task.threads)
    yield WARM
    for seed in task.params["seeds"]:
        *lists, seconds = _find(X, task.params, task.threads, seed)
        save_lists(folder, seed, *lists)
        del lists  # not to be held through the next search
        yield {"seed": seed, "seconds": seconds}


@supervised
def search_one_shard(task: Task, folder: Path, _: Batches) -> Iterator[dict[str, Any]]:
    params, X = task.params, prepared.load_points(Path(task.inputs["data"]))
    _warm_up(X, params, task.threads)
    X, options = _searched_rows(X, params, task.threads), _options(params, task.threads)
    yield WARM
    for seed in params["seeds"]:
        start, k = perf_counter(), min(params["k"], len(X) - 1)
        part: Any = search_shard(X, k, params["shard"], params["shards"], random_state=seed, **options)
        seconds = perf_counter() - start
        np.savez(folder / f"part-{seed}.npz", **part)
        del part
        yield {"seed": seed, "seconds": seconds}


@supervised
def merge(task: Task, folder: Path, _: Batches) -> Iterator[dict[str, Any]]:
    """The time of a sharded search is the sum over its jobs."""
    X, shards = prepared.load_points(Path(task.inputs["data"])), task.inputs["shards"]
    yield WARM
    start = perf_counter()
    X = _searched_rows(X, task.params, task.threads)
    choosing = perf_counter() - start
    for seed in task.params["seeds"]:
        seconds = choosing + sum(finished_search(shard, seed)["seconds"] for shard in shards)
        parts = [_load_part(shard, seed) for shard in shards]
        start = perf_counter()
        lists = merge_shards(X, parts, metric=task.params["metric"], n_jobs=task.threads)
        seconds += perf_counter() - start
        save_lists(folder, seed, *lists)
        del parts, lists
        yield {"seed": seed, "seconds": seconds}


def list_reader(task: Task, X: np.ndarray) -> Callable[[int, int], TimedLists]:
    """Gives a seed's lists, cut to k. A finished job that is forced to rerun has none, so it searches."""
    if task.inputs.get("lists"):
        return partial(load_lists, task.inputs["lists"][0])
    _warm_up(X, task.params["search"], task.threads)
    find = cache(partial(_find, X, task.params["search"], task.threads))
    return lambda seed, k: (find(seed)[0][:, :k], find(seed)[1][:, :k], find(seed)[2])


def _find(X: np.ndarray, search: Mapping[str, Any], threads: int, seed: int) -> TimedLists:
    find: Callable[..., Any] = search_nodes if search["among"] == "nodes" else nearest_neighbors
    start = perf_counter()
    indices, distances = find(X, min(search["k"], len(X) - 1), random_state=seed, **_options(search, threads))
    return indices, distances, perf_counter() - start


def _options(search: Mapping[str, Any], threads: int) -> dict[str, Any]:
    return {"metric": search["metric"], "n_jobs": threads, **search["options"]}


def _searched_rows(X: np.ndarray, search: Mapping[str, Any], threads: int) -> np.ndarray:
    if search["among"] == "rows":
        return X
    rows = find_nodes(X, search["metric"], threads).rows
    return X if len(rows) == len(X) else X[rows]


def _load_part(shard: str, seed: int) -> dict[str, np.ndarray]:
    with reading(shard), np.load(Path(shard, f"part-{seed}.npz")) as archive:
        return dict(archive)


def _warm_up(X: np.ndarray, search: Mapping[str, Any], threads: int) -> None:
    """Compile or load the search's kernels."""
    sample, methods = prepared.sample(X, WARM_UP_ROWS), [search["options"]["method"]]
    if methods == ["auto"] and len(sample) < len(X):
        methods = ["exact", "fast"]  # the sample's size would not choose as the whole does
    for method in methods:
        _find(sample, {**search, "options": {**search["options"], "method": method}}, threads, 0)
