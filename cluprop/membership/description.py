"""The table with a row for each cluster, and the levels above and below the clusters."""

from dataclasses import replace

import numpy as np

from cluprop.membership.model import Model
from cluprop.membership.probabilities import probabilities
from cluprop.membership.stability import stabilities
from cluprop.neighbors.dispatch import search
from cluprop.propagation.labels import heaviest, overlaps, relabel
from cluprop.runtime import Workers


def cluster_table(model: Model, medoids: np.ndarray, workers: Workers) -> dict[str, np.ndarray]:
    """The numeric columns of ``describe``, with an entry for each cluster number that is in use."""
    columns = {
        "cluster": np.arange(model.numbers),
        "size": model.sizes,
        "share": model.sizes / (len(model.recent) if model.weights is None else model.weights.sum()),
        "stability": stabilities(model, workers),
        "medoid": medoids,
        "nearest": _nearest_clusters(model, medoids, workers),
    }
    return {name: values[model.sizes > 0] for name, values in columns.items()}


def levels(model: Model, row_labels: np.ndarray) -> list[np.ndarray]:
    """Nested labels of the rows, from coarse to fine, of which one is ``row_labels``."""
    found, nodes = model.fit.clustering, model.fit.nodes
    labels = relabel(found.labels, np.cumsum(model.sizes > 0) - 1)  # without the unused numbers
    nested = replace(found, labels=labels).hierarchy
    count = labels.max(initial=-1)
    return [row_labels if level.max(initial=-1) == count else nodes.row_labels(level) for level in nested]


def typicality(model: Model) -> np.ndarray:
    """For each row, higher if it belongs more firmly to its cluster, and among equals if it is denser."""
    found, scores = model.fit.clustering, model.fit.outliers.scores
    order = np.lexsort((-scores, probabilities(found.similarities(), found.labels, scores)))
    return model.fit.nodes.row_values(np.argsort(order), -1)


def _nearest_clusters(model: Model, medoids: np.ndarray, workers: Workers) -> np.ndarray:
    """The cluster to which most edge weight leads; where none does, that of the nearest medoid, or -1."""
    fit = model.fit
    labels, edges = fit.clustering.labels, fit.clustering.similarities().tocoo()
    own, other = labels[edges.row], labels[edges.col]
    nearest = heaviest(overlaps(np.where(own != other, own, -1), other, edges.data, model.numbers))
    clusters = np.argsort(medoids)[np.count_nonzero(medoids < 0) :]  # those in use, in their medoids' order
    if len(clusters) > 1 and (nearest[clusters] < 0).any():
        options = fit.parameters.search_options()
        closest = search(fit.points, 1, rows=medoids[clusters], workers=workers, **options).indices[:, 0]
        nearest[clusters] = np.where(
            nearest[clusters] < 0, np.append(clusters, -1)[closest], nearest[clusters]
        )
    return nearest
