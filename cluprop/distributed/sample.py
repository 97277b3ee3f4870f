"""A model of shards that can be saved and shown, since it holds only a sample of their rows."""

import warnings
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cluprop.distributed import sizes
from cluprop.distributed.prepared import PreparedRows
from cluprop.fit import Fit, fit_rows
from cluprop.membership import voting
from cluprop.membership.medoids import ranks
from cluprop.membership.model import Model
from cluprop.nodes.distinct import Nodes
from cluprop.outliers import Outliers
from cluprop.prepare.originals import Originals
from cluprop.runtime import Workers

_AGREEMENT = 0.98  # on the tested rows, which is five standard errors above 97%
_TESTED_ROWS = 5000
_GROWTH = 4  # of the sample, from one try to the next
_LEAST_MEMBERS = 30  # of each cluster, so that a small one can win a vote
_PURPOSE = "a model of the shards"


class Sample(NamedTuple):
    model: Model
    originals: Originals
    agreement: float  # the share of all rows to which ``predict`` gives their own label, estimated


def sample_model(fit: Fit, X: PreparedRows, workers: Workers) -> Sample:
    """A model with the clusters of ``fit``: of all rows if they are few, else of enough to predict all."""
    rows, labels = np.setdiff1d(np.arange(X.shape[0]), X.skipped, assume_unique=True), fit.labels
    most = sizes.whole_rows(X.shape[1])
    if len(rows) <= most:
        return Sample(*_of_all(fit, X, rows, workers), 1.0)
    tested = rows[np.sort(np.random.default_rng(1).permutation(len(rows))[:_TESTED_ROWS])]
    queries, size = X.load(tested, workers, _PURPOSE)[0], most // _GROWTH + 1

    def attempt(size: int) -> Sample:
        if size >= len(rows):
            return Sample(*_of_all(fit, X, rows, workers), 1.0)
        chosen = rows[_stratified(labels[rows], size)]
        points, originals = _load(X, chosen, workers)
        model = _of_sample(fit, points, chosen, np.bincount(labels[rows] + 1), workers)
        return Sample(model, originals, np.mean(voting.predict(model, queries, workers) == labels[tested]))

    sample = attempt(size)
    try:
        while sample.agreement < _AGREEMENT:
            sample = attempt(size := size * _GROWTH)
    except MemoryError as error:  # the labels of a long run are worth more than a better model
        warnings.warn(f"the model predicts only {sample.agreement:.0%} of the labels: {error}", stacklevel=2)
    return sample


def _of_all(fit: Fit, X: PreparedRows, rows: np.ndarray, workers: Workers) -> tuple[Model, Originals]:
    """The model that one file would give. ``rows`` are all but the skipped ones."""
    points, originals = _load(X, rows, workers)
    nodes = Nodes(np.searchsorted(rows, fit.nodes.rows), fit.nodes.of_row[rows], fit.nodes.counts)
    weights = X.preparation.silencing_blanks(None, originals.gaps)
    return Model.of(replace(fit, points=points, nodes=nodes), weights), originals


def _load(X: PreparedRows, rows: np.ndarray, workers: Workers) -> tuple[np.ndarray, Originals]:
    """Rows without an id are called by their numbers among all rows. A file's name may hold a dropped key."""
    points, originals = X.load(rows, workers, _PURPOSE)
    return points, replace(originals, ids=originals.ids or [f"row {row + 1}" for row in rows])


def _stratified(labels: np.ndarray, size: int) -> np.ndarray:
    """About ``size`` positions, ascending: the same share of each label, but more of a rare one."""
    counts = np.bincount(labels + 1)
    quotas = np.maximum(np.ceil(counts * size / len(labels)), _LEAST_MEMBERS)
    shuffled = np.random.default_rng(0).permutation(len(labels))
    order = shuffled[np.argsort(labels[shuffled], kind="stable")]
    return np.sort(order[ranks(labels[order]) < quotas[labels[order] + 1]])


def _of_sample(fit: Fit, points: np.ndarray, rows: np.ndarray, totals: np.ndarray, workers: Workers) -> Model:
    """The sample gets a graph of its own, the labels of ``fit``, and weights that add up to ``totals``.

    ``totals`` counts all rows of each label, from -1 on.
    """
    plain = replace(fit.parameters, n_clusters=None, min_cluster_size=1, noise=False)
    with warnings.catch_warnings(action="ignore"):  # the fit of all rows has given them
        own = fit_rows(points, plain, workers)
    labels = fit.labels[rows[own.nodes.rows]]
    weights = _whole_shares(own.nodes.row_labels(labels), totals)
    counts = np.bincount(own.nodes.of_row + 1, weights)[1:].astype(np.int64)
    outliers = None
    if fit.noise_threshold < np.inf:  # new rows are measured by the sample's radii, against the true scores
        scores = fit.outliers.scores[fit.nodes.of_row[rows[own.nodes.rows]]]
        outliers = Outliers(scores, own.spread[0], fit.outliers.exponent)
    sampled = replace(
        own,
        parameters=fit.parameters,
        nodes=replace(own.nodes, counts=counts),
        clustering=replace(own.clustering, labels=labels, counts=counts),
        noise_threshold=fit.noise_threshold,
        scored_outliers=outliers,
    )
    return replace(Model.of(sampled, weights), sampled=True)


def _whole_shares(labels: np.ndarray, totals: np.ndarray) -> np.ndarray:
    """Each label's total, dealt out among its rows as evenly as whole numbers allow."""
    order = np.argsort(labels, kind="stable")
    share, rest = np.divmod(totals[labels + 1], np.bincount(labels + 1)[labels + 1])
    share[order] += ranks(labels[order]) < rest[order]
    return np.maximum(share, 1)
