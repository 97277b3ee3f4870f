"""Accuracy against time: a mark for each method, and a panel for each group of data sets."""

from statistics import fmean, geometric_mean

import pandas as pd
from matplotlib.ticker import NullFormatter

from experiments.config.outputs import Figure
from experiments.formatting import NOT_RUN, count
from experiments.report.context import Context
from experiments.report.figures.style import Drawing, axis_title, look, panels, plain_numbers, say_why_empty
from experiments.report.selection import narrowed, pick

_SHORTEST = 1e-4  # seconds; the axis is logarithmic


def draw(spec: Figure, scores: pd.DataFrame, context: Context) -> Drawing:
    drawing = panels(len(spec.panels), 2, (4.2, 2.9), legend=0.5)
    drawing.notes.append(
        "Up and to the left is better. A mark is the mean score and the geometric mean time over the panel's "
        "data sets, and is left out unless the method has a result on each."
    )
    for axes, panel in zip(drawing.axes, spec.panels, strict=True):
        datasets = panel.datasets or spec.datasets
        for number, (name, entry) in enumerate(spec.entries().items()):
            picks = [pick(scores, dataset, name, narrowed(entry, panel.where), spec) for dataset in datasets]
            drawing.picks += picks
            values = [value for found in picks if (value := found.summary(panel.measure)[0]) is not None]
            if len(values) == len(picks):
                seconds = geometric_mean(max(found.summary("seconds")[0] or 0, _SHORTEST) for found in picks)
                axes.plot(seconds, fmean(values), ls="", ms=9, label=picks[0].label, **look(number))
        axes.set_title(f"{panel.title} ({count(len(datasets), 'data set')})".strip())
        if axes.lines:
            axes.set_xlim(*axes.dataLim.intervalx * (0.6, 1.6))
            axes.set_xscale("log")
            axes.set(xlabel=axis_title("seconds", context), ylabel=axis_title(panel.measure, context))
            axes.xaxis.set(major_formatter=plain_numbers, minor_formatter=NullFormatter())
            axes.set_ymargin(0.12)
            axes.grid()
        else:
            say_why_empty(axes, NOT_RUN)
    drawing.add_legend(3)
    drawing.has_data = any(axes.lines for axes in drawing.axes)
    return drawing
