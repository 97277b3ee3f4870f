"""Arrange a table's cells in rows and columns, once for Markdown, LaTeX and HTML."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from statistics import fmean
from typing import Any

from experiments import formatting
from experiments.config.outputs import Table
from experiments.formatting import (
    LARGE_DIFFERENCE,
    MEASURE_TITLES,
    NOT_APPLICABLE,
    OK,
    SCORES,
    TIMES,
)
from experiments.report.context import Context
from experiments.report.tables.cells import Cell, Cells

LARGE_FACTOR = 2  # between numbers of clusters
MARK = "†"
MOST_NAMES = 20  # of columns, in a note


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


def lay_out(spec: Table, cells: Cells, context: Context) -> Sheet:
    titles = {name: dataset_title(name, context) for name in spec.dataset_names()}
    cells, seed_cut = _lift_seed_cut(cells)
    if spec.layout == "long":
        grids = [_long(spec, cells, titles, spec.measures)]
    else:
        grids = [_wide(spec, cells, titles, measure) for measure in spec.measures]
        if any(cell.settings > 1 or cell.note for cell in cells.values()):
            grids.append(_long(spec, cells, titles, []))
    return Sheet(spec.title, grids, _notes(spec, cells, seed_cut, context))


def dataset_title(name: str, context: Context) -> str:
    return context.datasets[name].title if name in context.datasets else name


def differs(cell: Cell) -> bool:
    """Whether our value is far from the paper's. Times never are: the machines differ."""
    if cell.value is None or cell.paper is None or cell.measure in TIMES:
        return False
    if cell.measure == "clusters":
        return max(cell.value, cell.paper) > LARGE_FACTOR * min(cell.value, cell.paper)
    return abs(cell.value - cell.paper) > LARGE_DIFFERENCE


def describe(cell: Cell) -> str:
    """How a method's values came about, or why it has none."""
    if not cell.seeds:
        return "" if cell.status == _brief(cell.status) else cell.status
    tuning = f"{cell.setting} (best of {cell.settings})" if cell.settings > 1 else ""
    return "; ".join(filter(None, [tuning, cell.note]))


def _lift_seed_cut(cells: Cells) -> tuple[Cells, str]:
    """A cut in seeds that no method escaped is said once, below the table, and not in each row."""
    start = formatting.count(max(cell.seeds for cell in cells.values()), "seed") + " instead of"
    remarks = {key: cell.note.split("; ") for key, cell in cells.items()}
    cut = next((remark for row in remarks.values() for remark in row if remark.startswith(start)), "")
    notes = {key: "; ".join(remark for remark in row if remark != cut) for key, row in remarks.items()}
    return {key: replace(cell, note=notes[key]) for key, cell in cells.items()}, cut


def _long(spec: Table, cells: Cells, titles: dict[str, str], measures: list[str]) -> Grid:
    """A section for each data set, and a row for each method."""
    in_paper = {cell.measure for cell in cells.values() if cell.paper is not None}
    header = ["Method"]
    for measure in measures:
        header += [MEASURE_TITLES[measure], "paper"] if measure in in_paper else [MEASURE_TITLES[measure]]
    has_prose = any(describe(cell) for cell in cells.values())

    def row(dataset: str, method: str) -> list[Box]:
        first = cells[dataset, method, spec.measures[0]]
        boxes = [Box(first.label)]
        for measure in measures:
            boxes.append(_ours(cells[dataset, method, measure], cells))
            if measure in in_paper:
                figure = spec.paper_figure(dataset, method, measure)
                boxes.append(Box(figure.text if figure else "", muted=True))
        return [*boxes, Box(describe(first), muted=True)] if has_prose else boxes

    sections = [
        Section(title, [row(dataset, method) for method in spec.method_names()])
        for dataset, title in titles.items()
    ]
    return Grid([*header, "Setting"] if has_prose else header, sections, has_prose)


def _wide(spec: Table, cells: Cells, titles: dict[str, str], measure: str) -> Grid:
    """One measure, with a row for each data set and a column for each method."""
    labels = {cell.method: cell.label for cell in cells.values()}

    def box(dataset: str, method: str) -> Box:
        ours, figure = (
            _ours(cells[dataset, method, measure], cells),
            spec.paper_figure(dataset, method, measure),
        )
        return replace(ours, text=f"{ours.text} (paper: {figure.text})") if figure else ours

    def mean(datasets: list[str], method: str) -> Box:
        values = [cells[dataset, method, measure].value for dataset in datasets]
        measured = [value for value in values if value is not None]
        if len(measured) < len(values):
            return Box("incomplete", muted=True)
        return Box(formatting.number(measure, fmean(measured)))

    rows = [[Box(title), *(box(name, method) for method in labels)] for name, title in titles.items()]
    for title, names in spec.means.items():
        rows.append([Box(title, best=True), *(mean(names, method) for method in labels)])
    return Grid(["Data set", *labels.values()], [Section(MEASURE_TITLES[measure], rows)], ends_in_prose=False)


