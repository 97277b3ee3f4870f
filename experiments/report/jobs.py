"""The jobs that draw a table or figure from its rows. Each imports only what it draws with."""

from collections.abc import Callable

import pandas as pd

from experiments.config.outputs import Figure, Table
from experiments.jobs.task import Task
from experiments.report.context import Context, rows_behind, scores_frame
from experiments.store.files import reading
from experiments.store.runs import REFERENCE, RunsFolder


def draw(task: Task, model: type[Table | Figure], write: Callable[..., None]) -> None:
    write(task.params["name"], model(**task.params["spec"]), *collected(task))


def collected(task: Task) -> tuple[pd.DataFrame, Context]:
    """The scores that ``collect`` gathered, or the reference's where this piece measures none."""
    sweeps = task.params["sweeps"]
    runs = RunsFolder(task.inputs["runs"][0] if task.inputs["runs"] else REFERENCE / "runs")
    with reading(runs.path):
        scores = scores_frame(sweeps, rows_behind(sweeps, runs), runs)
    return scores, Context.from_plan(task.params["context"], runs)
