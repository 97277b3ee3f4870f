"""The default propagation, from lists to labels."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

import numpy as np
from scipy import sparse

from cluprop.graph import Neighborhood
from cluprop.neighbors.shortlist import Lists
from cluprop.nodes.searching import Search
from cluprop.propagation.auto import constants
from cluprop.propagation.auto.coordinates import Coordinates
from cluprop.propagation.auto.ensemble import Ensemble
from cluprop.propagation.auto.islands import families
from cluprop.propagation.auto.rule import Partition, partition
from cluprop.propagation.auto.scales import Rule, far_ensemble, full_ensemble, longest_list
from cluprop.propagation.auto.second_opinion import second_opinion
from cluprop.propagation.labels import from_zero, is_whole

LazyEnsemble = Callable[[], Ensemble | None]


def no_ensemble() -> None:
    return None


class Labelled(NamedTuple):
    graph: sparse.csr_matrix
    labels: np.ndarray
    ensemble: LazyEnsemble = no_ensemble  # gives the partitions that the labels are the consensus of


class Beyond(NamedTuple):
    """What the defaults may know of the nodes beyond their lists."""

    search: Search | None = None
    coordinates: Coordinates | None = None


def auto(neighborhood: Neighborhood, weights: str, seed: int, beyond: Beyond) -> Labelled:
    """Run the rule at many scales, keep the clusters that recur, and review them. Labels are from 0."""
    search, coordinates = beyond
    found = _recurring(neighborhood, weights, seed, search)
    if search is None or coordinates is None or not neighborhood.indices.shape[1]:
        return found
    return found._replace(labels=second_opinion(found.labels, found.ensemble, coordinates, search))


def _recurring(neighborhood: Neighborhood, weights: str, seed: int, search: Search | None) -> Labelled:
    """The consensus of the rule's partitions, around the scale at which lists span families or steps."""
    scale, neighborhood = neighborhood.scale, _narrowed(neighborhood)
    n, k = neighborhood.indices.shape
    if k == 0:
        return Labelled(neighborhood.graph(), np.arange(n, dtype=np.int32))
    if weights == "auto" and search and _is_short_graph(neighborhood, search):
        weights = "unit"
    own = partition(neighborhood, weights, seed)
    rule = Rule(weights, seed, neighborhood.squared, neighborhood.workers)
    family = families(neighborhood)
    if family is not None:  # lists that are full of a row's own family reach less far
        scale = max(scale, np.count_nonzero(family >= 0) / len(np.unique(family[family >= 0])))
    if n * k < constants.THOROUGH:
        ensemble = full_ensemble(Lists(neighborhood.indices, neighborhood.distances), own, rule, search)
    elif scale > 1:
        ensemble = far_ensemble(k, own, rule, search)
    else:  # such far scales cannot outvote this one, so they wait until they are needed
        far = cache(partial(far_ensemble, k, own, rule, search))
        return Labelled(own.graph, _unless_one_body(own, far), far)
    ensemble = replace(ensemble, scales=ensemble.scales / scale)
    labels = ensemble.consensus(1)
    if family is not None and not labels.any():  # nothing groups the families, so they are the clusters
        names = np.where(family >= 0, family, n + own.labels)
        return Labelled(own.graph, from_zero(names))
    return Labelled(own.graph, labels, lambda: ensemble)


def _unless_one_body(own: Partition, far: Callable[[], Ensemble]) -> np.ndarray:
    """Among many rows, chance leaves gaps in any body. They go if no border is sure and samples show none."""
    if not own.labels.any() or (body := own.as_one_body()) is None:
        return own.labels
    samples_agree = is_whole(np.bincount(far().consensus(constants.FAR_SCALE)))
    return body[own.pieces] if samples_agree else own.labels


def _is_short_graph(neighborhood: Neighborhood, search: Search) -> bool:
    """Whether a given graph has only a few neighbours for each row, in many dimensions.

    Weights by closeness would leave two or three that count, and no larger scale could join the fragments.
    """
    n, k = neighborhood.indices.shape
    if k >= constants.SHORT_LIST:
        return False
    nodes = np.arange(0, n, n // constants.EXTENT_SAMPLE + 1)
    lengths = neighborhood.lengths(nodes)
    is_flat = np.mean(lengths[:, 0] > constants.FLAT_LIST * lengths.max(axis=1)) > 0.5
    return bool(is_flat and np.mean(search(np.arange(n), nodes, k + 2).indices[:, -1] < 0) > 0.5)


def _narrowed(neighborhood: Neighborhood) -> Neighborhood:
    """The lists without empty columns or their own rows, and no longer than suits their number."""
    n, k = neighborhood.indices.shape
    indices, itself = neighborhood.indices, neighborhood.indices == np.arange(n, dtype=np.int32)[:, None]
    if itself.any():
        indices = np.where(itself, -1, indices)
    width = min(k, longest_list(n))
    while width and indices[:, width - 1].max() < 0:
        width -= 1
    if width == k and indices is neighborhood.indices:
        return neighborhood
    distances = neighborhood.distances[:, :width]
    return Neighborhood(indices[:, :width], distances, neighborhood.workers, neighborhood.squared)
