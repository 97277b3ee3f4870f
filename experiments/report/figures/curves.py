"""A measure against a parameter: a curve for each method, and a level line for each tuned rival."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from experiments import formatting
from experiments.config.outputs import Entry, Figure, Panel
from experiments.formatting import OK, TIMES
from experiments.report.context import Context
from experiments.report.figures.style import Drawing, axis_title, look, panels, say_why_empty
from experiments.report.selection import Pick, narrowed, pick, rows_of
from experiments.report.tables.cells import read_cells

_DASHES = ((6, 2), (1, 1.5), (6, 2, 1, 2), (2.5, 2.5), (10, 2, 1, 2, 1, 2))


def draw(spec: Figure, scores: pd.DataFrame, context: Context) -> Drawing:
    lines = len(spec.entries()) + len(spec.levels) + len(spec.table_levels)
    columns = 2 if lines == 4 or len(spec.panels) == 1 else 3 if lines < 8 else 4
    drawing = panels(len(spec.panels), 2, (4.4, 3.2), legend=0.25 * math.ceil(lines / columns))
    picks: list[Pick] = []
    for axes, panel in zip(drawing.axes, spec.panels, strict=True):
        drawn = _draw_panel(axes, panel, spec, scores, context)
        picks += drawn
        if any(found.status == OK for found in drawn):
            gaps = dict.fromkeys(f"{found.label} ({found.status})" for found in drawn if found.status != OK)
            if gaps:
                drawing.notes.append(f"Missing from {panel.title or 'the figure'}: {', '.join(gaps)}.")
        else:
            say_why_empty(axes, drawn[0].status)
    drawing.has_data = any(found.status == OK for found in picks)
    if drawing.has_data:
        _share_ranges(drawing, spec)
        drawing.notes[:0] = _method_notes(spec, picks)
    drawing.add_legend(columns)
    return drawing


def _draw_panel(axes: Axes, panel: Panel, spec: Figure, scores: pd.DataFrame, context: Context) -> list[Pick]:
    """Draw what was measured; return all that was looked up."""
    dataset = spec.datasets[0]
    looked_up: list[Pick] = []
    ticks: set[float] = set()
    for number, (name, entry) in enumerate(spec.entries().items()):
        points = _sweep(scores, dataset, name, narrowed(entry, panel.where), spec.x)
        looked_up += points.values()
        x = [at for at, found in points.items() if found.status == OK]
        if x:
            mean, sd = np.array([points[at].summary(panel.measure) for at in x], dtype=float).T
            style = look(number)
            axes.plot(x, mean, label=points[x[0]].label, markersize=6, fillstyle="none", **style)
            axes.fill_between(x, mean - sd, mean + sd, color=style["color"], alpha=0.15, linewidth=0)
            ticks.update(x)
    levels = _levels(panel, spec, scores, context) if ticks else ()  # they are only there to compare with
    for number, best in enumerate(levels):
        looked_up.append(best)
        if (level := best.summary(panel.measure)[0]) is not None:
            axes.axhline(
                level, label=best.label, color="#444444", lw=1.2, dashes=_DASHES[number % len(_DASHES)]
            )
    xlabel = "Neighbours, k" if spec.x == "n_neighbors" else formatting.parameter(spec.x)
    axes.set(title=panel.title, xlabel=xlabel, ylabel=axis_title(panel.measure), xticks=sorted(ticks))
    axes.grid(axis="y")
    return looked_up


def _levels(panel: Panel, spec: Figure, scores: pd.DataFrame, context: Context) -> Iterator[Pick]:
    dataset = spec.datasets[0]
    for name, entry in spec.level_entries().items():
        yield pick(scores, dataset, name, narrowed(entry, panel.where))
    for name, table in spec.table_levels.items():
        cell = read_cells(context.out_dir / "tables" / f"{table}.csv")[dataset, name, panel.measure]
        yield Pick(cell.label, cell.status, pd.DataFrame({panel.measure: [cell.value]}), note=cell.note)


def _sweep(scores: pd.DataFrame, dataset: str, name: str, entry: Entry, x: str) -> dict[float, Pick]:
    """The pick at each value of the parameter `x`; with no such value, one that says why."""
    rows = rows_of(scores, dataset, entry)
    grid = [] if rows.empty else [p for p in rows["params"] if x in p and entry.where.items() <= p.items()]
    points = {
        at: pick(scores, dataset, name, narrowed(entry, {x: at})) for at in sorted({p[x] for p in grid})
    }
    if points:
        return points
    whole = pick(scores, dataset, name, entry)
    return {math.nan: Pick(whole.label, f"has no parameter {x}") if whole.status == OK else whole}


def _share_ranges(drawing: Drawing, spec: Figure) -> None:
    """Give the panels of one measure the same range, so that they can be compared by eye."""
    for measure in {panel.measure for panel in spec.panels}:
        pairs = zip(drawing.axes, spec.panels, strict=True)
        group = [axes for axes, panel in pairs if panel.measure == measure and axes.lines]
        limits = [limit for axes in group for limit in axes.get_ylim()]
        for axes in group:
            axes.set_ylim(0 if measure in TIMES else min(limits), max(limits))


def _method_notes(spec: Figure, picks: list[Pick]) -> list[str]:
    notes = []
    if (seeds := max(len(found.rows) for found in picks)) > 1:
        most = "up to " * any(found.note for found in picks)
        notes.append(f"Curves are means over {most}{seeds} seeds, and bands one standard deviation.")
    if spec.levels or spec.table_levels:
        notes.append("Each level line is the setting that scored best against the true labels.")
    for note in dict.fromkeys(found.note for found in picks if found.note):
        labels = dict.fromkeys(found.label for found in picks if found.note == note)
        notes.append(f"{'; '.join(labels)}: {note}.")
    return notes
