"""Groups smaller than a list, which must list strangers although they lie far from all other rows."""

import numpy as np

_LEAST_SIZE = 3
_CHANCE = 0.01  # of finding an island in data that have none


def islands(indices: np.ndarray, distances: np.ndarray, gap: float) -> np.ndarray:
    """Each node's island, named by its first node, or -1.

    The members list each other first, and then the distance jumps: to over ``gap`` times the usual
    distance at that rank, and by more than chance explains in data of this dimension.
    """
    n, k = indices.shape
    names = np.full(n, -1)
    full = np.flatnonzero(indices[:, -1] >= 0) if k >= 2 * _LEAST_SIZE else np.empty(0, int)
    if len(full) == 0:
        return names
    sample = distances[full[:: len(full) // 4096 + 1]].clip(1e-30)
    dimension = np.log(k / (k - 3)) / max(np.median(np.log(sample[:, -1] / sample[:, -4])), 1e-3)
    far = gap * np.median(sample[:, _LEAST_SIZE])
    nodes = full[distances[full, -1] > far]
    lengths = distances[nodes].clip(1e-30)
    for size in range(_LEAST_SIZE, k + 1):
        inner, outer = lengths[:, size - 2], lengths[:, size - 1]
        surprise = (size - 1) * dimension * (np.log(outer) - np.log(inner))
        jumping = nodes[(outer > far) & (surprise > np.log(n / _CHANCE))]
        members = np.sort(np.column_stack([jumping, indices[jumping, : size - 1]]), axis=1)
        groups, agreeing = np.unique(members, axis=0, return_counts=True)
        groups = groups[agreeing == size]
        names[groups] = groups[:, :1]
    return names
