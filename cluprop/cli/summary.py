"""The few lines that tell what was read and found."""

from typing import Any

import numpy as np

from cluprop.cli.describe import describe_clusters
from cluprop.files import Dataset
from cluprop.files.output.result import Result
from cluprop.files.selection import list_names

_MOST_DESCRIBED = 20
_MAX_AMI_CELLS = 10**6  # AMI's correction for chance takes minutes on a larger contingency table


def summarize(dataset: Dataset, result: Result, model: Any, scale: str) -> list[str]:
    """``model`` is the fitted estimator."""
    clusters, used = result.clusters, dataset.used
    sizes = np.bincount(clusters[clusters >= 0])
    scaled = "" if scale == "none" else f" ({scale} scale)"
    lines = [
        f"clustered {_counted(dataset.features.shape[0], 'row')} "
        f"on {_counted(len(used), 'column')}{scaled}: {list_names(used)}",
        *dataset.notes,
        f"{_counted(len(sizes), 'cluster')}, sizes: {list_names(list(map(str, sizes)), 20) or 'none'}",
    ]
    if unassigned := int(np.count_nonzero(clusters < 0)):
        lines.append(f"{_counted(unassigned, 'row')} in no cluster, marked -1")
    if len(sizes) > 1 and model.metric != "precomputed":
        lines += describe_clusters(dataset, model.labels_, model.medoid_indices_[:_MOST_DESCRIBED])
        lines += [f"and {len(sizes) - _MOST_DESCRIBED:,} smaller ones"] * (len(sizes) > _MOST_DESCRIBED)
    elif len(sizes) == 1 and model.n_clusters is None:
        lines += _what_to_try(dataset, model, scale)
    if result.name != "cluster":
        lines.append(f"the table had a column named cluster already, so the new one is {result.name}")
    if dataset.labels is not None:
        lines.append(_scores(dataset.labels, model.labels_))
    return lines


def _what_to_try(dataset: Dataset, model: Any, scale: str) -> list[str]:
    ideas = ["--resolution 2" if model.resolution < 2 else "a higher --resolution", "a smaller -k"]
    if model.propagation == "auto":
        ideas.append("--propagation leiden, which splits even where there is no gap")
    if model.metric != "precomputed" and len(dataset.used) > 1:
        ideas = ["--scale standard"] * (scale == "none" and dataset.names[0] == dataset.sources[0]) + [
            "--drop for columns that are beside the point",
            *ideas,
        ]
    lines = [f"the rows form one body; to look for groups, try {'; '.join(ideas)}"]
    if finer := sorted({int(level.max()) + 1 for level in model.hierarchy_} - {0, 1})[:6]:
        counts = ", ".join(map(str, finer))
        lines.append(f"finer partitions have {counts} clusters; for one, give --n-clusters {finer[0]}")
    return lines


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _scores(classes: np.ndarray, clusters: np.ndarray) -> str:
    from sklearn import metrics

    known = classes >= 0
    if not known.any():
        return "no scores: no clustered row has a label"
    classes, clusters = classes[known], clusters[known]
    measures = {"NMI": metrics.normalized_mutual_info_score, "ARI": metrics.adjusted_rand_score}
    class_count = len(np.unique(classes))
    if class_count * len(np.unique(clusters)) <= _MAX_AMI_CELLS:
        measures = {"AMI": metrics.adjusted_mutual_info_score, **measures}
    scores = ", ".join(
        f"{name} {100 * measure(classes, clusters):.1f}%" for name, measure in measures.items()
    )
    where = "" if known.all() else f" on the {_counted(len(classes), 'row')} with a label"
    return f"against {class_count:,} known {'class' if class_count == 1 else 'classes'}{where}: {scores}"
