"""Write `report.html`: a study's claims, tables, figures and provenance on one self-contained page."""

import base64
import math
from collections import defaultdict
from collections.abc import Mapping
from itertools import chain
from pathlib import Path
from typing import Any
from urllib.parse import quote

import jinja2

from experiments import formatting
from experiments.config.outputs import Figure, Table
from experiments.report.context import Context, is_blank
from experiments.report.tables import notes
from experiments.report.tables.cells import Cell, Cells, read_cells
from experiments.report.tables.layout import lay_out
from experiments.report.verdicts import Judgement, grades, words
from experiments.store.files import write_text


def write_report(
    tables: Mapping[str, Table],
    figures: Mapping[str, Figure],
    judgements: Mapping[str, Judgement],
    provenance: Mapping[str, Any],
    context: Context,
) -> None:
    """Gather the tables and figures that the study has written, around the verdicts on its claims."""
    folder = context.out_dir
    tables = dict(sorted(tables.items(), key=lambda item: item[1].number or math.inf))
    figures = dict(sorted(figures.items(), key=lambda item: item[1].number or math.inf))
    cells = {name: read_cells(folder / "tables" / f"{name}.csv") for name in tables}
    pictures = {name: folder / "figures" / f"{name}.png" for name in figures}
    groups, findings = words.by_verdict(judgements), words.set_apart(judgements)[1]
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(formatting=formatting, notes=notes, grades=grades, words=words)
    page = environment.get_template("page.html.j2").render(
        context=context,
        judgements=judgements,
        numbers={name: number for number, name in enumerate(chain(*groups.values(), findings), start=1)},
        groups=groups,
        tables=tables,
        cell_id=_cell_id,
        findings=findings,
        readers=_readers(judgements, context),
        differences=_differences(tables, cells),
        against_paper=_against_paper([cell for table in cells.values() for cell in table.values()]),
        sheets={name: lay_out(spec, cells[name], context) for name, spec in tables.items()},
        cells=cells,
        figures=figures,
        images={name: _data_url(png.read_bytes()) for name, png in pictures.items() if not is_blank(png)},
        provenance=provenance,
    )
    write_text(folder / "report.html", page)


def _cell_id(table: str, cell: Cell) -> str:
    return quote(f"cell/{table}/{cell.dataset}/{cell.method}/{cell.measure}")


def _readers(judgements: Mapping[str, Judgement], context: Context) -> dict[str, dict[str, None]]:
    """For each cell, the claims that link to it."""
    readers: dict[str, dict[str, None]] = defaultdict(dict)
    for name, judgement in judgements.items():
        remarked = [outcome for remark in words.remarks(judgement, context) for _, outcome in remark.figures]
        for outcome in judgement.outcomes + remarked:
            for cell in outcome.cells:
                readers[_cell_id(outcome.check.table, cell)][name] = None
    return readers


def _differences(tables: Mapping[str, Table], cells: Mapping[str, Cells]) -> list[tuple[str, list[str]]]:
    """Each cause of values that are far from the paper's, with their cells. The commonest comes first."""
    found = defaultdict(list)
    for name, spec in tables.items():
        for cell in filter(notes.differs, cells[name].values()):
            found[notes.cause(spec, cell)].append(_cell_id(name, cell))
    return sorted(found.items(), key=lambda item: -len(item[1]))


def _against_paper(cells: list[Cell]) -> str | None:
    if not (both := [c for c in cells if c.measure in formatting.SCORES and None not in (c.paper, c.value)]):
        return None
    from experiments.report.figures.against_paper import png  # Matplotlib is slow to import

    return _data_url(png(both))


def _data_url(png: bytes) -> str:
    return "data:image/png;base64," + base64.b64encode(png).decode("ascii")
