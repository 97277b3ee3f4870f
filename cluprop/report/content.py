"""What the page shows, as plain values. Sizes are of all rows, even where the page cannot hold them all."""

import hashlib
from dataclasses import replace
from itertools import islice, pairwise
from typing import Any

import numpy as np
from scipy import sparse

from cluprop.membership.medoids import ranks
from cluprop.report.clusters import Clusters
from cluprop.report.layout import LAID_OUT, densest, place_rows
from cluprop.report.rows import Rows

# The page holds no more than this, so that it opens quickly.
_ROWS, _CHARACTERS, _CELLS = 100_000, 20_000_000, 1_500_000
_ALL_COLUMNS = 50  # a wider table gives the page only the columns that describe a cluster,
_MOST_COLUMNS = 200  # and this many at most
_EXAMPLES = 3  # of each cluster, which are held before any other rows
_MOST_GROUPS = 2000  # of a level other than the clusters' own
_DECIMALS = 4  # of a place on the map, which runs from 0 to 1


def page_content(clusters: Clusters) -> dict[str, Any]:
    """The page's rows are listed most typical first, and everything else refers to them by that position."""
    rows, labels, measures = clusters.rows, clusters.labels, clusters.measures()
    columns = _shown_columns(clusters)
    held, drawn = _choose_rows(clusters, measures["medoid"], len(columns))
    places, axes = place_rows(rows, held[drawn])
    places = (places - places.min(axis=0)) / np.where(np.ptp(places, axis=0) > 0, np.ptp(places, axis=0), 1)
    partitions = [
        clusters if is_own else replace(clusters, labels=level, given_names={})
        for level in clusters.levels()
        if (is_own := np.array_equal(level, labels)) or level.max() < _MOST_GROUPS
    ]
    levels = [_level(partition, held, drawn, places) for partition in partitions]
    for (coarse, fine), level in zip(pairwise(partitions), levels[1:], strict=True):
        parents = np.zeros(fine.labels.max() + 2, int)
        parents[fine.labels] = coarse.labels
        for group in level["groups"]:
            group["parent"] = int(parents[group["id"]])
    main = [partition is clusters for partition in partitions].index(True)
    for at, group in enumerate(levels[main]["groups"][: len(clusters.numbers)]):
        group["stability"] = round(float(measures["stability"][at]), 2)
        group["nearest"] = int(measures["nearest"][at])
        group["given"] = clusters.given_names.get(group["id"], "")
        group["isNew"] = group["id"] in clusters.new
    ids = [rows.id(row) for row in held.tolist()]
    state = f"{sorted(clusters.given_names.items())}{rows.caption(held[0])}".encode(errors="replace")
    return {
        "total": clusters.total,
        "rowCount": clusters.total if clusters.is_sample else len(labels),
        "ids": ids,
        "texts": rows.texts and [rows.texts[row] for row in held],
        "columns": _cells(rows, held, columns),
        "drawn": drawn.tolist(),
        "x": places[:, 0].round(_DECIMALS).tolist(),
        "y": places[:, 1].round(_DECIMALS).tolist(),
        "axes": axes,
        "levels": levels,
        "main": main,
        "key": hashlib.sha256(labels.tobytes() + state).hexdigest(),  # under which a browser keeps edits
    }


def _shown_columns(clusters: Clusters) -> dict[str, list[int]]:
    """By title, the positions among the values. A column of categories has one for each category."""
    rows = clusters.rows
    if rows.values is None or rows.texts is not None:
        return {}
    used = np.unique(rows.values.indices) if sparse.issparse(rows.values) else range(rows.values.shape[1])
    columns: dict[str, list[int]] = {}
    for at in map(int, used):
        columns.setdefault(rows.column(at).title, []).append(at)
    if len(columns) <= _ALL_COLUMNS:
        return columns
    by_size = np.argsort(-clusters.sizes[clusters.numbers], kind="stable")
    telling = dict.fromkeys(title for at in by_size for title in clusters.descriptions[at].columns)
    return {title: columns[title] for title in islice(telling, _MOST_COLUMNS)}


