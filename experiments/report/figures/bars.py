"""The methods side by side on one data set, with a panel for each measure."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import NullFormatter

from experiments import formatting
from experiments.config.outputs import Figure, Panel
from experiments.formatting import OK, TIMES
from experiments.report.context import Context
from experiments.report.figures.style import COLOURS, Drawing, axis_title, panel_title, panels, plain_numbers
from experiments.report.selection import Pick, narrowed, pick_mean


def draw(spec: Figure, scores: pd.DataFrame, context: Context) -> Drawing:
    entries, drawn = spec.entries(), spec.drawn_panels()
    columns = len(drawn) if len(drawn) < 5 else 3
    drawing = panels(len(drawn), columns, (4.4, 0.7 + 0.28 * len(entries)))
    for number, (axes, panel) in enumerate(zip(drawing.axes, drawn, strict=True)):
        picks = [
            pick_mean(scores, panel.datasets, n, narrowed(e, panel.where), spec) for n, e in entries.items()
        ]
        drawing.picks += picks
        _draw_panel(axes, panel, picks)
        axes.set(title=panel_title(panel, spec, context), xlabel=axis_title(panel.measure, context))
        axes.tick_params(labelleft=number % columns == 0)
        if any(len(found.rows) > 1 for found in picks):
            drawing.notes.append("Whiskers are one standard deviation over seeds.")
        drawing.notes += [f"{found.label}: {found.status}." for found in picks if found.status != OK]
    drawing.axes[0].set_ylabel("Method")
    drawing.has_data = any(axes.containers for axes in drawing.axes)
    return drawing


def _draw_panel(axes: Axes, panel: Panel, picks: list[Pick]) -> None:
    """Bars from zero; but times span orders of magnitude, so they are dots on a logarithmic axis."""
    is_time = panel.measure in TIMES
    for row, found in enumerate(picks):
        value, sd = found.summary(panel.measure)
        if value is None:
            axes.text(0.01, row, "no result", transform=axes.get_yaxis_transform(), va="center", fontsize=8)
            continue
        if is_time:
            axes.errorbar(value, row, xerr=sd, fmt="o", color=COLOURS[1], ecolor="black", markersize=5)
        else:
            axes.barh(row, value, xerr=sd, color=COLOURS[0], height=0.65)
        end = (max(value, 0) + (sd or 0), row)
        text = formatting.number(panel.measure, value)
        axes.annotate(text, end, xytext=(6, 0), textcoords="offset points", va="center", fontsize=8)
    if is_time and axes.containers:
        axes.set_xscale("log")
        axes.xaxis.set(major_formatter=plain_numbers, minor_formatter=NullFormatter())
    axes.margins(x=0.15)
    axes.set_yticks(range(len(picks)), [found.label for found in picks])
    axes.set_ylim(len(picks) - 0.4, -0.6)
    axes.grid(axis="x")
