"""Arrange a table's cells in rows and columns, once for Markdown, LaTeX and HTML."""

import math
from dataclasses import dataclass, replace
from itertools import product
from typing import cast

from experiments import formatting
from experiments.config.outputs import Table
from experiments.formatting import NOT_APPLICABLE, TIMES
from experiments.report.context import Context
from experiments.report.tables import notes
from experiments.report.tables.cells import Cell, Cells, Standing
from experiments.report.tables.standings import standings

ROWS_ON_A_PAGE = 56
_RANKING = ("Mean rank", "Wins / ties / losses", "p")


@dataclass(frozen=True)
class Box:
    """What stands at one place of a grid."""

    text: str = ""
    best: bool = False
    differs: bool = False  # from the paper, by much
    muted: bool = False
    cell: Cell | None = None


@dataclass(frozen=True)
class Section:
    title: str
    rows: list[list[Box]]


@dataclass(frozen=True)
class Grid:
    header: list[str]
    sections: list[Section]
    ends_in_prose: bool  # the last column holds sentences; all others but the first hold numbers


@dataclass(frozen=True)
class Sheet:
    title: str
    grids: list[Grid]
    notes: list[str]
    page: Grid  # as much as one page holds, for a document
    page_notes: list[str]


def lay_out(spec: Table, cells: Cells, context: Context) -> Sheet:
    cells, seed_cut = _lift_seed_cut(cells)
    if spec.layout == "summary":
        grids = [_summary(spec, cells, context)]
    elif spec.layout == "long":
        grids = [_long(spec, cells, context, spec.measures)]
    else:
        grids = [_wide(spec, cells, context, measure) for measure in spec.measures]
    page, left = grids[0], list[str]()
    if spec.layout == "wide":
        page, left = _one_page(grids)
    elif spec.layout == "long" and len(spec.datasets) > 1 and _height(page) > ROWS_ON_A_PAGE:
        page, left = _one_page([_wide(spec, cells, context, measure) for measure in spec.measures])
    if spec.layout == "wide" and any(
        cell.setting or cell.note for cell in cells.values() if not spec.theorem
    ):
        grids.append(_long(spec, cells, context, []))
    remarks = notes.on_scores(spec, cells, seed_cut, context)
    cut = [f"The table's Markdown and CSV files also give: {', '.join(left)}."] * bool(left)
    return Sheet(spec.title, grids, remarks + notes.on_files(spec, context), page, remarks + cut)


def _height(grid: Grid) -> int:
    return sum(1 + len(section.rows) for section in grid.sections)


