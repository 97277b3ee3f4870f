"""The weights of the default graph, and the density at each node."""

import numpy as np
from scipy import sparse

from cluprop.graph import Neighborhood
from cluprop.propagation.auto import constants
from cluprop.propagation.auto.borders import ONE_WAY, Edges
from cluprop.runtime import kernel
from cluprop.runtime.simd import prefetch

_TASK_ROWS = 8192


def weighted_graph(neighborhood: Neighborhood) -> sparse.csr_matrix:
    return neighborhood.graph_of(_entry_values(neighborhood)[0])


def _entry_values(neighborhood: Neighborhood) -> tuple[np.ndarray, np.ndarray]:
    """Each entry's weight and mutual closeness. They are quick to make again, and large to keep.

    An entry's closeness falls from 1 at the nearest neighbour to 0 at the last; both ends add theirs.
    """
    indices, back, workers = neighborhood.indices, neighborhood.reverse_ranks(), neighborhood.workers
    closeness, weights, mutual = (np.empty(indices.shape, np.float32) for _ in range(3))

    def measure(start: int, stop: int) -> np.ndarray:
        lengths = neighborhood.lengths(slice(start, stop))
        first, last = lengths[:, :1], np.ascontiguousarray(lengths.T).max(axis=0)[:, None]
        end = np.float32(1.0001) * last + np.float32(1e-30)  # so that equal distances are all close
        np.divide(end - lengths, end - first, out=closeness[start:stop])
        return first[last > 0] / last[last > 0]

    # In many dimensions the order of a list is mostly chance, so its far end must count too.
    ratios = np.concatenate(workers.over_rows(measure, len(indices), _TASK_ROWS))
    least = (float(np.median(ratios)) if len(ratios) else 1.0) ** constants.FLAT_POWER + ONE_WAY
    workers.over_rows(_weigh, len(indices), _TASK_ROWS, indices, back, closeness, least, weights, mutual)
    return weights, mutual


def measured_edges(neighborhood: Neighborhood) -> Edges:
    indices, workers, n = neighborhood.indices, neighborhood.workers, len(neighborhood.indices)
    (weights, mutual), counts, spacing = _entry_values(neighborhood), np.empty(n, int), np.empty(n)

    def measure(start: int, stop: int) -> None:
        rows = slice(start, stop)
        counts[rows] = np.count_nonzero(indices[rows] >= 0, axis=1)
        spacing[rows] = neighborhood.lengths(rows).sum(axis=1, dtype=float) / np.maximum(counts[rows], 1)
        weights[rows] /= np.float32(1) + (neighborhood.reverse_ranks()[rows] >= 0)  # listed twice if mutual

    workers.over_rows(measure, n, _TASK_ROWS)
    usual = np.median(spacing[spacing > 0]) if spacing.any() else 1.0
    density = -np.log(np.clip(spacing / usual, 1e-4, 1e4))
    conductivity = np.exp(constants.DENSITY_POWER * density)
    listings = np.ones(n + 1)  # the last place takes the entries of -1
    np.add.at(listings, indices.ravel(), 1.0)  # bincount would copy the lists to 64 bits
    rarity = 1 / listings[:-1]

    def sums(values: np.ndarray) -> np.ndarray:
        totals = np.empty(n)
        workers.over_rows(_sum_listed, n, _TASK_ROWS, indices, values, totals)
        return totals

    # The density is averaged twice over the lists, and given in units of its scatter among neighbours.
    around = sums(density)
    scatter = max(1.48 * np.median(abs(density - around / np.maximum(counts, 1))), 0.02)
    once = (around + density) / (counts + 1)
    smooth = (sums(once) + once) / (counts + 1) / scatter
    return Edges(indices, weights, mutual, rarity, conductivity, smooth)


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
