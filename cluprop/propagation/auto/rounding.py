"""Columns of few values that the lists seldom cross, so that the graph falls into a slice for each value."""

import numpy as np
from scipy import sparse

from cluprop.neighbors.dispatch import search
from cluprop.neighbors.recoding import Matrix
from cluprop.nodes.searching import SAMPLE_ENTRIES, Search
from cluprop.propagation.auto import constants
from cluprop.runtime import Workers


def slices_of(
    X: Matrix, rows: np.ndarray, indices: np.ndarray, search_among: Search
) -> tuple[float, tuple[int, ...]]:
    """How many times farther the lists of ``X[rows]`` must reach to span its rounding.

    Also gives the columns that slice the graph with too few values to be rounded measurements.
    """
    n, k = indices.shape
    if sparse.issparse(X) or k == 0 or n < constants.ROUNDED_VALUES * k:
        return 1, ()
    columns, values = _slicing_columns(X, rows, indices)
    is_rounded = values >= constants.ROUNDED_VALUES
    scale = _spanning_scale(X, rows, k, columns[is_rounded], search_among)
    return scale, tuple(columns[~is_rounded].tolist())


def _spanning_scale(X: Matrix, rows: np.ndarray, k: int, rounded: np.ndarray, search_among: Search) -> float:
    n, scale, rng = len(rows), 2, np.random.default_rng(0)
    while len(rounded) and n // scale > constants.SAMPLE_LISTS * k:
        if n // scale * k <= SAMPLE_ENTRIES:
            chosen = np.sort(rng.choice(n, n // scale, replace=False))
            if _agreement(*_pairs(X, rows[chosen], search_among(chosen)[0]))[rounded].max() < constants.MIXED:
                return scale
        scale *= 2
    return 1


def _slicing_columns(X: Matrix, rows: np.ndarray, indices: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The columns that only their own steps keep apart, and how many values each has."""
    own, listed = _pairs(X, rows, indices)
    apart = _agreement(own, listed) > constants.APART
    columns = np.flatnonzero(apart)
    if len(columns) == 0:
        return columns, columns
    values = 1 + np.count_nonzero(np.diff(np.sort(own, axis=0), axis=0), axis=0)
    if values[~apart].max(initial=0) <= len(own) / 2:  # all columns are discrete, so none stands out
        return columns[:0], columns[:0]
    nearest = search(np.ascontiguousarray(own[:, ~apart]), 1, method="exact", workers=Workers(1))[0][:, 0]
    columns = columns[_agreement(own, own[nearest])[columns] < constants.MIXED]
    return columns, values[columns]


def _pairs(X: Matrix, rows: np.ndarray, indices: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Some rows in a random order, and the last neighbour of each."""
    full = np.flatnonzero(indices[:, -1] >= 0)
    sample = np.random.default_rng(0).choice(full, min(len(full), constants.ROUNDING_SAMPLE), replace=False)
    return X[rows[sample]], X[rows[indices[sample, -1]]]


def _agreement(own: np.ndarray, other: np.ndarray) -> np.ndarray:
    """Cohen's kappa of each column. It is 0 for one with too few differences to tell."""
    by_chance = np.count_nonzero(own != np.roll(other, 1, axis=0), axis=0)
    differing = np.count_nonzero(own != other, axis=0)
    is_known = by_chance > max(len(own) / constants.ROUNDED_VALUES, constants.LEAST_DIFFERENCES)
    return np.where(is_known, 1 - differing / np.maximum(by_chance, 1), 0)
