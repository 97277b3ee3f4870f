"""The default propagation, from lists to labels."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

import numpy as np
from scipy import sparse

from cluprop.graph import Neighborhood
from cluprop.neighbors.shortlist import Lists
from cluprop.nodes.searching import Search
from cluprop.propagation.auto.ensemble import Ensemble
from cluprop.propagation.auto.islands import families
from cluprop.propagation.auto.rule import partition
from cluprop.propagation.auto.scales import THOROUGH, Rule, far_ensemble, full_ensemble, longest_list

LazyEnsemble = Callable[[], Ensemble | None]


def no_ensemble() -> None:
    return None


def auto(
    neighborhood: Neighborhood, weights: str, seed: int, search: Search | None
) -> tuple[sparse.csr_matrix, np.ndarray, LazyEnsemble]:
    """The graph, its labels, and what gives the partitions that they are the consensus of."""
    scale, neighborhood = neighborhood.scale, _narrowed(neighborhood)
    n, k = neighborhood.indices.shape
    if k == 0:
        return neighborhood.graph(), np.arange(n, dtype=np.int32), no_ensemble
    own, rule = (
        partition(neighborhood, weights, seed),
        Rule(weights, seed, neighborhood.squared, neighborhood.workers),
    )
    variants = families(neighborhood)
    if variants is not None:  # lists that are full of variants reach less far
        scale = max(scale, np.count_nonzero(variants >= 0) / len(np.unique(variants[variants >= 0])))
    if n * k < THOROUGH:
        ensemble = full_ensemble(Lists(neighborhood.indices, neighborhood.distances), own, rule, search)
    elif scale > 1:
        ensemble = far_ensemble(k, own, rule, search)
    else:  # such far scales cannot outvote this one, so they wait until the hierarchy needs them
        return own.graph, own.labels, cache(partial(far_ensemble, k, own, rule, search))
    ensemble = replace(ensemble, scales=ensemble.scales / scale)
    labels = ensemble.consensus(1)
    if variants is not None and not labels.any():  # nothing groups the families, so they are the clusters
        return own.graph, np.where(variants >= 0, variants, n + own.labels).astype(np.int32), no_ensemble
    return own.graph, labels, lambda: ensemble


def _narrowed(neighborhood: Neighborhood) -> Neighborhood:
    """The lists without empty columns or their own rows, and no longer than suits their number."""
    n, k = neighborhood.indices.shape
    indices, itself = neighborhood.indices, neighborhood.indices == np.arange(n, dtype=np.int32)[:, None]
    if itself.any():
        indices = np.where(itself, -1, indices)
    width = min(np.flatnonzero((indices >= 0).any(axis=0)).max(initial=-1) + 1, longest_list(n))
    if width == k and indices is neighborhood.indices:
        return neighborhood
    distances = neighborhood.distances[:, :width]
    return Neighborhood(indices[:, :width], distances, neighborhood.workers, neighborhood.squared)
