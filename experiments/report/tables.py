"""Fill a table's cells from the scores, and write it as CSV, Markdown and LaTeX."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from experiments.report import latex, markdown, wording
from experiments.report.agreement import pairwise_agreement
from experiments.report.cells import Cell, Cells, index, write_cells
from experiments.report.layout import lay_out
from experiments.report.schema import Table
from experiments.report.selection import pick_all
from experiments.report.theorem import theorem_cells
from experiments.report.wording import OK, SCORES
from experiments.results import Context
from experiments.storage import atomic


def write_table(name: str, spec: Table, scores: pd.DataFrame, context: Context) -> None:
    cells = fill(spec, scores)
    sheet = lay_out(spec, cells, context)
    folder = context.out_dir / "tables"
    with atomic(folder / f"{name}.csv") as temporary:
        write_cells(cells, temporary)
    for suffix, text in (("md", markdown.render(sheet)), ("tex", latex.render(name, sheet))):
        with atomic(folder / f"{name}.{suffix}") as temporary:
            temporary.write_text(text, encoding="utf-8")


def fill(spec: Table, scores: pd.DataFrame) -> Cells:
    if spec.theorem:
        return index(theorem_cells(spec.theorem))
    return index(cell for dataset in spec.datasets for cell in _cells_of(dataset, spec, scores))


def _cells_of(dataset: str, spec: Table, scores: pd.DataFrame) -> Iterator[Cell]:
    picks = pick_all(scores, dataset, spec.entries())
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
                status=_why_undefined(measure) if pick.status == OK and value is None else pick.status,
                params=pick.params,
                label=pick.label,
                setting=wording.setting(pick.tuned),
                settings=pick.settings,
                seeds=len(pick.rows),
                note=pick.note,
                command=pick.command,
            )
            if published := spec.published(dataset, method, measure):
                notes = [cell.note, "the paper gives only a bound" if published.is_bound else ""]
                cell = replace(cell, paper=published.value, note="; ".join(filter(None, notes)))
            yield cell


def _why_undefined(measure: str) -> str:
    return "no true labels" if measure in SCORES else wording.NOT_APPLICABLE
