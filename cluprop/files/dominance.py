"""Noticing when one column decides the clusters, as an identifier, a date or a coded category does.

``sources`` names the file's column behind each feature, so the entries of a vector count as one column.
"""

import shlex
from collections.abc import Sequence
from itertools import combinations
from typing import Any

import numpy as np
from scipy import sparse
from scipy.spatial.distance import pdist, squareform

from cluprop.files.selection import list_names
from cluprop.files.tables.grid import spread

_SWAMPING_RATIO = 10
_CLUSTERS, _ROWS_OF_EACH = 40, 100  # the largest are looked at
_NEIGHBORS = 5
_FEW_COLUMNS = 4
_LEAST_SIDE = 0.04  # of the rows: a column that only marks a few outliers decides little
_MIXED, _UNRELATED = 0.3, 0.2  # correlations between rows and their neighbours, where 0 is chance


def one_column_warning(features: Any, sources: Sequence[str], labels: np.ndarray) -> str | None:
    """A sentence, if a column's range swamps the others' or it alone tells the clusters apart."""
    return swamping_warning(features, sources) or deciding_warning(features, sources, labels)


def swamping_warning(features: Any, sources: Sequence[str]) -> str | None:
    """Up to three columns span ten times as much as any other, and so decide every distance."""
    if sparse.issparse(features):
        if features.shape[1] > features.nnz:
            return None
        ranges = (features.max(axis=0).astype(float) - features.min(axis=0)).toarray().ravel()
    else:
        sample = features[spread(range(len(features)), max(100, 2**24 // features.shape[1]))]
        ranges = sample.max(axis=0).astype(float) - sample.min(axis=0)
    widest: dict[str, float] = {}
    for at in np.argsort(-ranges, kind="stable"):
        if ranges[at] <= 0 or len(widest) == 4:
            break
        widest.setdefault(sources[at], ranges[at])
    names, spans = list(widest), list(widest.values())
    for count in range(1, len(names)):
        if spans[count - 1] >= _SWAMPING_RATIO * spans[count]:
            return (
                f"the range of {list_names(names[:count])} ({spans[0]:.4g}) swamps the other columns' "
                f"(at most {spans[count]:.4g}); give --scale standard to make all count alike, "
                f"or {_drop(names[:count])}"
            )
    return None


def deciding_warning(features: Any, sources: Sequence[str], labels: np.ndarray) -> str | None:
    """One column parts two clusters, and a row's neighbours by the other columns are as often in either.

    Among few columns, measurements do that too, so it must then be a code, or unrelated to the others.
    """
    sizes = np.bincount(labels[labels >= 0])
    largest = [at for at in np.argsort(-sizes, kind="stable")[:_CLUSTERS] if sizes[at] > _NEIGHBORS]
    if len(largest) < 2 or sources[0] == sources[-1]:
        return None
    rng, shares = np.random.default_rng(0), sizes[largest] / sizes[largest].sum()
    parts = [features[rng.permutation(np.flatnonzero(labels == at))[:_ROWS_OF_EACH]] for at in largest]
    stored = np.arange(features.shape[1])
    if sparse.issparse(features):  # the columns with the most weight stand for all
        weights = sparse.vstack(parts).astype(float).power(2).tocoo()
        stored, places = np.unique(weights.col, return_inverse=True)
        stored = np.sort(stored[np.argsort(-np.bincount(places, weights.data))[:1000]])
        parts = [part[:, stored].toarray() for part in parts]
    names, owners = np.unique([sources[at] for at in stored], return_inverse=True)
    means = np.array([part.mean(axis=0, dtype=float) for part in parts])
    split = np.zeros((len(names), len(parts)), bool)  # the clusters that each column parts from a larger one
    for larger, smaller in combinations(range(len(parts)), 2):
        gaps = (means[larger] - means[smaller]) ** 2
        owner, pair = owners[gaps.argmax()], [parts[larger], parts[smaller]]
        own = owners == owner
        if gaps[own].sum() <= gaps.sum() / 2 or own.all() or shares @ split[owner] >= _LEAST_SIDE:
            continue
        lows, highs = np.transpose([np.quantile(part[:, gaps.argmax()], [0.1, 0.9]) for part in pair])
        sides = np.repeat([0, 1], list(map(len, pair)))
        if lows.max() > highs.min() and _agreement(np.vstack(pair)[:, ~own], sides) < _MIXED:
            split[owner, smaller] = True
    sample, found = np.vstack(parts)[:: 1 + len(parts) // 10], []
    for owner in np.flatnonzero(split @ shares >= _LEAST_SIDE):
        own, others = sample[:, owners == owner].astype(float), sample[:, owners != owner]
        is_code = own.shape[1] > 1 or len(np.unique(own)) <= 2 * len(sizes)
        shapes = (own[:, 0], np.abs(own[:, 0] - own.mean()))  # the second sees a group between two others
        # In a plane, one axis often parts the clusters, and the other is then unrelated to it.
        is_unrelated = len(names) > 2 and all(_agreement(others, shape) < _UNRELATED for shape in shapes)
        if is_code or is_unrelated or len(names) > _FEW_COLUMNS:
            found.append(str(names[owner]))
    if not found:
        return None
    return (
        f"{list_names(found)} {'alone decides' if len(found) == 1 else 'each alone decide'} between clusters "
        f"that the other columns do not tell apart; give {_drop(found)}"
    )


def _agreement(others: np.ndarray, values: np.ndarray) -> float:
    """The correlation of a row's value with those of its nearest neighbours by the other columns."""
    order = np.random.default_rng(0).permutation(len(values))  # so that ties favour no side
    distances = squareform(pdist(others[order], "sqeuclidean")) + np.diag(np.full(len(values), np.inf))
    centred = values[order] - values.mean()
    nearest = np.argpartition(distances, _NEIGHBORS, axis=1)[:, :_NEIGHBORS]
    return np.mean(centred[nearest] * centred[:, None]) / (centred.var() or 1)


def _drop(names: list[str]) -> str:
    flags = " ".join(f"--drop {shlex.quote(name)}" for name in names)
    return f"{flags} if {'it is' if len(names) == 1 else 'each is'} an identifier, a date or a code"
