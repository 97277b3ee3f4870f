"""Stored labels to scores."""

from pathlib import Path
from typing import Any

import numpy as np

from experiments.data import store
from experiments.jobs.stored import labels_file
from experiments.jobs.supervise import read_outcome
from experiments.jobs.task import Task
from experiments.scores import compare
from experiments.storage import write_record


def score(task: Task) -> None:
    """Add the measures to each result of a run. Rows whose true label is unknown are not scored."""
    run = Path(task.params["run"])
    classes, outcome = store.load_classes(Path(task.params["data"])), read_outcome(run)
    results = [
        {**result, **_measure(labels_file(run, result["setting"], result["seed"]), classes)}
        for result in outcome["results"]
    ]
    write_record(task.output, {"status": outcome["status"], "results": results})


def _measure(file: Path, classes: np.ndarray | None) -> dict[str, Any]:
    with np.load(file) as archive:
        labels = archive["labels"]
    scores = {} if classes is None else compare(classes[classes >= 0], labels[classes >= 0])
    noise = 100 * float(np.mean(labels < 0))
    return {**scores, "clusters": len(np.unique(labels)), "noise": noise, "labels_file": str(file)}
