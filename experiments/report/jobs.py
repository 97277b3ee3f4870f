"""The jobs that draw, from the folders that ``collect`` made. Each imports only what it draws with."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from experiments.config.outputs import Claim, Figure, Table
from experiments.jobs.task import Task
from experiments.report.context import Context, scores_frame
from experiments.report.provenance import provenance, published_runs
from experiments.store.files import copy_file, reading, write_record
from experiments.store.runs import REFERENCE, RunsFolder

_MODELS = {"tables": Table, "figures": Figure, "claims": Claim}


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


def summarize(task: Task) -> None:
    """The claims, the provenance and the page."""
    params, folders = task.params, [RunsFolder(path) for path in task.inputs["runs"]]
    context = Context.from_plan(params["context"], RunsFolder(REFERENCE / "runs"))
    rows = {folder.path.name: folder.rows() for folder in folders}
    datasets = {name: info for folder in folders for name in context.datasets if (info := folder.info(name))}
    published = published_runs(context.study, REFERENCE)
    record = provenance(rows, datasets, params["settings"], published, params["copied"])
    write_summaries(params["experiments"], record, context)


def write_summaries(experiments: Mapping[str, Any], record: dict[str, Any], context: Context) -> None:
    from experiments.report.page import write_report
    from experiments.report.verdicts.claims_file import write_claims

    specs = {
        experiment: {
            kind: {name: _MODELS[kind](**spec) for name, spec in named.items()}
            for kind, named in parts.items()
        }
        for experiment, parts in experiments.items()
    }
    write_record(context.out_dir / "provenance.json", record)
    write_claims({experiment: parts["claims"] for experiment, parts in specs.items()}, context)  # type: ignore[misc]
    write_report(specs, context)