def _ours(cell: Cell, cells: Cells) -> Box:
    if cell.value is None:
        return Box(_brief(cell.status), muted=True, cell=cell)
    text = formatting.number(cell.measure, cell.value, cell.sd)
    return Box(text, _is_best(cell, cells), differs(cell), cell=cell)


def _is_best(cell: Cell, cells: Cells) -> bool:
    """Whether no method scored more, as printed. The theorem's cells have no settings, and do not compete."""
    if cell.value is None or cell.measure not in SCORES or not cell.settings:
        return False
    scores = [
        round(other.value, 1)
        for other in cells.values()
        if (other.dataset, other.measure) == (cell.dataset, cell.measure) and other.value is not None
    ]
    return len(scores) > 1 and round(cell.value, 1) == max(scores)


def _brief(status: str) -> str:
    """A status cut to fit a column of numbers: 'timed out at 2 h' becomes 'timed out'."""
    if status == NOT_APPLICABLE:
        return "n/a"
    for separator in (":", " at ", " from "):
        status = status.partition(separator)[0]
    return status


def _notes(spec: Table, cells: Cells, seed_cut: str, context: Context) -> list[str]:
    measured = [cell for cell in cells.values() if cell.status == OK]
    notes = [spec.note]
    if seeds := max((cell.seeds for cell in measured), default=0):
        notes.append(
            f"Mean ± standard deviation over {seeds} seeds; a value without one is from a single run."
            if seeds > 1
            else "Each value is from a single run."
        )
    if seed_cut:
        notes.append(f"The study was cut to {seed_cut}.")
    if any(cell.settings > 1 for cell in measured):
        notes.append(
            "Where a method has several settings, the true labels picked the one with the best mean AMI, "
            "and all of its figures are for that setting."
        )
    if any(cell.measure not in TIMES for cell in measured):
        notes.append("Noise is scored and counted as one more cluster.")
    if any(_is_best(cell, cells) for cell in measured):
        notes.append("The highest score is in bold.")
    if any(differs(cell) for cell in measured):
        notes.append(
            f"{MARK} More than {LARGE_DIFFERENCE} points from the paper's score, "
            f"or more than a factor of {LARGE_FACTOR} from its number of clusters."
        )
    if any(cell.paper is not None and cell.measure in TIMES for cell in measured):
        notes.append("The paper's times are from its authors' machines.")
    if spec.layout == "wide":
        reasons = (
            f"{cell.label}: {describe(cell)}." for cell in cells.values() if not cell.seeds and describe(cell)
        )
        notes += dict.fromkeys(reasons)
    notes.append(_metrics(measured, context))
    for name in (name for name in spec.datasets if name in context.datasets):
        remarks = " ".join(filter(None, [context.datasets[name].note, *_reading(context.runs.info(name))]))
        notes.append(remarks and f"{context.datasets[name].title}: {remarks}")
    return [note for note in notes if note]


def _reading(info: Mapping[str, Any]) -> list[str]:
    """What was clustered of a user's file, and what its reader remarked."""
    lists = (("Columns used", info.get("used")), ("Left out", info.get("left_out")))
    sentences = [f"{title}: {_some(names)}." for title, names in lists if names]
    return [*sentences, *(note if note.endswith(".") else f"{note}." for note in info.get("notes", []))]


def _some(names: list[str]) -> str:
    more = f" and {len(names) - MOST_NAMES:,} more" if len(names) > MOST_NAMES else ""
    return ", ".join(map(str, names[:MOST_NAMES])) + more


def _metrics(measured: list[Cell], context: Context) -> str:
    """A data set runs under its own metric unless a run names another, so the table says which."""
    used: dict[str, dict[str, None]] = {}
    for cell in measured:
        if metric := cell.params.get("metric"):
            used.setdefault(metric, {})[dataset_title(cell.dataset, context)] = None
    if len(used) <= 1:
        return "".join(f"Metric: {metric}." for metric in used)
    return (
        "Metrics: " + "; ".join(f"{metric} on {', '.join(titles)}" for metric, titles in used.items()) + "."
    )
