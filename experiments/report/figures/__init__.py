"""Draw a figure with the renderer for its kind, and write it as PNG and PDF."""

import matplotlib
import pandas as pd

from experiments.config.outputs import Figure
from experiments.report.figures import bars, clusters, curves, heatmap, trace
from experiments.report.figures.style import STYLE, Drawing
from experiments.report.inputs import Context
from experiments.storage import atomic
from experiments.wording import NOT_RUN, OK

_RENDERERS = {
    "curves": curves.draw,
    "bars": bars.draw,
    "clusters": clusters.draw,
    "agreement": heatmap.draw,
    "trace": trace.draw,
}


def write_figure(name: str, spec: Figure, scores: pd.DataFrame, context: Context) -> None:
    with matplotlib.rc_context(STYLE):
        drawing = draw(spec, scores, context)
        # The comment lets `reference publish` tell a figure without data; no date keeps the PDF reproducible.
        comment = OK if drawing.has_data else NOT_RUN
        for suffix, metadata in (("png", {"Comment": comment}), ("pdf", {"CreationDate": None})):
            with atomic(context.out_dir / "figures" / f"{name}.{suffix}") as temporary:
                drawing.figure.savefig(temporary, format=suffix, metadata=metadata)


def draw(spec: Figure, scores: pd.DataFrame, context: Context) -> Drawing:
    drawing = _RENDERERS[spec.kind](spec, scores, context)
    drawing.add_words(spec.title, spec.note)
    return drawing