def _choose_rows(clusters: Clusters, medoids: np.ndarray, columns: int) -> tuple[np.ndarray, np.ndarray]:
    """The rows that the page holds, most typical first; and the positions among them of those on the map.

    The medoids always fit. Then come a few examples of each cluster, a random sample for the map, and the
    next most typical row of each cluster in turn. So small clusters are whole before large ones are.
    """
    labels, texts = clusters.labels, clusters.rows.texts
    typicality = clusters.typicality().astype(float)
    typicality[medoids] = np.inf
    order = np.lexsort((-typicality, labels))
    rank = np.empty(len(labels), int)
    rank[order] = ranks(labels[order])
    anywhere = np.random.default_rng(0).permutation(len(labels))[: max(LAID_OUT - len(medoids), 0)]
    priority = rank.astype(float)
    priority[anywhere] = np.minimum(rank[anywhere], _EXAMPLES - 0.5)
    wanted = np.lexsort((labels < 0, priority))[: max(_ROWS, len(medoids))]
    if texts is None:
        fitting = _CELLS // max(columns, 1)
    else:
        fitting = int(np.searchsorted(np.cumsum([len(texts[row]) for row in wanted]), _CHARACTERS, "right"))
    held = wanted[: max(fitting, len(medoids), 1)]
    held = held[np.argsort(rank[held], kind="stable")]
    is_drawn = np.isin(held, np.append(medoids, anywhere)) | (len(held) <= LAID_OUT)
    return held, np.flatnonzero(is_drawn)[:LAID_OUT]


def _level(partition: Clusters, held: np.ndarray, drawn: np.ndarray, places: np.ndarray) -> dict[str, Any]:
    """One level of the hierarchy. The rows in no cluster come last, as a group with the id -1."""
    labels = partition.labels[held]
    weights = np.bincount(partition.labels + 1, partition.weights)
    counts = weights if partition.is_sample else np.bincount(partition.labels + 1)

    def group(number: int, **more: Any) -> dict[str, Any]:
        return {
            "id": number,
            "size": weights[number + 1].item(),
            "rowCount": counts[number + 1].item(),
            **more,
        }

    groups = []
    for number, name, description in zip(
        partition.numbers, partition.names, partition.descriptions, strict=True
    ):
        own = places[labels[drawn] == number]
        groups.append(
            group(
                number,
                name=name if description.names or number in partition.given_names else "",
                detail=description.detail,
                columns=description.columns,
                at=densest(own).round(_DECIMALS).tolist() if len(own) else None,
            )
        )
    return {"groups": groups + [group(-1)] * bool(counts[0]), "labels": labels.tolist()}


def _cells(rows: Rows, held: np.ndarray, columns: dict[str, list[int]]) -> list[dict[str, Any]]:
    """Each shown column's title and cells. A gap is None, though a value was filled in for the fit."""
    if not columns:
        return []
    values = rows.values[held] if sparse.issparse(rows.values) else None
    gaps = None if rows.gaps is None else rows.gaps[held].tocsc()
    found = []
    for title, positions in columns.items():
        block = rows.values[held[:, None], positions] if values is None else values[:, positions].toarray()
        categories = [rows.column(at).category for at in positions]
        if categories[0] is not None:
            cells = np.array(categories, object)[block.argmax(axis=1)]
            cells[~block.any(axis=1)] = None
        else:
            numbers = block[:, 0]
            if numbers.dtype == np.float32:  # 0.1, and not 0.10000000149
                numbers = numbers.astype(str).astype(float)
            cells = numbers.astype(object)
            if gaps is not None and positions[0] < gaps.shape[1]:
                cells[gaps[:, [positions[0]]].nonzero()[0]] = None
        found.append({"title": title, "isNumber": categories[0] is None, "cells": cells.tolist()})
    return found
