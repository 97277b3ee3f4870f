"""Leading every point uphill to a density peak."""

import numpy as np

from baselines.common.space import TILE, Space
from cluprop.stages import runtime


def density_ranks(density: np.ndarray) -> np.ndarray:
    """0 for the densest point; ties go to the lower index."""
    ranks = np.empty(len(density), np.int64)
    ranks[np.argsort(-density, kind="stable")] = np.arange(len(density))
    return ranks


def first_listed(indices: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """The first entry of each row of ``indices`` where ``wanted`` holds, or -1."""
    return np.where(wanted.any(axis=1), indices[np.arange(len(indices)), wanted.argmax(axis=1)], -1)


def nearest_denser(space: Space, ranks: np.ndarray, queries: np.ndarray) -> np.ndarray:
    """For each of the rows ``queries``, the nearest row of lower rank; the densest row gets itself."""
    by_density, order = np.argsort(ranks), np.argsort(ranks[queries])
    parents = queries.copy()

    def search(start: int, stop: int) -> None:
        slots = order[start:stop]
        own_ranks, A = ranks[queries[slots]], space.rows(queries[slots])
        best = np.full(len(slots), np.inf, np.float32)
        for first, last in runtime.spans(own_ranks[-1], 4 * TILE):
            tile = space.between(A, space.rows(by_density[first:last]))
            tile[np.arange(first, last) >= own_ranks[:, None]] = np.inf
            nearest = tile.min(axis=1)
            closer = nearest < best
            best[closer] = nearest[closer]
            parents[slots[closer]] = by_density[first + tile.argmin(axis=1)[closer]]

    space.over_rows(search, len(queries), step=TILE // 4)
    return parents


def follow(parents: np.ndarray, peaks: np.ndarray) -> np.ndarray:
    """For each point, which of ``peaks`` (by its place there) its chain of parents meets first."""
    ends = parents.copy()
    ends[peaks] = peaks
    while not np.array_equal(further := ends[ends], ends):
        ends = further
    numbers = np.full(len(parents), -1)
    numbers[peaks] = np.arange(len(peaks))
    return numbers[ends]
