"""The agreement between each two methods, as a matrix."""

import numpy as np
import pandas as pd

from experiments.config.outputs import Figure
from experiments.formatting import OK
from experiments.report.agreement import pairwise_agreement
from experiments.report.context import Context
from experiments.report.figures.style import Drawing, panels, say_why_empty
from experiments.report.selection import pick_all


def draw(spec: Figure, scores: pd.DataFrame, context: Context) -> Drawing:
    picks = pick_all(scores, spec.datasets[0], spec)
    matrix = pairwise_agreement(picks)
    side = 2.8 + 0.34 * len(matrix)
    drawing = panels(1, 1, (side + 1, side))
    axes = drawing.axes[0]
    axes.set(xlabel="Method", ylabel="Method")
    drawing.notes += [f"{found.label}: {found.status}." for found in picks.values() if found.status != OK]
    drawing.has_data = len(matrix) > 1
    if not drawing.has_data:
        say_why_empty(axes, "fewer than two methods have a result")
        return drawing

    image = axes.imshow(matrix, cmap="cividis", vmin=0, vmax=100, aspect="auto")
    for (row, column), value in np.ndenumerate(matrix.to_numpy()):
        if row != column:
            ink = "black" if value > 55 else "white"
            axes.text(column, row, f"{value:z.0f}", ha="center", va="center", color=ink, fontsize=8)
    labels = [picks[name].label for name in matrix.index]
    axes.set_xticks(range(len(labels)), labels, rotation=45, ha="right", rotation_mode="anchor")
    axes.set_yticks(range(len(labels)), labels)
    drawing.figure.colorbar(image, ax=axes, label="AMI between the two methods' clusters (%)")
    return drawing
