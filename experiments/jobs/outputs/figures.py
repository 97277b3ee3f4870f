"""A figure, as PNG and PDF."""

from experiments.jobs.task import Task
from experiments.report.figures import write_figure
from experiments.report.schema import Figure
from experiments.results import Context, scores_frame


def write(task: Task) -> None:
    params = task.params
    context = Context.from_plan(params["context"])
    write_figure(params["name"], Figure(**params["spec"]), scores_frame(params["sweeps"]), context)
