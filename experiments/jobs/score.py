"""Stored labels to rows of scores."""

from pathlib import Path
from typing import Any

from experiments.jobs.task import Task
from experiments.scores import measure
from experiments.store import prepared
from experiments.store.files import reading
from experiments.store.rows import NUMBERS, new_row, write_rows
from experiments.store.timed import labels_file, load_labels, read_outcome


def score(task: Task) -> None:
    """A row for each setting and seed of a job. One that did not finish has the reason as its status."""
    folder, classes = Path(task.inputs["labels"]), prepared.load_classes(Path(task.inputs["data"]))
    outcome = read_outcome(folder)
    finished = {(result["setting"], result["seed"]): result for result in outcome["results"]}

    def measured(index: int, seed: int) -> dict[str, Any]:
        if (index, seed) not in finished:
            return {"status": outcome["lost"][str(index)]}
        with reading(folder):
            labels = load_labels(labels_file(folder, index, seed))
        used = {name: value for name, value in finished[index, seed].items() if name in NUMBERS}
        return used | measure(classes, labels, task.params["measures"])

    rows = [
        new_row(
            outcome["dataset"], outcome["method"], setting, seed, outcome["origin"], **measured(index, seed)
        )
        for index, setting in enumerate(outcome["settings"])
        for seed in outcome["seeds"]
    ]
    write_rows(task.output, rows)
