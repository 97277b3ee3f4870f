"""The last job of a study: its claims, its provenance and its page."""

from collections.abc import Mapping
from typing import Any

from experiments.config.outputs import Claim, Figure, Table
from experiments.jobs.task import Task
from experiments.report.context import Context, rows_behind
from experiments.report.page import write_report
from experiments.report.provenance import provenance
from experiments.report.verdicts.claims_file import beside_reference, judge_all, tally, write_claims
from experiments.store.files import atomic, write_record
from experiments.store.runs import REFERENCE, RunsFolder

_MODELS = {"tables": Table, "figures": Figure, "claims": Claim}


def summarize(task: Task) -> None:
    """``verdicts.txt`` holds the words that a run ends with."""
    params, reference = task.params, RunsFolder(REFERENCE / "runs")
    context = Context.from_plan(params["context"], reference)
    folders = [RunsFolder(path) for path in task.inputs["runs"]]
    rows = {folder.path.name: folder.rows() for folder in folders}
    rows |= {name: rows_behind(sweeps, reference) for name, sweeps in params["from_reference"].items()}
    used = {row["dataset"] for found in rows.values() for row in found}.intersection(context.datasets)
    datasets = {
        name: info for folder in (reference, *folders) for name in used if (info := folder.info(name))
    }
    record = provenance(rows, datasets, params["settings"])
    claims = write_summaries(params["experiments"], record, context)
    lines = [beside_reference(context.out_dir, REFERENCE)] if params["beside_reference"] else []
    lines += [tally(judge_all(claims, context).values())] if claims else []
    with atomic(context.out_dir / "verdicts.txt") as temporary:
        temporary.write_text("".join(f"\n{line}\n" for line in lines), "utf-8")


def write_summaries(
    experiments: Mapping[str, Any], record: dict[str, Any], context: Context
) -> dict[str, Any]:
    """Returns the claims."""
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
    return {name: claim for parts in specs.values() for name, claim in parts["claims"].items()}
