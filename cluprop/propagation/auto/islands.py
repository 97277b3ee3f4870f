"""Groups smaller than a list, whose members list each other first and then, after a jump, strangers."""

import numpy as np

from cluprop.graph import Neighborhood
from cluprop.propagation.auto import constants

_TASK_ROWS = 8192


def islands(neighborhood: Neighborhood) -> np.ndarray:
    """Find the small groups that lie farther from all other rows than rows usually lie from each other.

    Returns each node's group, named by its first node, or -1.
    """
    full = np.flatnonzero(neighborhood.indices[:, -1] >= 0)
    if len(full) == 0 or neighborhood.indices.shape[1] < 2 * constants.ISLAND_SIZE:
        return np.full(len(neighborhood.indices), -1)
    usual = np.median(
        neighborhood.lengths(full[:: len(full) // constants.JUMP_SAMPLE + 1])[:, constants.ISLAND_SIZE]
    )
    far = constants.ISLAND_GAP * usual
    return _groups(neighborhood, _jumps(neighborhood, full, constants.ISLAND_SIZE, far))


def families(neighborhood: Neighborhood) -> np.ndarray | None:
    """Find small groups at any distance, such as the photos of one face, if most nodes are in one.

    Returns each node's group as ``islands`` does, or None.
    """
    full = np.flatnonzero(neighborhood.indices[:, -1] >= 0)
    sample = full[:: len(full) // constants.JUMP_SAMPLE + 1]
    least = constants.FAMILY_SHARE * len(sample)
    if len(full) == 0 or sum(map(len, _jumps(neighborhood, sample, 2, 0).values())) <= least:
        return None
    names = _groups(neighborhood, _jumps(neighborhood, full, 2, 0))
    return names if np.mean(names >= 0) > constants.FAMILY_SHARE else None


def _jumps(neighborhood: Neighborhood, nodes: np.ndarray, least: int, far: float) -> dict[int, np.ndarray]:
    """For each size of group, the nodes whose distances jump past ``far`` after that many rows.

    In d dimensions, s - 1 even-spread neighbours lie within a share r of the next one's distance with a
    chance of r ** (d * (s - 1)). A jump counts if that is too small to happen to any of the n nodes.
    """
    n, k = neighborhood.indices.shape
    sample = neighborhood.lengths(nodes[:: len(nodes) // constants.JUMP_SAMPLE + 1]).clip(1e-30)
    middle = max(k - 3, 1)
    dimension = np.log(k / middle) / max(np.median(np.log(sample[:, -1] / sample[:, middle - 1])), 1e-3)
    nodes = nodes[neighborhood.distances[nodes, -1] > (far**2 if neighborhood.squared else far)]
    sizes = range(least, k + 1)

    def jumping(start: int, stop: int) -> list[np.ndarray]:
        some, found = nodes[start:stop], []
        lengths = np.ascontiguousarray(neighborhood.lengths(some).clip(1e-30).T)
        logs = np.log(lengths)
        for size in sizes:
            surprise = (size - 1) * max(dimension, 1) * (logs[size - 1] - logs[size - 2])
            found.append(some[(lengths[size - 1] > far) & (surprise > np.log(n / constants.JUMP_CHANCE))])
        return found

    parts = neighborhood.workers.over_rows(jumping, max(len(nodes), 1), _TASK_ROWS)
    return dict(zip(sizes, map(np.concatenate, zip(*parts, strict=True)), strict=True))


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
