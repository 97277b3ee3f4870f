"""The pictures in docs/defaults.md."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure
from sklearn.datasets import make_blobs, make_moons
from sklearn.metrics import adjusted_mutual_info_score

from benchmarks.labelled import family
from cluprop import CluProp, cluster_graph
from cluprop.stages import RULE

_COLOURS = np.array(colormaps["tab20"].colors)[np.r_[0:20:2, 1:20:2]]  # type: ignore[attr-defined]


def _draw(axes: Any, X: np.ndarray, labels: np.ndarray, title: str) -> None:
    axes.scatter(X[:, 0], X[:, 1] + X[:, 2:].sum(axis=1) / 2, s=4, c=_COLOURS[labels % 20], linewidths=0)
    axes.set(xticks=[], yticks=[], title=title)


def shapes() -> None:
    figure = Figure(figsize=(12, 6.4), layout="constrained")
    for axes, data in zip(figure.subplots(3, 6).flat, family("shapes"), strict=True):
        labels = data.fit().labels_
        score = 100 * adjusted_mutual_info_score(data.y, labels)
        _draw(axes, data.X, labels, f"{data.name.removeprefix('shapes/')}: {score:.0f}")
    figure.savefig("docs/shapes.png", dpi=90)


def steps() -> None:
    blobs = make_blobs(2000, centers=[[3.3, 0.9], [3.3, -0.4]], cluster_std=0.24, random_state=0)[0]
    X = np.vstack([make_moons(1200, noise=0.05, random_state=0)[0], blobs])
    model = CluProp().fit(X)
    communities, edges = cluster_graph(model.graph_, resolution=RULE.resolution), model.graph_.tocoo()
    figure = Figure(figsize=(12, 3.2), layout="constrained")
    first, second, third = figure.subplots(1, 3)
    _draw(first, X, communities, "1. Leiden's communities")
    second.scatter(*X.T, s=4, c="0.85", linewidths=0)
    cut = communities[edges.row] != communities[edges.col]
    kept = model.labels_[edges.row] != model.labels_[edges.col]
    for chosen, colour, name in (
        (cut & ~kept, "C0", "cut through one body"),
        (kept, "C3", "bottleneck and valley"),
    ):
        second.scatter(*X[edges.row[chosen]].T, s=5, c=colour, linewidths=0, label=name)
    second.set(xticks=[], yticks=[], title="2. Each border is weighed")
    second.legend(loc="lower left", markerscale=3, frameon=False)
    _draw(third, X, model.labels_, "3. Borders without evidence go")
    figure.savefig("docs/defaults.png", dpi=90)
