"""The few lines that tell what was read and found."""

import numpy as np

from cluprop.files import Dataset
from cluprop.files.output.result import Result
from cluprop.files.selection import list_names

_MAX_AMI_CELLS = 10**6  # AMI's correction for chance takes minutes on a larger contingency table


def summarize(dataset: Dataset, result: Result, scale: str, seconds: float) -> list[str]:
    clusters = result.clusters
    sizes = np.bincount(clusters[clusters >= 0])
    scaled = "" if scale == "none" else f" ({scale} scale)"
    lines = [
        f"clustered {_counted(dataset.features.shape[0], 'row')} "
        f"on {_counted(len(dataset.names), 'column')}{scaled}: {list_names(dataset.names)}",
        *dataset.notes,
        f"{_counted(len(sizes), 'cluster')}, sizes: {list_names(list(map(str, sizes)), 20) or 'none'}",
    ]
    if unassigned := int(np.count_nonzero(clusters < 0)):
        lines.append(f"{_counted(unassigned, 'row')} in no cluster, marked -1")
    if result.name != "cluster":
        lines.append(f"the table had a column named cluster already, so the new one is {result.name}")
    if dataset.labels is not None:
        lines.append(_scores(dataset.labels, clusters[dataset.kept]))
    return [*lines, f"time: {seconds:.1f} s"]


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
