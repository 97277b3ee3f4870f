"""Gathering from the cache all that one table or figure is drawn from."""

from pathlib import Path
from typing import Any

import numpy as np

from experiments.jobs.task import Task
from experiments.store import prepared
from experiments.store.files import atomic, copy_file, reading, write_record
from experiments.store.rows import read_rows
from experiments.store.runs import RunsFolder
from experiments.store.timed import labels_files, read_outcome

MOST_MARKS = 3000
PLACES_ON_AN_AXIS = 500  # more than a panel has pixels


def collect(task: Task) -> None:
    params = task.params
    with atomic(task.output) as temporary:
        folder = RunsFolder(temporary)
        folder.set_sources(task.inputs["runs"])
        for file in task.inputs["scores"]:
            with reading(file):
                folder.add_rows(read_rows(Path(file)))
        for run in map(Path, task.inputs["runs"]):
            folder.add_costs(read_outcome(run)["costs"])
            for (*names, seed), file in labels_files(run).items() if params["reads_labels"] else ():
                if seed == 0:
                    copy_file(file, folder.labels_file(*names))
        for dataset in params["datasets"]:
            write_record(folder.info_file(dataset), _described(dataset))
        for dataset, metric in params["layouts"].items():
            X = prepared.load_points(prepared.folder_of(dataset))
            save_layout(X, metric, folder.layout_file(dataset))


def _described(dataset: str) -> dict[str, Any]:
    """The prepared data's record, without what only its making needs."""
    info = prepared.load_info(prepared.folder_of(dataset))
    return {key: value for key, value in info.items() if key not in ("recipe", "sources")}


def save_layout(X: np.ndarray, metric: str, file: Path) -> None:
    """The rows that a picture shows, their places on its grid, and the names of its two axes."""
    n, d = X.shape
    rows = np.sort(np.random.default_rng(0).choice(n, min(n, MOST_MARKS), replace=False))
    places, axes = X[rows].astype(np.float64), ("Column 1", "Column 2")
    if d == 1:
        places, axes = np.column_stack([places, rows]), ("Column 1", "Row")
    elif d > 2:
        from cluprop.stages import graph_layout  # slow to import

        places, axes = graph_layout(X[rows], metric), ("t-SNE 1", "t-SNE 2")
    places = (places - places.min(axis=0)) / np.maximum(np.ptp(places, axis=0), np.finfo(places.dtype).tiny)
    file.parent.mkdir(parents=True, exist_ok=True)
    np.savez_compressed(
        file, rows=rows, places=np.round(places * PLACES_ON_AN_AXIS).astype(np.int16), axes=axes
    )
