"""Labels for new rows, from the labels of their nearest fitted rows."""

import numpy as np
from scipy import sparse

from cluprop.fit import Fit
from cluprop.neighbors.api import defined_rows
from cluprop.neighbors.dispatch import search
from cluprop.neighbors.inputs import Matrix
from cluprop.nodes.near_copies import copy_tolerance
from cluprop.nodes.unrelated import drop_unrelated
from cluprop.runtime import Workers

_FORMAT_1_TOLERANCE = 1e-5


def predict(fit: Fit, queries: Matrix, workers: Workers, format_1: bool = False) -> np.ndarray:
    """A model fitted in ``format_1`` goes on predicting as it did."""
    metric, rows, fitted = fit.parameters.metric, fit.nodes.rows, fit.clustering.labels
    labels, asked = np.full(queries.shape[0], -1, np.int32), defined_rows(queries, metric)
    queries = queries if len(asked) == len(labels) else queries[asked]
    if format_1:
        options = fit.parameters.search_options()
        lists = search(fit.points, fit.voters, rows=rows, queries=queries, workers=workers, **options)
        labels[asked] = vote(*lists, fitted, _FORMAT_1_TOLERANCE)
        return labels
    lists = fit.index.search(workers, queries)
    strange = np.zeros(len(asked), bool)
    if fit.noise_threshold < np.inf and fit.voters:
        strange = fit.outliers.score_new(lists) > fit.noise_threshold
    if metric != "precomputed":
        drop_unrelated(lists, queries, np.arange(len(asked)), fit.points, rows)
    labels[asked] = np.where(strange, -1, vote(*lists, fitted, copy_tolerance(metric)))
    return labels


def vote(indices: np.ndarray, distances: np.ndarray, labels: np.ndarray, tolerance: float) -> np.ndarray:
    """Each list's heaviest label, by 1 / rank. An empty list gets -1.

    A copy of a fitted row, nearer to it than ``tolerance`` times the next distance, gets that row's label.
    """
    n, k = indices.shape
    if n == 0 or k == 0:
        return np.full(n, -1, np.int32)
    weights = (indices >= 0) / np.arange(1, k + 1)
    if k > 1:
        following = np.where(indices[:, 1] >= 0, distances[:, 1], 0)
        weights[distances[:, 0] <= tolerance * following, 1:] = 0
    ballots = weights.ravel(), labels[indices].ravel() + 1, np.arange(0, n * k + 1, k)
    tally = sparse.csr_matrix(ballots, shape=(n, labels.max() + 2))
    tally.sum_duplicates()
    order = np.lexsort((-tally.data, np.repeat(np.arange(n), np.diff(tally.indptr))))
    return np.where(indices[:, 0] >= 0, tally.indices[order[tally.indptr[:-1]]] - 1, -1).astype(np.int32)
