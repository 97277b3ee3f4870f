"""What the report shows, as plain values. Sizes are of all rows; the map and the search have a sample."""

from typing import Any

import numpy as np
from scipy import sparse

from cluprop.cli.rows import Rows, shortened
from cluprop.membership.medoids import ranks, sample_by_cluster
from cluprop.report.plot import densest, place_rows

_DRAWN, _SEARCHED = 5000, 20_000  # rows
_EXAMPLES, _LEAST_EXAMPLES = 6, 3
_MOST_GROUPS = 2000  # of a level other than the clusters' own
_CHARACTERS, _VALUES = 300, 8  # that are shown of a row


def page_content(rows: Rows) -> dict[str, Any]:
    model, labels = rows.model, rows.model.all_labels_
    sample = _sample(labels, model._table["medoid"])
    drawn = np.sort(sample[:_DRAWN])
    places, axes = place_rows(rows.points, rows.features[0], drawn, rows.metric)
    places = places[np.searchsorted(drawn, sample[:_DRAWN])].astype(float)
    places = (places - places.min(axis=0)) / np.maximum(np.ptp(places, axis=0), 1e-300)
    levels = [level for level in model.hierarchy_ if level is labels or level.max() < _MOST_GROUPS]
    main = [level is labels for level in levels].index(True)
    shown = [_level(rows, level, sample, places) for level in levels]
    for coarse, fine, described in zip(levels, levels[1:], shown[1:], strict=False):
        parents = np.zeros(fine.max() + 2, int)
        parents[fine] = coarse
        for group in described["groups"]:
            group["parent"] = int(parents[group["id"]])
    new = {*model.changes_["opened"], *model.changes_["split"]}
    for group, stability, nearest in zip(
        shown[main]["groups"], model._table["stability"], model._table["nearest"], strict=True
    ):
        group |= {"stability": round(float(stability), 2), "nearest": int(nearest)}
        group["isNew"] = group["id"] in new
    return {
        "total": len(labels),
        "unclustered": int(np.count_nonzero(labels < 0)),
        "areTexts": rows.are_texts,
        "haveColumns": rows.have_columns,
        "axes": axes,
        "rows": _row_texts(rows, sample),
        "x": places[:, 0].round(4).tolist(),
        "y": places[:, 1].round(4).tolist(),
        "levels": shown,
        "main": main,
    }


def _sample(labels: np.ndarray, medoids: np.ndarray) -> np.ndarray:
    """Rows in the order in which they earn a place: medoids, any for the map, examples, and any others."""
    anywhere = np.random.default_rng(0).permutation(len(labels))[:_SEARCHED]
    each = int(np.clip(_SEARCHED // 2 // max(len(medoids), 1), _LEAST_EXAMPLES, _EXAMPLES))
    needed = np.concatenate([medoids, anywhere[:_DRAWN], sample_by_cluster(labels, each)])
    wanted = np.append(needed, anywhere)
    firsts = np.sort(np.unique(wanted, return_index=True)[1])
    return wanted[firsts[: max(_SEARCHED, np.count_nonzero(firsts < len(needed)))]]


def _level(rows: Rows, labels: np.ndarray, sample: np.ndarray, places: np.ndarray) -> dict[str, Any]:
    sizes, sampled = np.bincount(labels + 1)[1:], labels[sample]
    clusters, order = np.flatnonzero(sizes), np.argsort(sampled, kind="stable")
    order = order[(sampled[order] >= 0) & ((order < len(places)) | (ranks(sampled[order]) < _EXAMPLES))]
    starts, stops = (
        np.searchsorted(sampled[order], clusters),
        np.searchsorted(sampled[order], clusters, "right"),
    )
    groups = []
    for cluster, told, start, stop in zip(
        clusters, rows.telling(labels, clusters), starts, stops, strict=True
    ):
        members = order[start:stop]
        drawn = places[members[members < len(places)]]
        groups.append(
            {
                "id": int(cluster),
                "size": int(sizes[cluster]),
                "name": shortened(told.name, 60),
                "detail": shortened(told.detail, _CHARACTERS),
                "examples": members[:_EXAMPLES].tolist(),
                "at": densest(drawn).round(4).tolist() if len(drawn) else None,
            }
        )
    return {"groups": groups, "labels": sampled.tolist()}


def _row_texts(rows: Rows, sample: np.ndarray) -> list[str]:
    """A row's text; or its name, with its values if they are few."""
    texts = [shortened(rows.caption(row), _CHARACTERS) for row in sample]
    if rows.are_texts or not rows.have_columns or len(rows.model.preparation_.columns.used) > 2 * _VALUES:
        return texts
    (names, sources), values = rows.features, sparse.csr_matrix(rows.values[sample])
    is_category = np.array(
        [name.startswith(f"{source}=") for name, source in zip(names, sources, strict=True)]
    )
    for at, text in enumerate(texts):
        row = values[at].toarray().ravel()
        columns = np.flatnonzero(~is_category | (row != 0))[:_VALUES]
        cells = [names[c] if is_category[c] else f"{names[c]} {row[c]:.6g}" for c in columns]
        texts[at] = shortened(f"{text}: {', '.join(cells)}", _CHARACTERS)
    return texts
