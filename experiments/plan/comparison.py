"""The table and figures that a data set gets without an experiment of its own."""

from typing import Any

from experiments.config.outputs import Entry, Figure, Panel, Table
from experiments.formatting import Measure


def picture_name(dataset: str) -> str:
    return f"clusters-{dataset.replace('/', '-')}"


def comparison_specs(dataset: str, runs: list[str], labelled: bool) -> dict[str, dict[str, Any]]:
    """Scores against the true labels where there are any, and otherwise agreement among the methods."""
    name = dataset.replace("/", "-")
    shown: dict[str, Any] = {"datasets": [dataset], "methods": {run: Entry() for run in runs}}
    title = f"CluProp and the baselines on {dataset}"
    measures: list[Measure]
    if labelled:
        measures = ["ami", "ari", "clusters", "seconds"]
        note = "Methods that need the number of clusters, such as k-means, are given it."
        figure = Figure(title=title, kind="bars", panels=[Panel(), Panel(measure="seconds")], **shown)
    else:
        measures = ["agreement", "clusters", "seconds"]
        note = (
            "There are no true labels, so each method ran at one setting. Agreement is the mean AMI between "
            "a method's clusters and those of each other method: it is not a measure of accuracy."
        )
        figure = Figure(title=f"Agreement between the methods on {dataset}", kind="agreement", **shown)
    picture = Figure(title=f"Each method's clusters of {dataset}", kind="clusters", **shown)
    return {
        "tables": {f"compare-{name}": Table(title=title, note=note, measures=measures, **shown)},
        "figures": {f"compare-{name}": figure, picture_name(dataset): picture},
    }
