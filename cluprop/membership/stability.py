"""How well each cluster recurs when the rows are resampled."""

import warnings
from dataclasses import replace

import numpy as np

from cluprop.fit import fit_rows
from cluprop.membership.model import Model
from cluprop.neighbors.metric_table import metric_facts
from cluprop.propagation.labels import heaviest, overlaps, relabel
from cluprop.runtime import Workers

_SHARE = 0.8  # of the nodes, in each sample
_MOST_SAMPLES, _LEAST_SAMPLES = 10, 2
_NODES_IN_ALL = 200_000  # between those limits, there are as many samples as add up to this


def stabilities(model: Model, workers: Workers) -> np.ndarray:
    """For each cluster number, how well it recurs, from 0 to 1 (Hennig's cluster-wise stability).

    Samples of the nodes are clustered anew. A cluster's Jaccard index, the rows in both over the rows in
    either, is taken with its best match in each sample, and averaged.
    """
    fit, parameters = model.fit, model.fit.parameters
    n, rng = len(fit.nodes.rows), np.random.default_rng(parameters.random_state)
    # Lists and size limits shrink with the sample, so that they span as much of the data as before.
    parameters = replace(
        parameters,
        n_neighbors=round(_SHARE * parameters.n_neighbors),
        min_cluster_size=max(int(_SHARE**2 * parameters.min_cluster_size), 1),
    )
    merged = _merged_clusters(model)
    samples = int(np.clip(_NODES_IN_ALL // max(n, 1), _LEAST_SAMPLES, _MOST_SAMPLES)) if model.numbers else 0
    size = max(round(_SHARE * n), parameters.n_clusters or 1)
    draws = [(np.sort(rng.permutation(n)[:size]), int(rng.integers(2**31))) for _ in range(samples)]
    # Small fits keep few threads busy, so they run side by side. Large ones would take twice the memory.
    # PyNNDescent has threads of its own, which cannot be shared.
    is_native = parameters.knn != "nndescent" and metric_facts(parameters.metric).native
    at_once = min(samples, workers.threads) if is_native and 0 < samples * n <= _NODES_IN_ALL else 1

    def compare(draw: tuple[np.ndarray, int]) -> tuple[np.ndarray, np.ndarray]:
        """Each cluster's best Jaccard index in a fit of the sample, and whether it has rows there."""
        chosen, seeded = draw[0], replace(parameters, random_state=draw[1])
        rows, counts, labels = fit.nodes.rows[chosen], fit.nodes.counts[chosen], fit.clustering.labels[chosen]
        weights = np.bincount(rows, counts, len(fit.nodes.of_row))  # the others weigh 0, so nothing is copied
        found = fit_rows(fit.points, seeded, Workers(workers.threads // at_once), weights=weights).labels[
            rows
        ]
        found = _joined_as_merged(found, labels, counts, merged)
        sizes = np.bincount(labels + 1, counts, model.numbers + 1)[1:]
        shared, best = overlaps(labels, found, counts, model.numbers).tocoo(), np.zeros(model.numbers)
        unions = sizes[shared.row] + np.bincount(found + 1, counts)[shared.col + 1] - shared.data
        np.maximum.at(best, shared.row, shared.data / unions)
        return best, sizes > 0

    totals, times = np.zeros(model.numbers), np.zeros(model.numbers)
    # The user had the warnings at the fit. Their filter is one for all threads, so it is set here.
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        for best, is_present in Workers(at_once, workers.verbose).map(compare, draws, "stability"):
            totals, times = totals + best, times + is_present
    return np.minimum(totals / np.maximum(times, 1), 1)


def _merged_clusters(model: Model) -> np.ndarray:
    """The numbers of the clusters that the user made of several."""
    parts, counts = model.parts_of(model.fit.nodes.rows), model.fit.nodes.counts
    return np.flatnonzero(
        overlaps(model.fit.clustering.labels, parts, counts, model.numbers).getnnz(axis=1) > 1
    )


def _joined_as_merged(
    found: np.ndarray, labels: np.ndarray, counts: np.ndarray, merged: np.ndarray
) -> np.ndarray:
    """A sample's labels, in which the clusters that lie mostly in a ``merged`` one are joined."""
    count = found.max(initial=-1) + 1
    holders = relabel(found, heaviest(overlaps(found, labels, counts, count)))
    return np.where(np.isin(holders, merged), count + holders, found)
