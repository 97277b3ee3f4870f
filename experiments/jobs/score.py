"""Stored labels to rows of scores."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from experiments.jobs.task import Task
from experiments.scores import compare
from experiments.store import prepared
from experiments.store.files import reading
from experiments.store.rows import NUMBERS, Row, new_row, write_rows
from experiments.store.timed import labels_file, load_labels, read_outcome


def score(task: Task) -> None:
    write_rows(task.output, rows_of(task.params, Path(task.inputs["labels"]), Path(task.inputs["data"])))


def rows_of(params: Mapping[str, Any], folder: Path, data: Path) -> list[Row]:
    """A row for each setting and seed of a job. Data without a true label is not scored."""
    classes, outcome = prepared.load_classes(data), read_outcome(folder)
    finished = {(result["setting"], result["seed"]): result for result in outcome["results"]}

    def measured(index: int, seed: int) -> dict[str, Any]:
        if (index, seed) not in finished:
            return {"status": outcome["status"]}
        with reading(folder):
            labels = load_labels(labels_file(folder, index, seed))
        scores = {} if classes is None else compare(classes[classes >= 0], labels[classes >= 0])
        used = {name: value for name, value in finished[index, seed].items() if name in NUMBERS}
        return {**used, **scores, "clusters": len(np.unique(labels)), "noise": 100 * np.mean(labels < 0)}

    names = params["dataset"], params["method"]
    return [
        new_row(*names, setting, seed, outcome["origin"], **measured(index, seed))
        for index, setting in enumerate(params["settings"])
        for seed in params["seeds"]
    ]
