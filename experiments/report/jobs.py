"""The jobs that draw, from the folders that ``collect`` made. Each imports only what it draws with."""

from collections.abc import Callable
from pathlib import Path

import pandas as pd

from experiments.config.outputs import Figure, Table
from experiments.jobs.task import Task
from experiments.report.context import Context, scores_frame
from experiments.store.files import copy_file, reading
from experiments.store.runs import REFERENCE, RunsFolder


def draw(task: Task, model: type[Table | Figure], write: Callable[..., object]) -> None:
    """A table or a figure. One that this piece of the study does not measure is the reference's."""
    params = task.params
    if "copies" in params:
        for file in params["copies"]:
            copy_file(REFERENCE / file, Path(params["out_dir"], file))
    else:
        write(params["name"], model(**params["spec"]), *collected(task))


def collected(task: Task) -> tuple[pd.DataFrame, Context]:
    runs = RunsFolder(task.inputs["runs"][0])
    with reading(runs.path):
        scores = scores_frame(task.params["sweeps"], runs.rows(), runs)
    return scores, Context.from_plan(task.params["context"], runs)
