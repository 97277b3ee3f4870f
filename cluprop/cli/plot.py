"""Drawing the clusters in two dimensions."""

from pathlib import Path
from typing import IO, Any

import numpy as np
from scipy import sparse

from cluprop.extras import import_extra
from cluprop.files import Dataset

_FORMATS = (".png", ".svg", ".pdf", ".jpg", ".jpeg")
_MAX_POINTS = 20_000
_NAMED_CLUSTERS = 18  # the colours of tab20, less its two greys


def check_plot(path: Path) -> None:
    if path.suffix.lower() not in _FORMATS:
        raise ValueError(f"cannot draw {path}: end its name in .png, .svg or .pdf")
    import_extra("matplotlib", "plot")


def draw_clusters(
    stream: IO[bytes], path: Path, dataset: Dataset, clusters: np.ndarray, metric: str, scale: str
) -> None:
    """Scatter the rows, or a fixed sample of them, on their two columns or first two principal components."""
    from matplotlib import colormaps, rc_context
    from matplotlib.figure import Figure

    rows = np.sort(np.random.default_rng(0).permutation(len(clusters))[:_MAX_POINTS])
    points, names = _project(dataset, rows, metric, "" if scale == "none" else f" ({scale} scale)")
    shown, sizes = clusters[rows], np.bincount(clusters[clusters >= 0])
    palette: Any = colormaps["tab20"]
    colours = [palette(at) for at in [*range(0, 20, 2), *range(1, 20, 2)] if at not in (14, 15)]
    groups = [
        (shown == cluster, f"{cluster} ({size:,})", {"color": colours[cluster], "linewidths": 0})
        for cluster, size in enumerate(sizes[:_NAMED_CLUSTERS])
    ]
    groups.append((shown >= _NAMED_CLUSTERS, "smaller ones", {"color": "0.7", "linewidths": 0}))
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
        axes.set(xlabel=names[0], ylabel=names[1], title=f"Clusters of {len(clusters):,} rows{sample}")
        figure.legend(title="cluster (rows)", loc="outside right upper", markerscale=(40 / area) ** 0.5)
        figure.savefig(stream, format=path.suffix[1:].lower(), dpi=150)


def _project(dataset: Dataset, rows: np.ndarray, metric: str, scaled: str) -> tuple[np.ndarray, list[str]]:
    from sklearn.decomposition import PCA
    from sklearn.preprocessing import normalize

    features = dataset.features[rows].astype(np.float64)
    if sparse.issparse(features):
        if features.shape[1] > 2 and features.nnz:
            features = features[:, np.unique(features.indices)]
        if min(features.shape) <= 2:
            features = features.toarray()
    if len(dataset.names) <= 2:
        names = [name + scaled for name in dataset.names]
        if len(names) == 2:
            return features, names
        return np.column_stack([features, rows + 1]), [names[0], "row"]
    if metric in ("cosine", "jensen_shannon"):
        features = normalize(features, "l2" if metric == "cosine" else "l1")
    points, shares = np.zeros((len(rows), 2)), np.zeros(2)
    if (features.max(axis=0) - features.min(axis=0)).sum() > 0:
        count = min(2, features.shape[1])
        pca = PCA(count, random_state=0)
        points[:, :count] = pca.fit_transform(features)
        shares[:count] = pca.explained_variance_ratio_
    return points, [
        f"principal component {at} ({share:.0%} of variance)" for at, share in enumerate(shares, 1)
    ]
