"""How well a model's clusters suit some rows, without known classes."""

import numpy as np

from cluprop.membership.model import Model
from cluprop.membership.voting import predict
from cluprop.neighbors.dispatch import search
from cluprop.neighbors.metric_table import metric_facts
from cluprop.neighbors.recoding import Matrix
from cluprop.runtime import Workers

_ROWS, _NODES = 1000, 2000  # the samples of the rows that are scored, and of the model's nodes
_NEAREST = 5  # a row's distance to a cluster is its mean distance to so many nearest nodes of it


def quality(model: Model, queries: Matrix, workers: Workers) -> float:
    """The rows' mean silhouette, times the chance that two fitted rows are in different clusters.

    A row's silhouette is (b - a) / max(a, b), where a is its distance to its own cluster and b that to the
    nearest other. By itself it is highest for a cut into two, however many groups there are.
    """
    fit, rng = model.fit, np.random.default_rng(0)
    queries = queries[np.sort(rng.permutation(queries.shape[0])[:_ROWS])]
    own = predict(model, queries, workers)
    nodes = np.sort(rng.permutation(np.flatnonzero(fit.clustering.labels >= 0))[:_NODES])
    names, labels = np.unique(fit.clustering.labels[nodes], return_inverse=True)
    asked = np.flatnonzero(np.isin(own, names))
    if len(names) < 2 or len(asked) == 0:
        return 0.0
    metric, rows = fit.parameters.metric, fit.nodes.rows[nodes]
    indices, distances = search(
        fit.points, len(rows), rows=rows, queries=queries[asked], metric=metric, workers=workers
    )
    lengths = np.full(indices.shape, distances.max(where=indices >= 0, initial=0), float)
    listed = np.nonzero(indices >= 0)
    lengths[listed[0], indices[listed]] = distances[listed]
    lengths = np.sqrt(lengths) if metric_facts(metric).squared else lengths
    near = np.column_stack(
        [np.sort(lengths[:, labels == at])[:, :_NEAREST].mean(axis=1) for at in range(len(names))]
    )
    is_own = own[asked, None] == names
    inside, outside = near[is_own], near.min(axis=1, where=~is_own, initial=np.inf)
    silhouettes = (outside - inside) / np.maximum(np.maximum(inside, outside), np.finfo(float).tiny)
    shares = model.sizes / model.sizes.sum()
    return float(silhouettes.sum() / len(own) * (1 - shares @ shares))
