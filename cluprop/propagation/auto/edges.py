"""The weights of the default graph, and the density at each node."""

import numpy as np
from scipy import sparse

from cluprop.graph import Neighborhood
from cluprop.propagation.auto import constants
from cluprop.propagation.auto.borders import ONE_WAY, Edges
from cluprop.runtime import kernel
from cluprop.runtime.simd import prefetch

_TASK_ROWS = 8192


def weighted_edges(neighborhood: Neighborhood) -> tuple[Edges, sparse.csr_matrix]:
    """An entry's closeness falls from 1 at the nearest neighbour to 0 at the last; both ends add theirs."""
    indices, back, lengths = neighborhood.indices, neighborhood.reverse_ranks(), neighborhood.lengths()
    n, workers = len(indices), neighborhood.workers
    first, last = lengths[:, 0].copy(), lengths.max(axis=1)
    counts = np.count_nonzero(indices >= 0, axis=1)
    spacing = lengths.sum(axis=1, dtype=np.float64) / np.maximum(counts, 1)

    # In many dimensions the order of a list is mostly chance, so its far end must count too.
    flatness = float(np.median(first[last > 0] / last[last > 0])) if last.any() else 1.0
    least = flatness**constants.FLAT_POWER + ONE_WAY
    end = np.float32(1.0001) * last[:, None] + np.float32(1e-30)  # so that equal distances are all close
    closeness = np.divide(np.subtract(end, lengths, out=lengths), end - first[:, None], out=lengths)
    weights, mutual = np.empty_like(closeness), np.empty_like(closeness)
    workers.over_rows(_weigh, n, _TASK_ROWS, indices, back, closeness, least, weights, mutual)
    del lengths, closeness

    usual = np.median(spacing[spacing > 0]) if spacing.any() else 1.0
    density = -np.log(np.clip(spacing / usual, 1e-4, 1e4))
    conductivity = np.exp(constants.DENSITY_POWER * density)
    rarity = 1 / (np.bincount(indices.ravel() + 1, minlength=n + 1)[1:] + 1.0)

    def sums(values: np.ndarray) -> np.ndarray:
        totals = np.empty(n)
        workers.over_rows(_sum_listed, n, _TASK_ROWS, indices, values, totals)
        return totals

    # The density is averaged twice over the lists, and given in units of its scatter among neighbours.
    around = sums(density)
    scatter = max(1.48 * np.median(abs(density - around / np.maximum(counts, 1))), 0.02)
    once = (around + density) / (counts + 1)
    smooth = (sums(once) + once) / (counts + 1) / scatter
    graph = neighborhood.graph_of(weights)
    np.divide(weights, 2, out=weights, where=back >= 0)  # a mutual edge is listed twice
    return Edges(indices, weights, mutual, rarity, conductivity, smooth), graph


@kernel(_nrt=False)
def _weigh(
    start: int,
    stop: int,
    indices: np.ndarray,
    back: np.ndarray,
    closeness: np.ndarray,
    least: float,
    weights: np.ndarray,
    mutual: np.ndarray,
) -> None:
    k = indices.shape[1]
    for i in range(start, stop):
        for rank in range(k):
            if i + 1 < stop:
                prefetch(closeness, np.int64(indices[i + 1, rank]) * k + back[i + 1, rank])
            own, returned, other = np.float64(closeness[i, rank]), 0.0, 0.0
            if back[i, rank] >= 0:
                returned = np.float64(closeness[indices[i, rank], back[i, rank]])
                other = returned + least
            weights[i, rank] = own + least + other + np.sqrt((own + least) * other)
            mutual[i, rank] = own if own < returned else returned


@kernel(_nrt=False)
def _sum_listed(start: int, stop: int, indices: np.ndarray, values: np.ndarray, sums: np.ndarray) -> None:
    for i in range(start, stop):
        total = 0.0
        for rank in range(indices.shape[1]):
            total += values[indices[i, rank]] if indices[i, rank] >= 0 else 0.0
        sums[i] = total
