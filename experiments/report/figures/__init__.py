"""Draw a figure with the renderer for its kind, and write it as PNG and PDF."""

from importlib import import_module

import matplotlib
import pandas as pd

from experiments.config.outputs import Figure
from experiments.report.context import Context
from experiments.report.figures.style import STYLE, Drawing
from experiments.report.selection import fairness_notes
from experiments.store.files import atomic


def write_figure(name: str, spec: Figure, scores: pd.DataFrame, context: Context) -> None:
    with matplotlib.rc_context(STYLE):
        drawing = draw(spec, scores, context)
        with atomic(context.out_dir / "figures" / f"{name}.png") as temporary:
            temporary.write_bytes(drawing.png())
        drawing.figure.set_layout_engine("none")  # it is laid out now, which is slow to repeat
        with atomic(context.out_dir / "figures" / f"{name}.pdf") as temporary:
            drawing.figure.savefig(temporary, metadata={"CreationDate": None})  # so that it is reproducible


def draw(spec: Figure, scores: pd.DataFrame, context: Context) -> Drawing:
    # Each kind has a module of its name. Some are slow to import.
    drawing = import_module(f"{__name__}.{spec.kind}").draw(spec, scores, context)
    if drawing.has_data and drawing.picks:
        drawing.notes += fairness_notes(spec, drawing.picks)
    drawing.add_words(spec.title, spec.note)
    return drawing
