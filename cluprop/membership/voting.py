"""Labels, probabilities and scores for new rows, from their nearest fitted rows."""

import numpy as np
from scipy import sparse

from cluprop.membership.model import Model
from cluprop.membership.novelty import are_copies, novelty, novelty_limit
from cluprop.neighbors.api import defined_rows, spread
from cluprop.neighbors.dispatch import search
from cluprop.neighbors.recoding import Matrix
from cluprop.neighbors.shortlist import Lists
from cluprop.nodes.unrelated import drop_unrelated
from cluprop.propagation.auto.near_copies import copy_tolerance
from cluprop.propagation.labels import heaviest
from cluprop.runtime import Workers
from cluprop.runtime.memory import require_memory

_FIRST_TOLERANCE = 1e-5  # for copies, under the rules of format 1


def row_labels(model: Model, workers: Workers) -> np.ndarray:
    """The label of every row so far. A row of weight 0 had no say, and is labelled as a new row is."""
    labels = model.fit.labels
    if model.weights is not None and len(rows := np.flatnonzero((model.weights == 0) & (labels < 0))):
        labels[rows] = predict(model, model.fit.points[rows], workers)
    return labels


def predict(model: Model, queries: Matrix, workers: Workers) -> np.ndarray:
    return vote(model, queries, neighbors(model, queries, workers), workers)[0]


def predict_shares(model: Model, queries: Matrix, workers: Workers) -> np.ndarray:
    """Each cluster number's share of the votes. A row that gets no cluster has half of its shares."""
    require_memory(8.0 * queries.shape[0] * model.numbers, f"a column for each of {model.numbers:,} clusters")
    labels, tally = vote(model, queries, neighbors(model, queries, workers), workers)
    shares = tally[:, 1:].toarray()
    totals = shares.sum(axis=1) * np.where(labels < 0, 2, 1)
    shares /= np.where(totals > 0, totals, 1)[:, None]
    return shares


def likeness(model: Model, queries: Matrix, workers: Workers) -> np.ndarray:
    return -novelty(model, neighbors(model, queries, workers))


def judge(model: Model, queries: Matrix, workers: Workers) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """From one search, each query's label, that cluster's share of the votes, and the query's novelty."""
    lists = neighbors(model, queries, workers)
    labels, tally = vote(model, queries, lists, workers)
    own, totals = np.ravel(tally[np.arange(len(labels)), labels + 1]), np.ravel(tally[:, 1:].sum(axis=1))
    return labels, np.divide(own, totals, out=np.zeros(len(labels)), where=labels >= 0), novelty(model, lists)


def neighbors(model: Model, queries: Matrix, workers: Workers) -> Lists:
    """Each query's nearest nodes. A row that has no distances gets an empty list."""
    fit, n = model.fit, queries.shape[0]
    asked = defined_rows(queries, fit.parameters.metric)
    queries = queries if len(asked) == n else queries[asked]
    if model.rules == 1:
        options = fit.parameters.search_options()
        lists = search(
            fit.points, fit.voters, rows=fit.nodes.rows, queries=queries, workers=workers, **options
        )
    else:
        lists = model.nearest(queries, workers)
    return spread(lists, asked, n, np.empty(0, int))


def vote(
    model: Model, queries: Matrix, lists: Lists, workers: Workers
) -> tuple[np.ndarray, sparse.csr_matrix]:
    """Each query's label, and its votes by 1 / rank: first for no cluster, then for each cluster number.

    A copy of a fitted row gets that row's label, whose vote outweighs all others.
    """
    fit, (n, k) = model.fit, lists[0].shape
    if n == 0 or k == 0:
        return np.full(n, -1, np.int32), sparse.csr_matrix((n, model.numbers + 1))
    metric, strange = fit.parameters.metric, np.zeros(n, bool)
    tolerance = _FIRST_TOLERANCE if model.rules == 1 else copy_tolerance(metric)
    if fit.noise_threshold < np.inf:
        strange = fit.outliers.score_new(lists) > fit.noise_threshold
        if model.rules > 2:
            strange |= novelty(model, lists) > novelty_limit(model, workers)
            strange &= ~are_copies(lists, tolerance)
    if model.rules > 1 and metric != "precomputed":
        lists = Lists(lists[0].copy(), lists[1].copy())
        drop_unrelated(lists, queries, np.arange(n), fit.points, fit.nodes.rows)
    indices = lists[0]
    weights = (indices >= 0) / np.arange(1, k + 1)
    copies = are_copies(lists, tolerance)
    weights[copies, 0] = weights[copies].sum(axis=1)
    ballots = weights.ravel(), fit.clustering.labels[indices].ravel() + 1, np.arange(0, n * k + 1, k)
    tally = sparse.csr_matrix(ballots, shape=(n, model.numbers + 1))
    tally.sum_duplicates()
    return np.where(strange, -1, heaviest(tally) - 1).clip(-1).astype(np.int32), tally
