"""The tables and figures that data sets get without an experiment of their own."""

from collections.abc import Sequence
from typing import Any

from experiments.config.outputs import Entry, Figure, Panel, Table

Specs = dict[str, dict[str, Any]]


def picture_name(dataset: str) -> str:
    return f"clusters-{dataset.replace('/', '-')}"


def comparison_specs(
    dataset: str,
    runs: list[str],
    labelled: bool,
    measures: list[str] | None = None,
    among: Sequence[str] = (),
) -> Specs:
    """Scores against the true labels where there are any, and otherwise agreement among the methods.

    ``among`` are the labelled data sets that are compared with it, which the protocol `transfer` tunes on.
    """
    name, title = f"compare-{dataset.replace('/', '-')}", f"CluProp and the baselines on {dataset}"
    shown: dict[str, Any] = {"datasets": [dataset], "methods": dict.fromkeys(runs, Entry())}
    if labelled:
        shown["tuned_on"] = list(among)
        measures, note = measures or ["ami", "ari", "labelled_ami", "labelled"], ""
        panels = [Panel(measure=measures[0]), Panel(measure="seconds")]
        figure = Figure(title=title, kind="bars", panels=panels, **shown)
    else:
        measures = ["agreement"]
        note = (
            "There are no true labels, so each method ran at one setting. Agreement is the mean AMI between "
            "a method's clusters and those of each other method: it is not a measure of accuracy."
        )
        figure = Figure(title=f"Agreement between the methods on {dataset}", kind="agreement", **shown)
    measures = list(dict.fromkeys([*measures, "clusters", "seconds"]))
    picture = Figure(title=f"Each method's clusters of {dataset}", kind="clusters", **shown)
    return {
        "tables": {name: Table(title=title, note=note, measures=measures, **shown)},
        "figures": {name: figure, picture_name(dataset): picture},
    }


def summary_specs(datasets: list[str], runs: list[str], measures: list[str] | None = None) -> Specs:
    """The methods across several labelled data sets: their ranks, their scores, and the diagram."""
    measures, where = measures or ["ami", "ari"], f"over {len(datasets)} data sets"
    shown: dict[str, Any] = {"datasets": datasets, "methods": dict.fromkeys(runs, Entry())}
    ranked = {"measures": measures, "means": {"Mean": datasets}, **shown}
    panels = [Panel(measure=measure) for measure in measures]
    return {
        "tables": {
            "summary": Table(title=f"Mean scores and ranks {where}", layout="summary", **ranked),
            "scores": Table(title="Scores on each data set", layout="wide", **ranked),
        },
        "figures": {
            "ranks": Figure(title=f"Mean ranks {where}", kind="ranks", panels=panels, main=True, **shown)
        },
    }
