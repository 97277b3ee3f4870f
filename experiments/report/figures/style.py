"""What all figures share: the palette, the grid of panels, the title and the footnote."""

import math
import textwrap
from dataclasses import dataclass, field
from io import BytesIO
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.gridspec import SubplotSpec
from matplotlib.layout_engine import ConstrainedLayoutEngine
from PIL import Image
from PIL.PngImagePlugin import PngInfo

from experiments.config.outputs import Figure as FigureSpec
from experiments.config.outputs import Panel
from experiments.formatting import NOT_RUN, OK, TIMES, count
from experiments.report.context import Context
from experiments.report.selection import Pick

# Okabe and Ito's palette, which stays distinct under the common kinds of colour blindness.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
MARKERS = "os^DvP"
GREY = "#999999"
STYLE: Any = {
    "font.size": 10,
    "axes.titlesize": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "grid.color": "#E6E6E6",
    "legend.frameon": False,
    "text.parse_math": False,  # a data set's name is text, whatever dollar signs it holds
    "savefig.dpi": 130,
    "pdf.fonttype": 42,
}
_LINE_INCHES = 0.15


@dataclass
class Drawing:
    figure: Figure
    axes: list[Axes]
    legend_place: SubplotSpec
    has_data: bool = True
    notes: list[str] = field(default_factory=list)
    picks: list[Pick] = field(default_factory=list)  # all that it looked up

    def add_words(self, title: str, note: str) -> None:
        """Put the title above, and make room for the notes below."""
        width, height = self.figure.get_size_inches()
        self.figure.suptitle(textwrap.fill(title, int(width * 10)), fontweight="bold")
        lines = textwrap.wrap(" ".join(dict.fromkeys([note, *self.notes])).strip(), int(width * 15.5))
        if lines:
            footer = _LINE_INCHES * (len(lines) + 0.5)
            share = footer / (height + footer)
            self.figure.set_size_inches(width, height + footer)
            self.figure.set_layout_engine(ConstrainedLayoutEngine(rect=(0, share, 1, 1 - share)))
            self.figure.text(0.01, share, "\n".join(lines), va="top", fontsize=8, color="#444444")

    def png(self) -> bytes:
        """A palette saves most of the bytes. The comment lets `is_blank` tell an empty figure."""
        self.figure.savefig(full := BytesIO(), format="png")
        (text := PngInfo()).add_text("Comment", OK if self.has_data else NOT_RUN)
        Image.open(full).convert("RGB").quantize().save(small := BytesIO(), "png", pnginfo=text)
        return small.getvalue()

    def add_legend(self, columns: int = 4) -> None:
        """One legend for all panels, above the footnote and never over the data."""
        handles: dict[str, Artist] = {}
        for axes in self.axes:
            handles |= {
                label: handle for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
            }
        if handles:
            strip = self.figure.add_subplot(self.legend_place)
            strip.set_axis_off()
            strip.legend(
                list(handles.values()), list(handles), loc="center", ncols=columns, handlelength=3, fontsize=9
            )


def panels(number: int, columns: int, size: tuple[float, float], legend: float = 0.01) -> Drawing:
    """`number` panels of `size` inches each, over a strip of `legend` inches."""
    columns = min(columns, number)
    rows = math.ceil(number / columns)
    figure = Figure((max(6.5, columns * size[0]), rows * size[1] + legend + 0.4), layout="constrained")
    grid = figure.add_gridspec(rows + 1, columns, height_ratios=[*[size[1]] * rows, legend])
    return Drawing(figure, [figure.add_subplot(grid[divmod(i, columns)]) for i in range(number)], grid[-1, :])


def look(number: int) -> dict[str, Any]:
    """A colour and a marker; the pair repeats only after 42 numbers."""
    return {"color": COLOURS[number % len(COLOURS)], "marker": MARKERS[number % len(MARKERS)]}


def scatter(axes: Axes, points: np.ndarray, **style: Any) -> None:
    axes.scatter(points[..., 0], points[..., 1], **style)


def axis_title(measure: str, context: Context) -> str:
    return context.measure_title(measure) + (" (s)" if measure in TIMES else "")


def panel_title(panel: Panel, spec: FigureSpec, context: Context) -> str:
    """It names its data sets where the figure has several."""
    first, *others = panel.datasets
    where = f"Mean of {count(len(panel.datasets), 'data set')}" if others else context.dataset_title(first)
    return ": ".join(filter(None, [panel.title, where * (len(spec.datasets) > 1)]))


def plain_numbers(value: float, _position: int) -> str:
    """Tick labels for a logarithmic axis that need no mathtext."""
    return f"{value:g}"


def say_why_empty(axes: Axes, reason: str) -> None:
    axes.text(0.5, 0.5, textwrap.fill(reason, 24), transform=axes.transAxes, ha="center", va="center")
    axes.set_axis_off()
