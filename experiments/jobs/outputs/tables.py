"""A table, as CSV, Markdown and LaTeX."""

from experiments.jobs.task import Task
from experiments.report.schema import Table
from experiments.report.tables import write_table
from experiments.results import Context, scores_frame


def write(task: Task) -> None:
    params = task.params
    context = Context.from_plan(params["context"])
    write_table(params["name"], Table(**params["spec"]), scores_frame(params["sweeps"]), context)
