"""The study's web page."""

from experiments.jobs.task import Task
from experiments.report.page import write_report
from experiments.report.schema import Claim, Figure, Table
from experiments.results import Context

MODELS = {"tables": Table, "figures": Figure, "claims": Claim}


def write(task: Task) -> None:
    experiments = {
        experiment: {
            kind: {name: MODELS[kind](**spec) for name, spec in specs.items()}
            for kind, specs in parts.items()
        }
        for experiment, parts in task.params["experiments"].items()
    }
    write_report(experiments, Context.from_plan(task.params["context"]))
