"""The verdicts, from the study's tables."""

from experiments.jobs.task import Task
from experiments.report.claims import write_claims
from experiments.report.schema import Claim
from experiments.results import Context


def write(task: Task) -> None:
    claims = {
        experiment: {name: Claim(**spec) for name, spec in specs.items()}
        for experiment, specs in task.params["claims"].items()
    }
    write_claims(claims, Context.from_plan(task.params["context"]))
