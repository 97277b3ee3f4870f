"""One method's figures on one data set, beside the reference's and the paper's."""

from pathlib import Path

from experiments import formatting
from experiments.config.outputs import Table
from experiments.jobs.task import Task
from experiments.report.context import Context, scores_frame
from experiments.report.tables.cells import Cell, read_cells
from experiments.report.tables.fill import fill
from experiments.store.files import write_text
from experiments.store.rows import read_rows, write_rows
from experiments.store.runs import REFERENCE, RunsFolder


def write_cell(task: Task) -> None:
    params, table = task.params, Table(**task.params["spec"])
    dataset, method = params["dataset"], params["method"]
    measures = [measure for measure in table.measures if measure != "agreement"]  # it needs the other methods
    tuned_on = table.tuned_on or table.datasets
    spec = table.model_copy(
        update={"datasets": [dataset], "tuned_on": tuned_on, "measures": measures or ["ami"]}
    )
    rows = [row for file in task.inputs["scores"] for row in read_rows(Path(file))]
    write_rows(task.output.with_suffix(".tsv"), rows)  # for `compare`
    context = Context.from_plan(params["context"], RunsFolder(task.output.parent))
    ours = fill(spec, scores_frame(params["sweeps"], rows, context.runs))
    in_reference = REFERENCE / "tables" / f"{params['name']}.csv"
    theirs = read_cells(in_reference) if in_reference.exists() else {}

    lines = [["", "here", "reference", "paper"]]
    for measure in spec.measures:
        cell = ours[key := (dataset, method, measure)]
        lines.append([context.measure_title(measure), _text(cell), _text(theirs.get(key)), cell.printed])
    first = ours[dataset, method, spec.measures[0]]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    heading = "; ".join(
        filter(None, [f"{first.label} on {dataset}, table {params['name']}", first.setting, first.note])
    )
    grid = ("   ".join(map(str.ljust, line, widths)).rstrip() for line in lines)
    write_text(task.output, "\n".join([heading, *grid, ""]))


def _text(cell: Cell | None) -> str:
    if cell is None:
        return "none"
    return cell.status if cell.value is None else formatting.number(cell.measure, cell.value, cell.sd)
