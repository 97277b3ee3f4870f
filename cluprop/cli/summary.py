"""The few lines that tell what was read and found."""

from typing import Any

import numpy as np

from cluprop.estimator import CluProp, clusters_of
from cluprop.io.names import list_names
from cluprop.prepare.dataset import Dataset
from cluprop.report.clusters import Clusters
from cluprop.report.rows import shortened

_MOST_DESCRIBED = 100
_CHARACTERS = 70
_MAX_AMI_CELLS = 10**6  # AMI's correction for chance takes minutes on a larger contingency table


def summarize(model: Any, dataset: Dataset) -> list[str]:
    """``model`` is the fitted estimator."""
    sizes, (columns, *steps) = np.bincount(model.labels_ + 1)[1:], str(model.preparation_).splitlines()
    lines = [
        f"clustered {counted(len(model.labels_), 'row')} on {columns}",
        *dataset.notes,
        *steps,
        f"{counted(len(sizes), 'cluster')}, sizes: {list_names(list(map(str, sizes)), 20) or 'none'}",
    ]
    if len(sizes) > 1 and model.metric != "precomputed":
        lines += cluster_lines(model, np.arange(len(sizes)), dataset)
    elif len(sizes) == 1 and model.n_clusters is None:
        lines += _what_to_try(model)
    return lines


def closing_lines(dataset: Dataset, clusters: np.ndarray) -> list[str]:
    """What every command says of the ``clusters`` of the table's rows."""
    lines = []
    if unassigned := int(np.count_nonzero(clusters < 0)):
        lines.append(f"{counted(unassigned, 'row')} in no cluster, marked -1")
    if dataset.classes is not None:
        lines.append(label_scores(dataset.classes, clusters[dataset.kept]))
    return lines


def clusters_in_file(model: CluProp, dataset: Dataset | None) -> Clusters:
    """If the rows of ``dataset`` are all of the model's, those without an id go by their lines."""
    if dataset and len(dataset.given) == len(model.labels_) == len(model.all_labels_):
        return clusters_of(model, place=dataset.given.place)
    return clusters_of(model, place=lambda row: f"row {row + 1} of the model")


def cluster_lines(model: CluProp, numbers: np.ndarray, dataset: Dataset | None = None) -> list[str]:
    """A heading, and what sets each of these sorted clusters apart."""
    clusters, shown, rest = (
        clusters_in_file(model, dataset),
        numbers[:_MOST_DESCRIBED],
        numbers[_MOST_DESCRIBED:],
    )
    rows, sizes = clusters.rows, clusters.sizes
    details = [description.detail for description in clusters.describe(shown.tolist())]
    typical = [shortened(rows.caption(row), _CHARACTERS) for row in clusters.medoids(shown)]
    if rows.texts is not None:
        heading = "telling words, and a typical text"
        details = [
            f'{said} | "{text}"'.removeprefix(" | ") for said, text in zip(details, typical, strict=True)
        ]
    elif rows.values is None:
        heading, details = "a typical row", typical
    else:
        heading = "telling columns, with its median (the other rows')"
        if rows.ids:
            heading += ", and a typical row"
            details = [f"{said} | {name}" for said, name in zip(details, typical, strict=True)]
    width = max(4, len(f"{sizes[shown].max():,.0f}"))
    names = {number: f"{name}: " for number, name in clusters.given_names.items()}
    lines = [
        f"{at:>7}  {sizes[at]:>{width},.0f}  {names.get(at, '')}{detail}"
        for at, detail in zip(shown, details, strict=True)
    ]
    if len(rest):
        share = sizes[rest].sum() / clusters.total
        lines.append(
            f"and {len(rest):,} more, with {share:.0%} of the rows: --report and --cluster-table list all"
        )
    return [f"cluster  {'rows':>{width}}  {heading}", *lines]


def _what_to_try(model: Any) -> list[str]:
    ideas = ["--resolution 2" if model.resolution < 2 else "a higher --resolution", "a smaller -k"]
    if model.propagation == "auto":
        ideas.append("--propagation leiden, which splits even where there is no gap")
    if model.metric != "precomputed" and len(model.preparation_.columns.used) > 1:
        ideas = ["--scale standard"] * (model.scale is None) + [
            "--drop for columns that are beside the point",
            *ideas,
        ]
    lines = [f"the rows form one body; to look for groups, try {'; '.join(ideas)}"]
    if finer := sorted({int(level.max()) + 1 for level in model.hierarchy_} - {0, 1})[:6]:
        counts = ", ".join(map(str, finer))
        lines.append(f"finer partitions have {counts} clusters; for one, give --n-clusters {finer[0]}")
    return lines


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def label_scores(classes: np.ndarray, clusters: np.ndarray) -> str:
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
    where = "" if known.all() else f" on the {counted(len(classes), 'row')} with a label"
    return f"against {class_count:,} known {'class' if class_count == 1 else 'classes'}{where}: {scores}"
