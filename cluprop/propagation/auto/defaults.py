"""The default propagation, from lists to labels."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

import numpy as np
from scipy import sparse

from cluprop.graph import Neighborhood
from cluprop.neighbors.shortlist import Lists
from cluprop.nodes.searching import Search
from cluprop.propagation.auto.consensus import Ballots
from cluprop.propagation.auto.islands import families
from cluprop.propagation.auto.rule import partition
from cluprop.propagation.auto.scales import THOROUGH, Rule, all_ballots, far_ballots, longest_list

Cast = Callable[[], Ballots | None]


def no_ballots() -> None:
    return None


def auto(
    neighborhood: Neighborhood, weights: str, seed: int, search: Search | None
) -> tuple[sparse.csr_matrix, np.ndarray, Cast]:
    """The graph, its labels, and what gives the partitions that they are the consensus of."""
    scale, neighborhood = neighborhood.scale, _narrowed(neighborhood)
    n, k = neighborhood.indices.shape
    if k == 0:
        return neighborhood.graph(), np.arange(n, dtype=np.int32), no_ballots
    own, rule = (
        partition(neighborhood, weights, seed),
        Rule(weights, seed, neighborhood.squared, neighborhood.workers),
    )
    kin = families(neighborhood)
    if kin is not None:  # lists that are full of kin reach less far
        scale = max(scale, np.count_nonzero(kin >= 0) / len(np.unique(kin[kin >= 0])))
    if n * k < THOROUGH:
        ballots = all_ballots(Lists(neighborhood.indices, neighborhood.distances), own, rule, search)
    elif scale > 1:
        ballots = far_ballots(k, own, rule, search)
    else:  # such far scales cannot outvote this one, so they wait until the hierarchy needs them
        return own.graph, own.labels, cache(partial(far_ballots, k, own, rule, search))
    ballots = replace(ballots, scales=ballots.scales / scale)
    labels = ballots.consensus(1)
    if kin is not None and not labels.any():  # nothing groups the families, so they are the clusters
        return own.graph, np.where(kin >= 0, kin, n + own.labels).astype(np.int32), no_ballots
    return own.graph, labels, lambda: ballots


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
