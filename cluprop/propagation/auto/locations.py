"""Places that were recorded many times with a little jitter, so that no list leads from one to the next."""

import numpy as np
from scipy.sparse.csgraph import connected_components

from cluprop.neighbors.shortlist import Lists
from cluprop.propagation.auto import constants
from cluprop.propagation.auto.coordinates import Coordinates
from cluprop.propagation.auto.near_copies import edges_within
from cluprop.propagation.auto.second_opinion import Models, sample_of
from cluprop.propagation.labels import is_whole
from cluprop.runtime import serial_blas


def locations(lists: Lists, coordinates: Coordinates | None) -> np.ndarray | None:
    """For each node, the first node at its location; None unless most nodes share theirs with a whole list.

    Seen from a row at such a location, the sorted distances to all others jump where the location ends.
    """
    n, k = lists.indices.shape
    if coordinates is None or coordinates.are_directions or coordinates.width > constants.LOCATION_COLUMNS:
        return None
    if n < constants.LOCATIONS * k or k < 2:
        return None
    X = np.ascontiguousarray(coordinates.points[coordinates.rows].T, np.float64)
    reach, jumps, radii = n // constants.LOCATIONS * 2, [], []
    for row in np.linspace(0, n - 1, constants.LOCATION_SAMPLE).astype(int):
        squares = sum((column - column[row]) ** 2 for column in X)
        lengths = np.sqrt(np.sort(np.partition(squares, reach)[: reach + 1])[1:]).clip(1e-150)
        at = np.argmax(lengths[1:] / lengths[:-1])
        jumps.append(lengths[at + 1] / lengths[at])
        radii.append(np.sqrt(lengths[at + 1] * lengths[at]))
    if np.median(jumps) < constants.LOCATION_JUMP:
        return None
    edges = edges_within(lists, np.arange(n), np.full(n, np.median(radii)))
    groups = connected_components(edges, directed=False)[1]
    firsts = np.unique(groups, return_index=True)[1]
    return firsts[groups] if len(firsts) >= constants.LOCATIONS and outnumber(firsts[groups], k) else None


def outnumber(firsts: np.ndarray, k: int) -> bool:
    """Whether most nodes are in a group of more than ``k``. ``firsts`` names each node's group."""
    return bool(np.median(np.bincount(firsts)[firsts]) > k)


@serial_blas()
def are_grouped(labels: np.ndarray, coordinates: Coordinates | None) -> bool:
    """Whether the labels divide the nodes, and models agree that those are not one body."""
    if is_whole(np.bincount(labels + 1)):
        return False
    return coordinates is None or Models(coordinates.of(sample_of(np.arange(len(labels))))).see_groups()
