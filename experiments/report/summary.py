"""The last job of a study: its claims, its provenance and its page."""

from collections.abc import Mapping
from typing import Any

from experiments.config.outputs import Claim, Figure, Table
from experiments.formatting import TIMES
from experiments.jobs.task import Task
from experiments.report.context import Context, rows_behind
from experiments.report.page import write_report
from experiments.report.provenance import provenance
from experiments.report.verdicts import Judgement, judge
from experiments.report.verdicts.claims_file import beside_reference, write_claims
from experiments.report.verdicts.words import tally
from experiments.store.files import write_record, write_text
from experiments.store.runs import REFERENCE, RunsFolder


def summarize(task: Task) -> None:
    """``verdicts.txt`` holds the words that a run ends with."""
    params = task.params
    context = Context.from_plan(params["context"], RunsFolder(REFERENCE / "runs"))
    judgements = write_summaries(params, [RunsFolder(path) for path in task.inputs["runs"]], context)
    lines = [beside_reference(context.out_dir, REFERENCE)] if params["beside_reference"] else []
    lines += [tally(judgements)] if judgements else []
    write_text(context.out_dir / "verdicts.txt", "".join(f"\n{line}\n" for line in lines))


def write_summaries(
    params: Mapping[str, Any], measured: list[RunsFolder], context: Context
) -> dict[str, Judgement]:
    """Judge the claims by the written tables, and write the claims, the provenance and the page.

    ``measured`` has the rows of each table and figure that was run here. The context's runs are the
    reference's, which has the other rows and the tables of the stand-ins.
    """
    specs, rows = params["specs"], {folder.path.name: folder.rows() for folder in measured}
    rows |= {name: rows_behind(sweeps, context.runs) for name, sweeps in params["from_reference"].items()}
    record = provenance(rows, [context.runs, *measured], params["settings"])
    tables = {name: Table(**fields) for name, fields in specs["tables"].items()}
    figures = {name: Figure(**fields) for name, fields in specs["figures"].items()}
    lower_wins = [name for name in (*TIMES, *context.measures) if context.better(name) == "lower"]
    judgements = {
        name: judge(Claim(**fields), context.out_dir / "tables", lower_wins, context.runs.path.parent)
        for name, fields in specs["claims"].items()
    }
    write_record(context.out_dir / "provenance.json", record)
    write_claims(judgements, context)
    write_report(tables, figures, judgements, record, context)
    return judgements
