"""Drawing the clusters in two dimensions."""

from collections.abc import Sequence
from pathlib import Path
from typing import IO, Any

import numpy as np
from scipy import sparse

from cluprop.runtime.extras import import_extra

_FORMATS = (".png", ".svg", ".pdf", ".jpg", ".jpeg")
_MAX_POINTS, _MAX_LAID_OUT = 20_000, 5000
_NAMED_CLUSTERS = 18  # the colours of tab20, less its two greys
_NUMBERED_CLUSTERS = 40
_LAYOUT_CAPTION = "t-SNE of the neighbour graph: near rows are alike; larger distances mean little"


def check_plot(path: Path) -> None:
    if path.suffix.lower() not in _FORMATS:
        raise ValueError(f"cannot draw {path}: end its name in .png, .svg or .pdf")
    import_extra("matplotlib", "plot")


def draw_clusters(stream: IO[bytes], path: Path, fitted: Any, clusters: np.ndarray) -> None:
    """Scatter the rows, or a fixed sample of them, on their two columns or laid out by their neighbours."""
    from matplotlib import colormaps, patheffects, rc_context
    from matplotlib.figure import Figure

    most = _MAX_POINTS if len(fitted.features[0]) <= 2 else _MAX_LAID_OUT
    rows = np.sort(np.random.default_rng(0).permutation(len(clusters))[:most])
    points, names = place_rows(fitted.points, fitted.features[0], rows, fitted.metric)
    shown, sizes = clusters[rows], np.bincount(clusters[clusters >= 0])
    palette: Any = colormaps["tab20"]
    colours = [palette(at) for at in [*range(0, 20, 2), *range(1, 20, 2)] if at not in (14, 15)]
    groups = [
        (shown == cluster, f"{cluster} ({size:,})", {"color": colours[cluster], "linewidths": 0})
        for cluster, size in enumerate(sizes[:_NAMED_CLUSTERS])
    ]
    repeated = np.array(colours)[shown[shown >= _NAMED_CLUSTERS] % _NAMED_CLUSTERS]
    groups.append((shown >= _NAMED_CLUSTERS, "_not in the legend", {"color": repeated, "linewidths": 0}))
    groups.append((shown < 0, "none", {"color": "black", "marker": "x", "linewidths": 0.6}))
    area = float(np.clip(20_000 / len(rows), 3, 30))
    with rc_context({"text.parse_math": False, "text.usetex": False}):  # a $ in a name is a dollar sign
        figure = Figure(figsize=(8, 5.5), layout="constrained")
        axes = figure.subplots()
        for members, label, style in groups:
            if members.any():
                x, y = points[members].T
                axes.scatter(x, y, s=area, label=label, rasterized=len(rows) > 5000, **style)
        sample = "" if len(rows) == len(clusters) else f" ({len(rows):,} drawn)"
        axes.set_title(f"Clusters of {len(clusters):,} rows{sample}")
        if names:
            axes.set(xlabel=names[0], ylabel=names[1])
        else:
            axes.set(xticks=[], yticks=[], xlabel=_LAYOUT_CAPTION)
        for cluster in np.unique(shown[(shown >= 0) & (shown < _NUMBERED_CLUSTERS)]):
            x, y = densest(points[shown == cluster])
            halo = [patheffects.withStroke(linewidth=2.5, foreground="white")]
            axes.text(x, y, str(cluster), ha="center", va="center", size=8, weight="bold", path_effects=halo)
        figure.legend(
            title="cluster (rows)" if len(sizes) <= _NAMED_CLUSTERS else f"largest of {len(sizes):,}\n(rows)",
            loc="outside right upper",
            markerscale=(40 / area) ** 0.5,
        )
        figure.savefig(stream, format=path.suffix[1:].lower(), dpi=150)


def densest(points: np.ndarray) -> np.ndarray:
    """A place for a cluster's number, which lies on the cluster even if that is a ring or in pieces."""
    some = points[:: len(points) // 300 + 1].astype(np.float64)
    return some[np.argmin(np.median(np.linalg.norm(some[:, None] - some, axis=2), axis=1))]


def place_rows(X: Any, names: Sequence[str], rows: np.ndarray, metric: str) -> tuple[np.ndarray, list[str]]:
    """Where the rows go, and the names of the axes if they have a meaning."""
    from cluprop.prepare.checks import as_points
    from cluprop.report.layout import graph_layout

    if metric == "precomputed":
        return graph_layout(as_points(X, metric)[rows][:, rows], metric), []
    features = X[rows]
    if len(names) > 2 or X.shape[1] != len(names):
        return graph_layout(features, metric), []
    features = features.toarray() if sparse.issparse(features) else features
    return (
        (features, list(names))
        if len(names) == 2
        else (np.column_stack([features, rows + 1]), [names[0], "row"])
    )
