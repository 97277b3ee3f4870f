"""Write `report.html`: a study's claims, tables, figures and provenance on one self-contained page."""

import base64
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

import jinja2

from experiments import formatting
from experiments.report.context import Context
from experiments.report.tables.cells import Cell, Standing, read_cells
from experiments.report.tables.layout import lay_out
from experiments.report.tables.notes import MARK, describe
from experiments.report.verdicts import Judgement
from experiments.report.verdicts.claims_file import judge_all, outcome_text, set_apart, tally
from experiments.store.files import atomic, read_record


def write_report(experiments: Mapping[str, Mapping[str, Mapping[str, Any]]], context: Context) -> None:
    """Gather what the study has written. `experiments` holds each one's tables, figures and claims."""

    def specs(kind: str) -> dict[str, Any]:
        return {name: spec for parts in experiments.values() for name, spec in parts.get(kind, {}).items()}

    folder = context.out_dir
    cells = {name: read_cells(folder / "tables" / f"{name}.csv") for name in specs("tables")}
    judgements = judge_all(specs("claims"), context)
    counted, findings = set_apart(judgements)
    main = {name: judgement for name, judgement in counted.items() if judgement.claim.main}
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    page = environment.get_template("page.html.j2").render(
        context=context,
        judgements=judgements,
        main=dict(sorted(main.items(), key=lambda item: item[1].claim.main or 0)),
        sections=_by_section({name: j for name, j in counted.items() if not j.claim.main}),
        findings=findings,
        against_paper=_against_paper([cell for table in cells.values() for cell in table.values()]),
        tally=tally(judgements.values()),
        sheets={name: lay_out(spec, cells[name], context) for name, spec in specs("tables").items()},
        origins={name: _origins(list(table.values())) for name, table in cells.items()},
        figures={
            name: (spec, _data_url((folder / "figures" / f"{name}.png").read_bytes()))
            for name, spec in specs("figures").items()
        },
        provenance=read_record(folder / "provenance.json"),
        outcome_text=partial(outcome_text, context=context),
        describe=describe,
        formatting=formatting,
        mark=MARK,
    )
    with atomic(folder / "report.html") as temporary:
        temporary.write_text(page, encoding="utf-8")


def _by_section(judgements: Mapping[str, Judgement]) -> dict[str, dict[str, Judgement]]:
    """By the first part of their sources, in a paper's order."""
    sections: dict[str, dict[str, Judgement]] = {}
    for name, judgement in judgements.items():
        sections.setdefault(judgement.claim.source.partition(";")[0], {})[name] = judgement
    return dict(sorted(sections.items(), key=lambda item: (item[0].startswith("Appendix"), item[0])))


def _against_paper(cells: list[Cell]) -> str | None:
    if all(cell.paper is None for cell in cells):
        return None
    from experiments.report.figures.against_paper import paired, png  # Matplotlib is slow to import

    pairs = paired(cells)
    return _data_url(png(pairs)) if pairs else None


def _origins(cells: list[Cell]) -> dict[tuple[str, str], tuple[int, Cell]]:
    """A number and a cell for each method on each data set, whose cells all come from the same runs."""
    firsts: dict[tuple[str, str], tuple[int, Cell]] = {}
    for cell in (cell for cell in cells if not isinstance(cell, Standing)):
        firsts.setdefault((cell.dataset, cell.method), (len(firsts), cell))
    return firsts


def _data_url(png: bytes) -> str:
    return "data:image/png;base64," + base64.b64encode(png).decode("ascii")
