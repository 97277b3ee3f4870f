"""The user's corrections: naming, merging and splitting clusters.

Each function checks its arguments and returns a new model, so an edit that is refused changes nothing.
A merge or split is recorded in ``Model.parts``, which is what makes it last when rows are added.
"""

import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import replace
from numbers import Integral
from typing import Any

import numpy as np

from cluprop.membership.model import Model
from cluprop.membership.splitting import spread_labels, subclusters
from cluprop.propagation.labels import common_refinement
from cluprop.runtime import Workers
from cluprop.runtime.checks import check_count


def renamed(model: Model, names: Mapping[int, str | None]) -> Model:
    """The model with these names too. None or an empty text removes a name."""
    if not hasattr(names, "items"):
        raise TypeError(f'rename takes names by cluster number, such as {{3: "Refunds"}}, not {names!r}')
    given = {_cluster(model, number): _name(name) for number, name in names.items()}
    owners: dict[str, int] = {}
    for number, name in sorted((model.names | given).items()):
        if name and owners.setdefault(name, number) != number:
            raise ValueError(
                f"clusters {owners[name]} and {number} cannot both be named {name!r}: "
                "merge them, or choose another name"
            )
    named = model.with_names({number: name for name, number in owners.items()})
    # A name is given for all the rows that its cluster has now, so it follows them all through updates.
    named.recent = model.recent & ~np.isin(model.fit.labels, [number for number in given if given[number]])
    return named


def merged(model: Model, clusters: Iterable[int]) -> Model:
    """The model with these clusters as one, under the first number and the first name among them."""
    if isinstance(clusters, str) or not isinstance(clusters, Iterable):
        raise TypeError(f"merge takes a list of cluster numbers, such as [2, 5], not {clusters!r}")
    numbers = list(dict.fromkeys(_cluster(model, number) for number in clusters))
    if len(numbers) < 2:
        raise ValueError(f"a merge needs two different clusters or more, not {numbers}")
    members = np.flatnonzero(np.isin(model.fit.clustering.labels, numbers))
    names = {number: name for number, name in model.names.items() if number not in numbers}
    for name in [model.names[number] for number in numbers if number in model.names][:1]:
        names[numbers[0]] = name
    labels = np.full(len(members), numbers[0])
    return _edited(model, members, labels, _parts(model, members)).with_names(names)


def split(model: Model, cluster: int, n_clusters: int | None, workers: Workers) -> Model:
    """The model with this cluster cut up. The largest piece keeps its number and name."""
    number = _cluster(model, cluster)
    model.require_all_rows(f"split cluster {number}")
    if n_clusters is not None:
        check_count("n_clusters", n_clusters)
        if n_clusters < 2:
            raise ValueError(f"a split makes two clusters or more, not {n_clusters}")
    members = np.flatnonzero(model.fit.clustering.labels == number)
    parts = _parts(model, members)
    try:
        pieces = subclusters(model.fit, members, parts, n_clusters, workers)
    except ValueError as error:
        raise ValueError(f"cluster {number} cannot be split: {error}") from None
    return _edited(model, members, np.where(pieces == 0, number, model.numbers + pieces - 1), parts)


def _cluster(model: Model, number: Any) -> int:
    """``number``, if a cluster has it."""
    if isinstance(number, bool) or not isinstance(number, Integral):
        raise ValueError(f"there is no cluster {number!r}: a cluster's number is an integer")
    number = int(number)
    if number == -1:
        raise ValueError("there is no cluster -1: it marks the rows that are in no cluster")
    if not 0 <= number < model.numbers:
        highest = np.flatnonzero(model.sizes).max(initial=-1)
        reason = f"the highest number is {highest}" if highest >= 0 else "the model has none"
        raise ValueError(f"there is no cluster {number}: {reason}")
    if not model.sizes[number]:
        raise ValueError(f"there is no cluster {number} any more: it was merged into another")
    return number


def _name(name: Any) -> str:
    """``name`` without outer blanks, if terminals, workbooks and UTF-8 can all hold it."""
    if name is not None and not isinstance(name, str):
        raise TypeError(f"a cluster's name is a text, not {name!r}")
    name = str(name or "").strip()
    for character in name:
        if unicodedata.category(character) in ("Cc", "Cs") or character in "\ufffe\uffff":
            raise ValueError(f"a cluster's name is one line of text, so it cannot hold {character!r}")
    return name


def _parts(model: Model, members: np.ndarray) -> np.ndarray:
    """Number from 0 the parts of these nodes, which are whole clusters.

    A cluster that was never edited is one part. A node that joined an edited cluster later takes the part
    of its neighbours.
    """
    fit = model.fit
    labels, parts = fit.clustering.labels[members], model.parts_of(fit.nodes.rows[members])
    for cluster in np.intersect1d(labels[parts >= 0], labels[parts < 0]):
        own = members[labels == cluster]
        graph = fit.clustering.similarities()[own][:, own]
        parts[labels == cluster] = spread_labels(graph, parts[labels == cluster])
    return common_refinement([labels, parts + 1])


def _edited(model: Model, members: np.ndarray, labels: np.ndarray, parts: np.ndarray) -> Model:
    """The model in which these nodes, whose ``parts`` are as before the edit, have these labels for good."""
    fit, nodes = model.fit, model.fit.nodes
    all_labels, all_parts = fit.clustering.labels.copy(), model.parts_of(nodes.rows)
    all_labels[members] = labels
    all_parts[members] = all_parts.max() + 1 + common_refinement([parts, labels])
    all_parts[all_parts >= 0] = np.unique(all_parts[all_parts >= 0], return_inverse=True)[1]
    formed = np.isin(np.arange(len(all_labels)), members)
    edited = replace(model, parts=nodes.row_labels(all_parts.astype(np.int32)))
    # An edit moves no row, so the outlier scores stay, and so does the index.
    edited = edited.with_labels(replace(fit, scored_outliers=fit.outliers), all_labels, formed)
    edited.first_index = model.first_index
    return edited
