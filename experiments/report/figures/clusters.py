"""Each method's clusters in two dimensions."""

import textwrap

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from experiments import formatting
from experiments.config.outputs import Figure
from experiments.formatting import OK
from experiments.report.agreement import first_labels
from experiments.report.context import Context
from experiments.report.figures.style import GREY, Drawing, look, panels, say_why_empty, scatter
from experiments.report.selection import pick_all

_MOST_CLUSTERS = 42  # as many as there are looks


def draw(spec: Figure, scores: pd.DataFrame, context: Context) -> Drawing:
    entries = spec.entries()
    columns = len(entries) if len(spec.datasets) > 1 else 4
    drawing = panels(len(spec.datasets) * len(entries), columns, (2.3, 2.4))
    free_axes = iter(drawing.axes)
    for dataset in spec.datasets:
        picks = pick_all(scores, dataset, spec)
        drawing.picks += picks.values()
        title = context.dataset_title(dataset)
        if any(found.status == OK for found in picks.values()):
            rows, points, names = context.layout(dataset)
        for found in picks.values():
            axes = next(free_axes)
            heading = textwrap.fill(found.label, 26)
            if found.status == OK:
                labels = first_labels(found)
                if len(rows) < len(labels):
                    drawing.notes.append(f"{title}: a sample of {len(rows):,} rows is drawn.")
                _draw_clusters(axes, points, labels[rows])
                axes.set(xlabel=names[0], ylabel=names[1], xticks=[], yticks=[])
                heading += "\n" + formatting.count(len(np.unique(labels[labels >= 0])), "cluster")
                heading += " and noise" if labels.min() < 0 else ""
            else:
                say_why_empty(axes, found.status)
            axes.set_title(f"{title}\n{heading}" if len(spec.datasets) > 1 else heading, fontsize=9)
    drawing.has_data = any(axes.collections for axes in drawing.axes)
    drawing.notes.insert(0, f"First seed. Grey is noise, or a cluster beyond the {_MOST_CLUSTERS} largest.")
    return drawing


def _draw_clusters(axes: Axes, points: np.ndarray, labels: np.ndarray) -> None:
    largest = pd.Series(labels[labels >= 0]).value_counts().index[:_MOST_CLUSTERS]
    style = {"s": 12 if len(points) < 500 else 4, "linewidths": 0, "rasterized": True}
    scatter(axes, points[~np.isin(labels, largest)], color=GREY, **style)
    for number, cluster in enumerate(largest):
        scatter(axes, points[labels == cluster], **look(number), **style)
