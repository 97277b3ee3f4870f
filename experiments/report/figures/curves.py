"""A measure against a parameter: a curve for each method, and a level line for each tuned rival."""

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from experiments import formatting
from experiments.config.outputs import Entry, Figure, Panel
from experiments.formatting import OK, TIMES
from experiments.report.context import Context
from experiments.report.figures.style import Drawing, axis_title, look, panel_title, panels, say_why_empty
from experiments.report.selection import Pick, narrowed, pick_mean, rows_of
from experiments.report.tables.cells import read_cells

_DASHES = ((6, 2), (1, 1.5), (6, 2, 1, 2), (2.5, 2.5), (10, 2, 1, 2, 1, 2))


def draw(spec: Figure, scores: pd.DataFrame, context: Context) -> Drawing:
    lines, all_panels = len(spec.entries()) + len(spec.levels) + len(spec.table_levels), spec.drawn_panels()
    columns = 2 if lines == 4 or len(all_panels) == 1 else 3 if lines < 8 else 4
    across = 2 if len(all_panels) < 5 else 3
    drawing = panels(len(all_panels), across, (4.4, 3.2), legend=0.25 * math.ceil(lines / columns))
    picks = drawing.picks
    titles_by_gaps: dict[str, list[str]] = defaultdict(list)
    for axes, panel in zip(drawing.axes, all_panels, strict=True):
        drawn = _draw_panel(axes, panel, spec, scores, context)
        picks += drawn
        if not any(found.status == OK for found in drawn):
            say_why_empty(axes, drawn[0].status)
        elif gaps := _gaps(drawn):
            titles_by_gaps[gaps].append(axes.get_title() or "the figure")
    drawing.notes += [f"Missing from {', '.join(titles)}: {gaps}." for gaps, titles in titles_by_gaps.items()]
    drawing.has_data = any(found.status == OK for found in picks)
    if drawing.has_data:
        if all(panel.datasets == all_panels[0].datasets for panel in all_panels):
            _share_ranges(drawing, all_panels)
        drawing.notes[:0] = _method_notes(picks)
    drawing.add_legend(columns)
    return drawing


def _draw_panel(axes: Axes, panel: Panel, spec: Figure, scores: pd.DataFrame, context: Context) -> list[Pick]:
    """Draw what was measured; return all that was looked up."""
    looked_up: list[Pick] = []
    ticks: set[float] = set()
    for number, (name, entry) in enumerate(spec.entries().items()):
        points = _sweep(scores, panel.datasets, name, narrowed(entry, panel.where), spec)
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
    axes.set(xlabel=xlabel, ylabel=axis_title(panel.measure, context), xticks=sorted(ticks))
    axes.set_title(panel_title(panel, spec, context))
    axes.grid(axis="y")
    return looked_up


def _levels(panel: Panel, spec: Figure, scores: pd.DataFrame, context: Context) -> Iterator[Pick]:
    for name, entry in spec.level_entries().items():
        yield pick_mean(scores, panel.datasets, name, narrowed(entry, panel.where), spec)
    for name, table in spec.table_levels.items():
        cell = read_cells(context.out_dir / "tables" / f"{table}.csv")[spec.datasets[0], name, panel.measure]
        value = pd.DataFrame({panel.measure: [cell.value]})
        yield Pick(cell.label, cell.status, value, {}, cell.settings, cell.note, cell.told_classes)


def _sweep(
    scores: pd.DataFrame, datasets: list[str], name: str, entry: Entry, spec: Figure
) -> dict[float, Pick]:
    """The pick at each value of the parameter `x`; with no such value, one that says why."""
    x, grid = spec.x, rows_of(scores, datasets, entry)["params"]
    values = sorted({params[x] for params in grid if x in params and entry.where.items() <= params.items()})
    points = {at: pick_mean(scores, datasets, name, narrowed(entry, {x: at}), spec) for at in values}
    if points:
        return points
    whole = pick_mean(scores, datasets, name, entry, spec)
    return {math.nan: Pick(whole.label, f"has no parameter {x}") if whole.status == OK else whole}


def _gaps(picks: list[Pick]) -> str:
    """The lines of a panel that are not drawn, or not whole, and why."""
    drawn = {found.label for found in picks if found.status == OK}
    gaps = (
        f"{'some points of ' if found.label in drawn else ''}{found.label} ({found.status})"
        for found in picks
        if found.status != OK
    )
    return "; ".join(dict.fromkeys(gaps))


def _share_ranges(drawing: Drawing, drawn: list[Panel]) -> None:
    """Give the panels of one measure the same range, so that they can be compared by eye."""
    for measure in {panel.measure for panel in drawn}:
        pairs = zip(drawing.axes, drawn, strict=True)
        group = [axes for axes, panel in pairs if panel.measure == measure and axes.lines]
        limits = [limit for axes in group for limit in axes.get_ylim()]
        for axes in group:
            axes.set_ylim(0 if measure in TIMES else min(limits), max(limits))


def _method_notes(picks: list[Pick]) -> list[str]:
    notes = []
    if (seeds := max(len(found.rows) for found in picks)) > 1:
        most = "up to " * any(found.note for found in picks)
        notes.append(f"Curves are means over {most}{seeds} seeds, and bands one standard deviation.")
    for note in dict.fromkeys(found.note for found in picks if found.note):
        labels = dict.fromkeys(found.label for found in picks if found.note == note)
        notes.append(f"{'; '.join(labels)}: {note}.")
    return notes
