"""Groups smaller than a list, whose members list each other first and then, after a jump, strangers."""

import numpy as np

from cluprop.graph import Neighborhood
from cluprop.propagation.auto import constants

_LEAST_SIZE = 3
_CHANCE = 0.01  # of finding such a group in data that have none
_SAMPLE = 4096


def islands(neighborhood: Neighborhood) -> np.ndarray:
    """Each node's group, named by its first node, if the jump leads farther than rows usually lie; or -1."""
    full = np.flatnonzero(neighborhood.indices[:, -1] >= 0)
    if len(full) == 0 or neighborhood.indices.shape[1] < 2 * _LEAST_SIZE:
        return np.full(len(neighborhood.indices), -1)
    usual = np.median(neighborhood.lengths(full[:: len(full) // _SAMPLE + 1])[:, _LEAST_SIZE])
    far = constants.ISLAND_GAP * usual
    return _groups(neighborhood, _jumps(neighborhood, full, _LEAST_SIZE, far))


def families(neighborhood: Neighborhood) -> np.ndarray | None:
    """The same for jumps to any distance, if most nodes are in such groups: variants of one thing, say."""
    full = np.flatnonzero(neighborhood.indices[:, -1] >= 0)
    sample = full[:: len(full) // _SAMPLE + 1]
    if len(full) == 0 or 2 * sum(map(len, _jumps(neighborhood, sample, 2, 0).values())) <= len(sample):
        return None
    names = _groups(neighborhood, _jumps(neighborhood, full, 2, 0))
    return names if np.mean(names >= 0) > 0.5 else None


def _jumps(neighborhood: Neighborhood, nodes: np.ndarray, least: int, far: float) -> dict[int, np.ndarray]:
    """For each size of group, the nodes whose lists jump there past ``far``, by more than chance."""
    n, k = neighborhood.indices.shape
    sample = neighborhood.lengths(nodes[:: len(nodes) // _SAMPLE + 1]).clip(1e-30)
    middle = max(k - 3, 1)
    dimension = np.log(k / middle) / max(np.median(np.log(sample[:, -1] / sample[:, middle - 1])), 1e-3)
    nodes = nodes[neighborhood.distances[nodes, -1] > (far**2 if neighborhood.squared else far)]
    lengths, found = neighborhood.lengths(nodes).clip(1e-30), {}
    for size in range(least, k + 1):
        inner, outer = lengths[:, size - 2], lengths[:, size - 1]
        surprise = (size - 1) * max(dimension, 1) * (np.log(outer) - np.log(inner))
        found[size] = nodes[(outer > far) & (surprise > np.log(n / _CHANCE))]
    return found


def _groups(neighborhood: Neighborhood, jumps: dict[int, np.ndarray]) -> np.ndarray:
    """The groups on which all members agree."""
    names = np.full(len(neighborhood.indices), -1)
    for size, nodes in jumps.items():
        if len(nodes) >= size:
            members = np.sort(np.column_stack([nodes, neighborhood.indices[nodes, : size - 1]]), axis=1)
            groups, agreeing = np.unique(members, axis=0, return_counts=True)
            groups = groups[agreeing == size]
            names[groups] = groups[:, :1]
    return names
