"""What the jobs that draw are given: the scores of one table or figure."""

import pandas as pd

from experiments.jobs.task import Task
from experiments.report.context import Context, rows_behind, scores_frame
from experiments.store.files import reading
from experiments.store.runs import REFERENCE, RunsFolder


def collected(task: Task) -> tuple[pd.DataFrame, Context]:
    """The scores that ``collect`` gathered, or the reference's where this piece measures none."""
    sweeps = task.params["sweeps"]
    runs = RunsFolder(task.inputs["runs"][0] if task.inputs["runs"] else REFERENCE / "runs")
    with reading(runs.path):
        scores = scores_frame(sweeps, rows_behind(sweeps, runs), runs)
    return scores, Context.from_plan(task.params["context"], runs)
