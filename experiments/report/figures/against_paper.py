"""Our score against the paper's, for every cell that has both."""

from collections.abc import Iterable

import matplotlib
import numpy as np

from experiments.formatting import LARGE_DIFFERENCE, MEASURE_TITLES, SCORES
from experiments.report.figures.style import GREY, STYLE, look, panels, scatter
from experiments.report.tables.cells import Cell


def png(cells: Iterable[Cell]) -> bytes:
    """Of cells that have both scores. One that several tables repeat counts once."""
    distinct = {(cell.dataset, cell.measure, cell.paper or 0, cell.value or 0) for cell in cells}
    pairs = [pair[1:] for pair in sorted(distinct)]
    with matplotlib.rc_context(STYLE):
        drawing = panels(1, 1, (5, 4.4), legend=0.3)
        axes, ends = drawing.axes[0], [0, 100]
        low, high = ([end + side * LARGE_DIFFERENCE for end in ends] for side in (-1, 1))
        axes.fill_between(
            ends, low, high, color=GREY, alpha=0.25, lw=0, label=f"Within {LARGE_DIFFERENCE} points"
        )
        for number, measure in enumerate(SCORES):
            if points := [pair[1:] for pair in pairs if pair[0] == measure]:
                label = MEASURE_TITLES[measure].removesuffix(" (%)")
                scatter(axes, np.array(points), s=16, alpha=0.75, lw=0, label=label, **look(number))
        axes.set(xlabel="The paper's score (%)", ylabel="Our score (%)", xlim=(-2, 100), ylim=(-2, 100))
        drawing.add_legend(5)
        above, below = (
            sum(side * (ours - paper) > LARGE_DIFFERENCE for _, paper, ours in pairs) for side in (1, -1)
        )
        note = f"Of {len(pairs)} scores, {above} are more than {LARGE_DIFFERENCE} points above the paper's"
        note += f", and {below} below."
        drawing.add_words("Our scores against the paper's, CluProp's and the baselines'", note)
        return drawing.png()