def _one_page(grids: list[Grid]) -> tuple[Grid, list[str]]:
    """As many of the measures as fit, but at least one; and the titles of the others."""
    sections = [section for grid in grids for section in grid.sections]
    most = max(1, ROWS_ON_A_PAGE // _height(grids[0]))
    return replace(grids[0], sections=sections[:most]), [section.title for section in sections[most:]]


def _lift_seed_cut(cells: Cells) -> tuple[Cells, str]:
    """A cut in seeds that no method escaped is said once, below the table, and not in each row."""
    start = formatting.count(max(cell.seeds for cell in cells.values()), "seed") + " instead of"
    remarks = {key: cell.note.split("; ") for key, cell in cells.items()}
    cut = next((remark for row in remarks.values() for remark in row if remark.startswith(start)), "")
    notes = {key: "; ".join(remark for remark in row if remark != cut) for key, row in remarks.items()}
    return {key: replace(cell, note=notes[key]) for key, cell in cells.items()}, cut


def _long(spec: Table, cells: Cells, context: Context, measures: list[str]) -> Grid:
    """A section for each data set, and a row for each method."""
    in_paper = {cell.measure for cell in cells.values() if cell.paper is not None}
    header = ["Method"]
    for measure in measures:
        header += [context.measure_title(measure)] + ["paper"] * (measure in in_paper)
    has_prose = any(notes.describe(cell) for cell in cells.values())

    def row(dataset: str, method: str) -> list[Box]:
        first = cells[dataset, method, spec.measures[0]]
        boxes = [Box(first.label)]
        for measure in measures:
            boxes.append(_ours(spec, cells, (dataset, method, measure), context))
            if measure in in_paper:
                figure = spec.paper_figure(dataset, method, measure)
                boxes.append(Box(figure.text if figure else "", muted=True))
        return [*boxes, Box(notes.describe(first), muted=True)] if has_prose else boxes

    sections = [
        Section(context.dataset_title(dataset), [row(dataset, method) for method in spec.method_names()])
        for dataset in spec.dataset_names()
    ]
    return Grid([*header, "Setting"] if has_prose else header, sections, has_prose)


def _wide(spec: Table, cells: Cells, context: Context, measure: str) -> Grid:
    """One measure, with a row for each data set and a column for each method."""
    labels = {cell.method: cell.label for cell in cells.values()}

    def box(*key: str) -> Box:
        ours, figure = _ours(spec, cells, key, context), spec.paper_figure(*key)
        return replace(ours, text=f"{ours.text} (paper: {figure.text})") if figure else ours

    rows = [
        [Box(context.dataset_title(name)), *(box(name, method, measure) for method in labels)]
        for name in spec.dataset_names()
    ]
    for group, datasets in spec.means.items():
        columns = [_standing(one) for one in standings(spec, cells, group, measure, context)]
        lines = [
            list(line) for line in zip([Box(group, best=True), *map(Box, _RANKING)], *columns, strict=True)
        ]
        rows += lines if len(datasets) > 1 and _competes(measure, context) else lines[:1]
    return Grid(["Data set", *labels.values()], [Section(context.measure_title(measure), rows)], False)


def _summary(spec: Table, cells: Cells, context: Context) -> Grid:
    """A section for each group and measure, with the methods in the order of their ranks."""
    sections = []
    for group, measure in product(spec.groups(), spec.measures):
        found = [cast(Standing, cells[group, method, measure]) for method in spec.method_names()]
        rows = [
            [Box(one.label), *_standing(one)] for one in sorted(found, key=lambda one: one.rank or math.inf)
        ]
        title = context.measure_title(measure)
        sections.append(Section(f"{group}: {title}" if len(spec.groups()) > 1 else title, rows))
    return Grid(["Method", "Mean", *_RANKING], sections, False)


def _standing(one: Standing) -> list[Box]:
    """The mean, and a box for each of ``_RANKING``."""
    mean = (
        Box(_brief(one.status), muted=True)
        if one.mean is None
        else Box(formatting.number(one.measure, one.mean))
    )
    rank = "" if one.rank is None else f"{one.rank:.2f}"
    tested = ("", "") if one.p is None else (f"{one.wins} / {one.ties} / {one.losses}", f"{one.p:.2g}")
    return [mean, Box(rank), *map(Box, tested)]


def _ours(spec: Table, cells: Cells, key: tuple[str, ...], context: Context) -> Box:
    """The best score, as printed, is in bold. The theorem's cells do not compete."""
    dataset, method, measure = key
    cell = cells[dataset, method, measure]
    if cell.value is None:
        return Box(_brief(cell.status), muted=True, cell=cell)
    values = [v for name in spec.method_names() if (v := cells[dataset, name, measure].value) is not None]
    best = formatting.number(measure, (min if context.better(measure) == "lower" else max)(values))
    competes = _competes(measure, context) and len(values) > 1 and not spec.theorem
    is_best = competes and formatting.number(measure, cell.value) == best
    return Box(formatting.number(measure, cell.value, cell.sd), is_best, notes.differs(cell), cell=cell)


def _competes(measure: str, context: Context) -> bool:
    return bool(context.better(measure)) and measure not in TIMES


def _brief(status: str) -> str:
    """A status cut to fit a column of numbers: 'timed out at 2 h' becomes 'timed out'."""
    if status == NOT_APPLICABLE:
        return "n/a"
    for separator in (":", " at ", " from "):
        status = status.partition(separator)[0]
    return status
