"""Fill a table's cells from the scores, and write it as CSV, Markdown and LaTeX."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import pandas as pd

from experiments import formatting
from experiments.config.outputs import Table
from experiments.formatting import NOT_RUN, OK, TIMES
from experiments.report.agreement import pairwise_agreement
from experiments.report.context import Context
from experiments.report.selection import Pick, pick_all
from experiments.report.tables import latex, markdown
from experiments.report.tables.cells import Cell, Cells, index, write_cells
from experiments.report.tables.layout import lay_out
from experiments.report.tables.standings import standings
from experiments.store.files import write_text


def write_table(name: str, spec: Table, scores: pd.DataFrame, context: Context) -> None:
    cells, entries = fill(spec, scores), spec.entries()
    for key, cell in cells.items():
        if not (spec.theorem or entries[cell.method].quoted):
            cells[key] = replace(cell, command=context.cell_command(name, cell.dataset, cell.method))
    if spec.layout == "summary":
        parts = product(spec.groups(), spec.measures)
        cells = index(cell for part in parts for cell in standings(spec, cells, *part, context))
    folder, sheet = context.out_dir / "tables", lay_out(spec, cells, context)
    write_cells(cells, folder / f"{name}.csv")
    write_text(folder / f"{name}.md", markdown.render(sheet))
    write_text(folder / f"{name}.tex", latex.render(name, sheet))


def fill(spec: Table, scores: pd.DataFrame) -> Cells:
    return index(cell for dataset in spec.dataset_names() for cell in _cells_of(dataset, spec, scores))


def _cells_of(dataset: str, spec: Table, scores: pd.DataFrame) -> Iterator[Cell]:
    picks = pick_all(scores, dataset, spec)
    agreement = pairwise_agreement(picks).mean().dropna().to_dict() if "agreement" in spec.measures else {}
    for method, pick in picks.items():
        for measure in spec.measures:
            value, sd = (agreement.get(method), None) if measure == "agreement" else pick.summary(measure)
            cell = Cell(
                dataset,
                method,
                measure,
                value,
                sd,
                status=_why_undefined(measure, pick) if pick.status == OK and value is None else pick.status,
                params=pick.params,
                label=pick.label,
                setting=formatting.setting(pick.tuned),
                settings=0 if spec.theorem else pick.settings,
                seeds=len(pick.rows),
                note=pick.note,
                protocol=spec.protocol or "best",
                told_classes=pick.told_classes,
            )
            if figure := spec.paper_figure(dataset, method, measure):
                cell = replace(cell, paper=figure.value, printed=figure.text)
            yield cell


def _why_undefined(measure: str, pick: Pick) -> str:
    if measure in (*TIMES, "agreement") or pick.summary("labelled")[0] == 0:
        return formatting.NOT_APPLICABLE
    # Rows from before a measure was added lack it.
    return "no true labels" if pick.summary("ami")[0] is None else NOT_RUN
