"""How well a model's clusters suit some rows, without known classes."""

import numpy as np

from cluprop.membership.model import Model
from cluprop.membership.voting import predict
from cluprop.neighbors.dispatch import search
from cluprop.neighbors.metric_table import metric_facts
from cluprop.neighbors.recoding import Matrix
from cluprop.runtime import Workers

_ROWS, _NODES = 1000, 2000  # in the samples
_NEAREST = 5


def quality(model: Model, queries: Matrix, workers: Workers) -> float:
    """The rows' mean silhouette, by the few nearest nodes of each cluster, times the clusters' Gini impurity.

    The silhouette alone is highest for a cut into two, however many groups there are.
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
    silhouettes = (outside - inside) / np.maximum(np.maximum(inside, outside), 1e-300)
    shares = model.sizes / model.sizes.sum()
    return float(silhouettes.sum() / len(own) * (1 - shares @ shares))
