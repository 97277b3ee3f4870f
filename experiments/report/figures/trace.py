"""How DANE walks a graph: snapshots of a real run on a few points in the plane."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import Circle

from cluprop import nearest_neighbors
from cluprop.stages import Neighborhood, dane_trace
from experiments.config.outputs import Figure
from experiments.report.context import Context
from experiments.report.figures.style import GREY, Drawing, look, panels, scatter

K = 4


def example_points() -> np.ndarray:
    """Two groups, thinned so that the markers do not overlap.

    With this seed an edge joins them, so the picture shows the connectivity check start the second cluster.
    """
    rng = np.random.default_rng(13)
    drawn = np.vstack([rng.normal((0, 0), 0.75, (30, 2)), rng.normal((4.2, 0), 0.9, (18, 2))])
    kept = [drawn[0]]
    for point in drawn[1:]:
        if np.linalg.norm(kept - point, axis=1).min() > 0.55:
            kept.append(point)
    return np.array(kept)


def draw(spec: Figure, scores: pd.DataFrame, context: Context) -> Drawing:
    X = example_points()
    neighborhood = Neighborhood(*nearest_neighbors(X, K, method="exact", n_jobs=1))
    labels, order, predecessor = dane_trace(neighborhood)
    # The first seed, its first few steps, the start of the second cluster, and the end.
    second_cluster = int(np.argmax(labels[order] != labels[order[0]]))
    steps = [1, K + 2, second_cluster + 1, len(X)]

    drawing = panels(len(steps), 2, (4.6, 3.0), legend=0.5)
    for axes, step in zip(drawing.axes, steps, strict=True):
        _draw_graph(axes, X, neighborhood, order[:step])
        _draw_walk(axes, X, labels, order[:step], predecessor)
        axes.set(title=f"{step} of {len(X)} points labelled", xlabel="x", ylabel="y", aspect="equal")
    drawing.add_legend(3)
    drawing.notes.append(
        f"k = {K}. Numbers give the order of labelling, and colours the clusters. A point joins the cluster "
        "of its predecessor if one of its own k nearest is in that cluster, and otherwise starts a new one."
    )
    return drawing


def _draw_graph(axes: Axes, X: np.ndarray, neighborhood: Neighborhood, done: np.ndarray) -> None:
    edges = np.column_stack([np.repeat(np.arange(len(X)), K), neighborhood.indices.ravel()])
    axes.add_collection(LineCollection(list(X[edges]), colors="#DDDDDD", lw=0.8, zorder=0, label="Edge"))
    touched = np.unique(edges[np.isin(edges, done).any(axis=1)])
    queued = np.setdiff1d(touched, done)
    scatter(axes, np.delete(X, touched, axis=0), s=25, color=GREY, label="Not reached")
    scatter(axes, X[queued], s=50, facecolors="white", edgecolors="black", label="In the queue")
    if len(done) < len(X):
        radius = float(neighborhood.distances[done[-1], -1])
        axes.add_patch(Circle(X[done[-1]], radius, fill=False, ls=":", label="k nearest of the latest point"))
    axes.set(xlim=(X[:, 0].min() - 0.6, X[:, 0].max() + 0.6), ylim=(X[:, 1].min() - 0.6, X[:, 1].max() + 0.6))


def _draw_walk(
    axes: Axes, X: np.ndarray, labels: np.ndarray, done: np.ndarray, predecessor: np.ndarray
) -> None:
    started: set[int] = set()
    for step, point in enumerate(done, start=1):
        colour = look(labels[point])["color"]
        starts_cluster = labels[point] not in started
        started.add(labels[point])
        scatter(axes, X[point], s=150, color=colour, marker="s" if starts_cluster else "o", zorder=3)
        axes.annotate(str(step), X[point], color="white", fontsize=7, ha="center", va="center", weight="bold")
        if predecessor[point] >= 0:
            arrow = {"arrowstyle": "-|>", "color": "black", "shrinkA": 5, "shrinkB": 5, "mutation_scale": 8}
            axes.annotate("", X[point], X[predecessor[point]], arrowprops=arrow, zorder=2)
    axes.scatter([], [], s=70, color="#444444", marker="s", label="Starts a cluster")
    axes.plot([], [], color="black", lw=1, marker=">", markersize=4, label="Reached from its predecessor")
