"""CluProp's graph and propagation, on cached neighbour lists."""

from collections.abc import Iterator
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np

from cluprop.graph import Neighborhood
from cluprop.propagation import propagate
from cluprop.runtime import Workers
from experiments.config.grids import distinct
from experiments.jobs.stored import load_lists, save_labels
from experiments.jobs.supervise import WARM, supervised
from experiments.jobs.task import Task

WARM_UP_SHAPE = (2000, 6)


@supervised
def sweep(task: Task, folder: Path) -> Iterator[dict[str, Any]]:
    """Each setting is charged the search, its own graph and its propagation."""
    params, workers = task.params, Workers(task.threads)

    def cluster(indices: np.ndarray, distances: np.ndarray, setting: dict[str, Any], seed: int) -> np.ndarray:
        options = {key: value for key, value in setting.items() if key != "n_neighbors"}
        neighborhood = Neighborhood(indices, distances, workers)
        return propagate(neighborhood, random_state=seed, workers=workers, **options).labels

    for setting in distinct({**setting, "n_neighbors": None} for setting in params["settings"]):
        cluster(*_ring(*WARM_UP_SHAPE), setting, 0)
    yield WARM
    for seed, search_seed in zip(params["seeds"], params["search_seeds"], strict=True):
        for index, setting in enumerate(params["settings"]):
            indices, distances, searching = load_lists(
                params["neighbors"], search_seed, setting["n_neighbors"]
            )
            start = perf_counter()
            labels = cluster(indices, distances, setting, seed)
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


def _ring(n: int, k: int) -> tuple[np.ndarray, np.ndarray]:
    """The neighbour lists of points on a circle."""
    steps = np.arange(k) // 2 + 1
    indices = (np.arange(n)[:, None] + steps * (-1) ** np.arange(k)) % n
    return indices.astype(np.int32), np.tile(steps.astype(np.float32), (n, 1))
