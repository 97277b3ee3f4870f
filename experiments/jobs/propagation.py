"""The estimator, from neighbour lists that another job searched for."""

from collections.abc import Iterator
from pathlib import Path
from time import perf_counter
from typing import Any

from cluprop.stages import find_nodes, fit, runtime, search_nodes
from experiments.config.grids import distinct
from experiments.jobs.neighbors import list_reader
from experiments.jobs.supervise import WARM, supervised
from experiments.jobs.task import Task
from experiments.store import prepared
from experiments.store.timed import save_labels

WARM_UP_ROWS, WARM_UP_K = 2000, 6


@supervised
def sweep(task: Task, folder: Path) -> Iterator[dict[str, Any]]:
    """Each setting is charged the search, its own graph and its propagation."""
    params, X = task.params, prepared.load_points(Path(task.inputs["data"]))
    shared = {"metric": params["metric"], "n_jobs": task.threads}
    workers = runtime.Workers(task.threads)

    sample = prepared.sample(X, WARM_UP_ROWS)
    searched = find_nodes(sample, **shared), search_nodes(sample, WARM_UP_K, method="exact", **shared)
    for setting in distinct({**setting, "n_neighbors": WARM_UP_K} for setting in params["settings"]):
        fit.fit_rows(sample, fit.Parameters(**setting, metric=params["metric"]), workers, searched=searched)
    nodes, lists_of = (
        find_nodes(X, **shared),
        list_reader(task, X),
    )  # the search's time has the nodes' in it
    yield WARM
    for seed, search_seed in zip(params["seeds"], params["search_seeds"], strict=True):
        for index, setting in enumerate(params["settings"]):
            indices, distances, searching = lists_of(search_seed, setting["n_neighbors"])
            parameters = fit.Parameters(**setting, metric=params["metric"], random_state=seed)
            start = perf_counter()
            labels = fit.fit_rows(X, parameters, workers, searched=(nodes, (indices, distances))).labels
            propagating = perf_counter() - start
            yield save_labels(
                folder,
                index,
                seed,
                labels,
                seconds=searching + propagating,
                neighbor_seconds=searching,
                propagation_seconds=propagating,
            )
