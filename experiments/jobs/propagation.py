"""The estimator's fit, from neighbour lists that another job searched for."""

from collections.abc import Iterator
from pathlib import Path
from time import perf_counter
from typing import Any

from cluprop.stages import Lists, find_nodes, fit, runtime
from experiments.jobs.neighbors import list_reader
from experiments.jobs.supervise import WARM, Batches, supervised, warming_up
from experiments.jobs.task import Task
from experiments.store import prepared
from experiments.store.timed import save_labels

WARM_UP_ROWS, WARM_UP_K = 2000, 6


@supervised
def sweep(task: Task, folder: Path, batches: Batches) -> Iterator[dict[str, Any]]:
    """Each setting is charged the search, which includes finding the nodes, and its own propagation."""
    params, X = task.params, prepared.load_points(Path(task.inputs["data"]))
    workers, lists_of = runtime.Workers(task.threads), list_reader(task, X)
    nodes, warm = find_nodes(X, params["metric"], task.threads), []
    for (index,) in batches:
        setting = params["settings"][index] | {"metric": params["metric"]}
        if (small := setting | {"n_neighbors": WARM_UP_K, "knn": "exact"}) not in warm:
            warm.append(small)
            with warming_up():
                fit.fit_rows(prepared.sample(X, WARM_UP_ROWS), fit.Parameters(**small), workers)
        yield WARM
        for seed, search_seed in zip(params["seeds"], params["search_seeds"], strict=True):
            indices, distances, searching = lists_of(search_seed, setting["n_neighbors"])
            parameters, start = fit.Parameters(**setting, random_state=seed), perf_counter()
            labels = fit.fit_rows(X, parameters, workers, searched=(nodes, Lists(indices, distances))).labels
            times = {"neighbor_seconds": searching, "propagation_seconds": perf_counter() - start}
            yield save_labels(folder, index, seed, labels, seconds=sum(times.values()), **times)
