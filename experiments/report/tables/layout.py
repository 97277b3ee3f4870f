"""Arrange a table's cells in rows and columns, once for Markdown, LaTeX and HTML."""

import math
import re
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

ROWS_ON_A_PAGE = 44
_RANKING = ("Mean rank", "Wins / ties / losses", "p")


@dataclass(frozen=True)
class Box:
    """What stands at one place of a grid."""

    text: str = ""
    best: bool = False
    differs: bool = False  # from the paper, by much
    muted: bool = False
    cell: Cell | None = None


Boxes = dict[tuple[str, str, str], Box]  # by the keys of their cells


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
    number: int | None  # in the paper
    grids: list[Grid]
    notes: list[str]
    page: Grid  # as much as one page holds, for a document
    page_notes: list[str]


def lay_out(spec: Table, cells: Cells, context: Context) -> Sheet:
    cells, seed_cut = _lift_seed_cut(cells)
    boxes = _boxes(spec, cells, context)
    whole = _summary(spec, cells, context) if spec.layout == "summary" else _long(spec, cells, boxes, context)
    grids, page, left = [whole], whole, list[str]()
    is_tall = spec.layout == "long" and len(spec.datasets) > 1 and _height(whole) > ROWS_ON_A_PAGE
    if spec.layout == "wide" or is_tall:
        wide = [_wide(spec, cells, boxes, context, measure) for measure in spec.measures]
        page, left = _one_page(wide)
        if spec.layout == "wide":
            grids = wide + [whole] * bool(whole.sections)
    remarks = notes.on_scores(spec, cells, seed_cut, context)
    cut = [f"The table's Markdown and CSV files also give: {', '.join(left)}."] * bool(left)
    details = notes.on_differences(spec, cells) + notes.on_files(spec, context)
    return Sheet(spec.title, spec.number, grids, remarks + details, page, remarks + cut)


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


def _long(spec: Table, cells: Cells, values: Boxes, context: Context) -> Grid:
    """A section for each data set, and a row for each method. Below a wide table it has only the settings."""
    measures = spec.measures if spec.layout == "long" else []
    in_paper = {cell.measure for cell in cells.values() if cell.printed}
    header, methods = ["Method"], spec.method_names()
    for measure in measures:
        header += [context.measure_title(measure)] + ["paper"] * (measure in in_paper)
    has_prose = any(notes.describe(cell) for cell in cells.values())

    def row(dataset: str, method: str) -> list[Box]:
        first = cells[dataset, method, spec.measures[0]]
        boxes = [Box(first.label)]
        for measure in measures:
            key = dataset, method, measure
            boxes += [values[key]] + [Box(cells[key].printed, muted=True)] * (measure in in_paper)
        return [*boxes, Box(notes.describe(first), muted=True)] if has_prose else boxes

    sections = []
    for dataset in spec.dataset_names():
        rows = [row(dataset, method) for method in methods]
        if rows := [boxes for boxes in rows if any(box.text for box in boxes[1:])]:
            sections.append(Section(context.dataset_title(dataset), rows))
    return Grid([*header, "Setting"] if has_prose else header, sections, has_prose)


def _wide(spec: Table, cells: Cells, values: Boxes, context: Context, measure: str) -> Grid:
    """One measure, with a row for each data set and a column for each method."""
    labels = {cell.method: cell.label for cell in cells.values()}
    rows = []
    for dataset in spec.dataset_names():
        keys = [(dataset, method, measure) for method in labels]
        rows.append([Box(context.dataset_title(dataset)), *(values[key] for key in keys)])
        if any(printed := [cells[key].printed for key in keys]):
            rows.append([Box(text, muted=True) for text in ("paper", *printed)])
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
    mean = _brief(one.status) if one.mean is None else formatting.number(one.measure, one.mean)
    rank = "" if one.rank is None else f"{one.rank:.2f}"
    tested = ("", "") if one.p is None else (f"{one.wins} / {one.ties} / {one.losses}", f"{one.p:.2g}")
    return [Box(mean, muted=one.mean is None), Box(rank), *map(Box, tested)]


def _boxes(spec: Table, cells: Cells, context: Context) -> Boxes:
    """The best score, as printed, is in bold. Where the paper has the table, only its rows compete."""
    boxes = {key: Box(_brief(cell.status), muted=True, cell=cell) for key, cell in cells.items()}
    methods = spec.method_names()
    for dataset, measure in dict.fromkeys((cell.dataset, cell.measure) for cell in cells.values()):
        column = {method: cells[dataset, method, measure] for method in methods}
        values = {method: cell.value for method, cell in column.items() if cell.value is not None}
        rivals = [method for method in values if column[method].printed] or list(values)
        competes = _competes(measure, context) and len(rivals) > 1 and not spec.theorem
        choose = min if context.better(measure) == "lower" else max
        best = formatting.number(measure, choose(values[method] for method in rivals)) if competes else None
        for method, value in values.items():
            cell, is_best = column[method], method in rivals and formatting.number(measure, value) == best
            text = formatting.number(measure, value, cell.sd)
            boxes[dataset, method, measure] = Box(text, is_best, notes.differs(cell), cell=cell)
    return boxes


def _competes(measure: str, context: Context) -> bool:
    return bool(context.better(measure)) and measure not in TIMES


def _brief(status: str) -> str:
    """A status cut to fit a column of numbers: 'timed out at 2 h' becomes 'timed out'."""
    if status == NOT_APPLICABLE:
        return "n/a"
    return re.split(":| at | from ", status)[0]
