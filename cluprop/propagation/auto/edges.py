"""The weights of the default graph, and the density at each node."""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import sparse

from cluprop.graph import Neighborhood
from cluprop.propagation.auto import constants
from cluprop.propagation.auto.borders import ONE_WAY, Edges
from cluprop.runtime import kernel
from cluprop.runtime.simd import prefetch

_TASK_ROWS = 8192
_NODE_STEP = 1 << 15  # for tasks that do little with each node
_DEVIATIONS_PER_SIGMA = 1.48  # a Gaussian's standard deviation, in median absolute deviations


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
    ratios = np.concatenate(workers.share_rows(measure, len(indices), _TASK_ROWS))
    least = _median(ratios, 1.0) ** constants.FLAT_POWER + ONE_WAY
    workers.share_rows(_weigh, len(indices), _TASK_ROWS, indices, back, closeness, least, weights, mutual)
    return weights, mutual


def measured_edges(neighborhood: Neighborhood, degrees: np.ndarray) -> Edges:
    """All that ``Borders`` adds up. ``degrees`` are those of the nodes in the lists' symmetric graph."""
    indices, workers, n = neighborhood.indices, neighborhood.workers, len(neighborhood.indices)
    (weights, mutual), counts = _entry_values(neighborhood), np.empty(n, int)

    def by_rows(function: Callable[[slice], np.ndarray]) -> np.ndarray:
        values = np.empty(n)
        workers.share_rows(
            lambda *span: np.copyto(values[slice(*span)], function(slice(*span))), n, _NODE_STEP
        )
        return values

    def rarity(rows: slice) -> np.ndarray:
        returned = neighborhood.reverse_ranks()[rows] >= 0
        weights[rows] /= np.float32(1) + returned  # a mutual edge is listed twice
        counts[rows] = _row_counts(indices[rows] >= 0)
        return 1 / (degrees[rows] - counts[rows] + _row_counts(returned) + 1.0)

    def summed(values: np.ndarray, rows: slice) -> np.ndarray:
        totals = np.empty(rows.stop - rows.start)
        _sum_listed(indices[rows], values, totals)
        return totals

    rarities = by_rows(rarity)
    spacing = by_rows(lambda r: neighborhood.lengths(r).sum(axis=1, dtype=float) / np.maximum(counts[r], 1))
    usual = _median(spacing[spacing > 0], 1.0)
    density = by_rows(lambda r: -np.log(np.clip(spacing[r] / usual, 1e-4, 1e4)))
    conductivity = by_rows(lambda r: np.exp(constants.DENSITY_POWER * density[r]))
    # The density is averaged twice over the lists, and given in units of its scatter among neighbours.
    around = by_rows(partial(summed, density))
    deviations = by_rows(lambda r: abs(density[r] - around[r] / np.maximum(counts[r], 1)))
    scatter = max(_DEVIATIONS_PER_SIGMA * _median(deviations, 0.0), constants.LEAST_SCATTER)
    once = by_rows(lambda r: (around[r] + density[r]) / (counts[r] + 1))
    smooth = by_rows(lambda r: (summed(once, r) + once[r]) / (counts[r] + 1) / scatter)
    return Edges(indices, weights, mutual, rarities, conductivity, smooth)


def _row_counts(mask: np.ndarray) -> np.ndarray:
    """The true values in each row. Unlike ``sum``, ``einsum`` is quick on short rows."""
    return np.einsum("ij->i", mask, dtype=np.int32)


def _median(values: np.ndarray, default: float) -> float:
    """As ``np.median``, but in place and with a single selection, which NumPy vectorises."""
    if len(values) == 0:
        return default
    half = len(values) // 2
    values.partition(half)
    return float(values[half] if len(values) % 2 else (values[:half].max() + values[half]) / 2)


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
def _sum_listed(indices: np.ndarray, values: np.ndarray, sums: np.ndarray) -> None:
    for i in range(len(indices)):
        total = 0.0
        for rank in range(indices.shape[1]):
            total += values[indices[i, rank]] if indices[i, rank] >= 0 else 0.0
        sums[i] = total
