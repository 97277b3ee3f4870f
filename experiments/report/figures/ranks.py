"""The critical-difference diagram: mean ranks, with a bar over methods that no test tells apart."""

import pandas as pd
from scikit_posthocs import critical_difference_diagram

from experiments.config.outputs import Figure
from experiments.report import ranking
from experiments.report.context import Context
from experiments.report.figures.style import COLOURS, Drawing, panels, say_why_empty
from experiments.report.selection import narrowed, pick


def draw(spec: Figure, scores: pd.DataFrame, context: Context) -> Drawing:
    entries = spec.entries()
    drawing = panels(len(spec.panels), 1, (7.5, 1.2 + 0.2 * len(entries)))
    drawing.notes.append(
        "Rank 1 is the best. A bar joins methods that Wilcoxon's signed-rank test, with Holm's correction, "
        f"does not tell apart at p < {ranking.ALPHA}."
    )
    for axes, panel in zip(drawing.axes, spec.panels, strict=True):
        datasets = panel.datasets or spec.datasets
        picks = {
            name: [pick(scores, dataset, name, narrowed(entry, panel.where), spec) for dataset in datasets]
            for name, entry in entries.items()
        }
        drawing.picks += [found for column in picks.values() for found in column]
        labels = {name: column[0].label for name, column in picks.items()}
        if len(set(labels.values())) < len(labels):
            labels = {name: f"{label} ({name})" for name, label in labels.items()}
        values = {labels[name]: [p.summary(panel.measure)[0] for p in picks[name]] for name in picks}
        ranked = ranking.comparable(pd.DataFrame(values), context.better(panel.measure))
        axes.set_title(", ".join(filter(None, [panel.title, context.measure_title(panel.measure)])))
        if lacking := [label for label in values if label not in ranked]:
            where = panel.title or "the ranks"
            drawing.notes.append(
                f"Left out of {where}, for lack of a score on each set: {', '.join(lacking)}."
            )
        if ranked.shape[1] < 2:
            say_why_empty(axes, "fewer than two methods have every score")
            continue
        critical_difference_diagram(
            ranking.mean_ranks(ranked),
            ranking.p_values(ranked),
            alpha=ranking.ALPHA,
            ax=axes,
            label_fmt_left="{label} ({rank:.2f}) ",
            label_fmt_right=" ({rank:.2f}) {label}",
            color_palette=dict.fromkeys(ranked, COLOURS[0]),
        )
        axes.spines["top"].set_visible(True)
        drawing.notes.append(ranking.power_note(*ranked.shape))
    drawing.has_data = any(axes.lines for axes in drawing.axes)
    return drawing
