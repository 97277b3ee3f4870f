"""Places that were recorded many times with a little jitter, so that no list leads from one to the next."""

from collections.abc import Callable

import numpy as np

from cluprop.propagation.auto import constants
from cluprop.propagation.auto.coordinates import Coordinates
from cluprop.propagation.auto.second_opinion import Models, sample_of
from cluprop.propagation.labels import is_whole


def by_neighbourhood(
    labels: np.ndarray,
    indices: np.ndarray,
    coordinates: Coordinates,
    cluster: Callable[[np.ndarray], np.ndarray],
) -> np.ndarray:
    """Join clusters that are mere locations into the clusters that one row of each forms, if it forms any.

    Locations are many clusters in a plane or in space that the lists in ``indices`` do not leave.
    ``cluster`` gives the labels of some nodes, when those are clustered by themselves.
    """
    if coordinates.width > constants.LOCATION_COLUMNS or labels.max() + 1 < constants.LOCATIONS:
        return labels
    last = indices[:, -1]
    if np.mean((labels[last] == labels) | (last < 0)) < constants.CLOSED:
        return labels
    firsts = np.sort(np.unique(labels, return_index=True)[1])
    joined = np.empty(len(firsts), np.int32)
    joined[labels[firsts]] = cluster(firsts)
    return joined[labels] if are_grouped(joined, firsts, coordinates) else labels


def are_grouped(labels: np.ndarray, nodes: np.ndarray, coordinates: Coordinates | None) -> bool:
    """Whether the graph divides these nodes, and models agree that they are not one body."""
    if is_whole(np.bincount(labels)):
        return False
    return coordinates is None or Models(coordinates.of(sample_of(nodes))).see_groups()
