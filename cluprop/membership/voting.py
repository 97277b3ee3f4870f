"""Labels, probabilities and scores for new rows, from their nearest fitted rows."""

import numpy as np
from scipy import sparse

from cluprop.membership.model import FLAGS_NOVELTY, SKIPS_UNRELATED, Model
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

_FIRST_TOLERANCE = 1e-5  # for copies, in the first version of prediction


def predict(model: Model, queries: Matrix, workers: Workers) -> np.ndarray:
    """The cluster for which each query's nearest nodes vote, or -1."""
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
    """Minus each query's novelty, since scikit-learn's scores are higher for more usual rows."""
    return -novelty(model, neighbors(model, queries, workers))


def judge(model: Model, queries: Matrix, workers: Workers) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """From one search, each query's label, that cluster's share of the votes, and the query's novelty."""
    lists = neighbors(model, queries, workers)
    labels, tally = vote(model, queries, lists, workers)
    own, totals = np.ravel(tally[np.arange(len(labels)), labels + 1]), np.ravel(tally[:, 1:].sum(axis=1))
    return labels, np.divide(own, totals, out=np.zeros(len(labels)), where=labels >= 0), novelty(model, lists)


def neighbors(model: Model, queries: Matrix, workers: Workers) -> Lists:
    """Each query's nearest nodes. A row of NaN, or of zeros under cosine, gets an empty list."""
    fit, n = model.fit, queries.shape[0]
    asked = defined_rows(queries, fit.parameters.metric)
    if not sparse.issparse(queries) and fit.parameters.metric != "precomputed":
        asked = asked[~np.isnan(queries[asked, 0])]
    queries = queries if len(asked) == n else queries[asked]
    if model.rules < SKIPS_UNRELATED:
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
    """Let each query's nearest nodes vote for their clusters, the r-th nearest with a weight of 1 / r.

    A copy of a fitted row gets that row's label, whose vote outweighs all others.

    Returns
    -------
    labels : array of shape (queries,)
        The cluster with the most votes, or -1 if nodes without a cluster have more, or the query is noise.
    tally : sparse matrix of shape (queries, 1 + cluster numbers)
        The votes: first for no cluster, then for each cluster number.
    """
    fit, (n, k) = model.fit, lists.indices.shape
    if n == 0 or k == 0:
        return np.full(n, -1, np.int32), sparse.csr_matrix((n, model.numbers + 1))
    metric, is_first = fit.parameters.metric, model.rules < SKIPS_UNRELATED
    tolerance = _FIRST_TOLERANCE if is_first else copy_tolerance(metric)
    is_noise = _are_noise(model, lists, tolerance, workers)
    if not is_first and metric != "precomputed":
        lists = Lists(lists.indices.copy(), lists.distances.copy())
        drop_unrelated(lists, queries, np.arange(n), fit.points, fit.nodes.rows)
    weights = (lists.indices >= 0) / np.arange(1, k + 1)
    copies = are_copies(lists, tolerance)
    weights[copies, 0] = weights[copies].sum(axis=1)
    votes = weights.ravel(), fit.clustering.labels[lists.indices].ravel() + 1, np.arange(0, n * k + 1, k)
    tally = sparse.csr_matrix(votes, shape=(n, model.numbers + 1))
    tally.sum_duplicates()
    return np.where(is_noise, -1, heaviest(tally) - 1).clip(-1).astype(np.int32), tally


def _are_noise(model: Model, lists: Lists, tolerance: float, workers: Workers) -> np.ndarray:
    """Under ``noise=True``, whether each query lies where nodes are too sparse, or too far from them all."""
    fit = model.fit
    if fit.noise_threshold == np.inf:
        return np.zeros(len(lists.indices), bool)
    is_sparse = fit.outliers.score_new(lists) > fit.noise_threshold
    if model.rules < FLAGS_NOVELTY:
        return is_sparse
    is_far = novelty(model, lists) > novelty_limit(model, workers)
    return (is_sparse | is_far) & ~are_copies(lists, tolerance)
