"""Noticing when one column decides the clusters, as an identifier, a date or a coded category does.

``sources`` names the file's column behind each feature, so the entries of a vector count as one column.
"""

import shlex
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse

from cluprop.files.selection import list_names
from cluprop.files.tables.grid import spread

_SWAMPING_RATIO = 10
_SAMPLE_ROWS = 1000
_SUSPECTS = 5
_NEIGHBORS = 5
_LEAST_SIDE = 0.1  # of the rows: a column that only marks a few outliers decides little
_MOST_AGREEMENT = 0.2  # Cohen's kappa, where 0 is chance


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
    """A column's values fall into bands of whole clusters, and the other columns know nothing of those bands.

    That is, a row's nearest neighbours by the other columns share its band about as often as any rows do.
    """
    rows = np.random.default_rng(0).permutation(np.flatnonzero(labels >= 0))[:_SAMPLE_ROWS]
    if len(rows) < 4 * _NEIGHBORS or features.shape[1] < 2:
        return None
    sample, clusters = features[rows].astype(np.float64), np.unique(labels[rows], return_inverse=True)[1]
    found = []
    for at in _most_telling(sample, clusters):
        values = sample[:, [at]].toarray().ravel() if sparse.issparse(sample) else sample[:, at]
        if sample.shape[1] == 2 and len(np.unique(values)) > clusters.max() + 1:
            continue  # in a plane, one axis often parts the clusters; only a code is suspect there
        bands = _bands(values, clusters)
        if sources[at] in found or np.bincount(bands).max() > (1 - _LEAST_SIDE) * len(rows):
            continue
        stored = np.unique(sample.indices) if sparse.issparse(sample) else range(sample.shape[1])
        others = [other for other in stored if sources[other] != sources[at]]
        if others and _agreement(sample[:, others], bands) < _MOST_AGREEMENT:
            found.append(sources[at])
    if not found:
        return None
    return (
        f"{list_names(found)} {'alone decides' if len(found) == 1 else 'each alone decide'} between clusters "
        f"that the other columns do not tell apart; give {_drop(found)}"
    )


def _most_telling(sample: Any, clusters: np.ndarray) -> np.ndarray:
    """The columns with the most variance between clusters."""
    columns = np.unique(sample.indices) if sparse.issparse(sample) else np.arange(sample.shape[1])
    sizes = np.bincount(clusters)
    averaging = sparse.csr_matrix((1 / sizes[clusters], (clusters, np.arange(len(clusters)))))
    means = averaging @ sample[:, columns]
    means = means.toarray() if sparse.issparse(means) else means
    between = sizes @ (means - sizes @ means / sizes.sum()) ** 2
    return columns[np.argsort(-between, kind="stable")[:_SUSPECTS]]


def _bands(values: np.ndarray, clusters: np.ndarray) -> np.ndarray:
    """Each row's band: clusters share one if the middle nine tenths of their values overlap."""
    spans = np.array([np.quantile(values[clusters == at], [0.05, 0.95]) for at in range(clusters.max() + 1)])
    order = np.argsort(spans[:, 0])
    starts_band = spans[order[1:], 0] > np.maximum.accumulate(spans[order, 1])[:-1]
    return np.append(0, np.cumsum(starts_band))[np.argsort(order)][clusters]


def _agreement(others: Any, bands: np.ndarray) -> float:
    from sklearn.neighbors import NearestNeighbors

    centred = others if sparse.issparse(others) else others - others.mean(axis=0)
    nearest = NearestNeighbors(n_neighbors=_NEIGHBORS, algorithm="brute").fit(centred).kneighbors()[1]
    chance = np.sum((np.bincount(bands) / len(bands)) ** 2)
    return (np.mean(bands[nearest] == bands[:, None]) - chance) / (1 - chance)


def _drop(names: list[str]) -> str:
    flags = " ".join(f"--drop {shlex.quote(name)}" for name in names)
    return f"{flags} if {'it is' if len(names) == 1 else 'each is'} an identifier, a date or a code"
