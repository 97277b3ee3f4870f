"""Sums over the edges inside each group of nodes, and over those between each two groups.

An *entry* is one place of a neighbour list: node i lists node j. The entries between two groups are their
*border*. The default rule compares these sums to decide whether two groups are one cluster.
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from cluprop.propagation.linkage import ClusterEdges
from cluprop.propagation.network import group_cuts
from cluprop.runtime import Workers, kernel, subroutine
from cluprop.runtime.grouping import by_group
from cluprop.runtime.simd import prefetch

# The rows of a table of measures. The first five are sums over entries:
#   WEIGHT   the edge's weight in the graph
#   ENTRIES  1
#   SHARED   the rarity of the nodes that both ends list
#   MUTUAL   the mutual closeness, from 0 to 1
#   FLOW     that closeness times the lower conductivity of the two ends
# DENSITY is a maximum: of the lower density of the two ends, so it is the height of the border's saddle.
WEIGHT, ENTRIES, SHARED, MUTUAL, FLOW, DENSITY = range(6)

ONE_WAY = 0.003  # the mutual closeness of a one-way edge, which keeps every ratio finite
_USUAL_TASKS = 32
_TASK_NODES = 8192
_MARKS = 4096


class Edges(NamedTuple):
    """The lists, with a value for each entry or node."""

    indices: np.ndarray
    weights: np.ndarray  # of each entry
    mutual: np.ndarray  # each entry's closeness as the less close of its two ends sees it
    rarity: np.ndarray  # of each node: 1 / the number of lists that hold it
    conductivity: np.ndarray  # of each node: how much flows over its edges, at most
    density: np.ndarray  # of each node


@dataclass(frozen=True)
class Borders:
    """Tables of measures: a column for each group, and one for each pair of adjacent groups."""

    inner: np.ndarray
    between: ClusterEdges

    @classmethod
    def measure(cls, edges: Edges, groups: np.ndarray, workers: Workers) -> "Borders":
        n, count = len(groups), int(groups.max()) + 1
        order, starts = by_group(groups, count)

        def tally(span: tuple[int, int]) -> tuple[np.ndarray, np.ndarray]:
            entries = (starts[span[1]] - starts[span[0]]) * edges.indices.shape[1]
            room = min(entries, (span[1] - span[0]) * count)
            pairs, table = np.empty((room, 2), np.int64), np.empty((room, DENSITY + 1))
            scratch = np.full(count, -1), np.zeros(len(groups) + 1, np.float32), np.zeros(_MARKS, np.uint8)
            used = _tally(*span, edges, groups, order, starts, *scratch, pairs, table)
            return pairs[:used].copy(), table[:used].copy()

        # Each task clears a value for every node, so there are no more than the threads and Ctrl-C need.
        cuts = group_cuts(starts, n // workers.task_size(n, max(n // _USUAL_TASKS, _TASK_NODES)) + 1)
        found = workers.map(tally, list(pairwise(cuts)), "borders")
        pairs, table = map(np.concatenate, zip(*found, strict=True))
        nothing = np.tile([[1e-12]] * DENSITY + [[-1e12]], count)
        return cls(nothing, ClusterEdges(pairs[:, 0], pairs[:, 1], table.T)).renamed(np.arange(count))

    def renamed(self, names: np.ndarray) -> "Borders":
        """The tables once the groups that share a name have merged. Names are below the number of groups."""
        count, (low, high) = len(names), (names[self.between.low], names[self.between.high])
        apart, places = np.flatnonzero(low != high), low.astype(np.intp)
        keys = (np.minimum(low, high) * count + np.maximum(low, high))[apart]
        # Asked for first places too, NumPy merges sorted runs, and most keys are still in order.
        pairs, _, places[apart] = np.unique(keys, return_index=True, return_inverse=True)
        places[apart] += count  # the borders' columns follow those of the groups
        columns = np.hstack([self.inner, self.between.weights])
        table = _combined(columns, np.append(names, places), count + len(pairs))
        return Borders(
            table[:, :count].copy(), ClusterEdges(*np.divmod(pairs, count), table[:, count:].copy())
        )

    def cut_off(self, groups: np.ndarray) -> "Borders":
        """Without the borders of the groups in this mask."""
        return Borders(
            self.inner, self.between.select(~groups[self.between.low] & ~groups[self.between.high])
        )

    def crossing(self, measure: int) -> np.ndarray:
        """For each group, a measure summed over all its borders."""
        edges, count = self.between, self.inner.shape[1]
        return sum(np.bincount(ends, edges.weights[measure], count) for ends in (edges.low, edges.high))  # type: ignore[return-value]


def _combined(table: np.ndarray, places: np.ndarray, count: int) -> np.ndarray:
    highest = np.full(count, -1e12)
    np.maximum.at(highest, places, table[DENSITY])
    return np.array([*(np.bincount(places, row, count) for row in table[:DENSITY]), highest])


@subroutine
def _fetch(edges: Edges, groups: np.ndarray, listed: np.ndarray, entry: int, node: int) -> None:
    """Start loading all that is read of an entry, and of a listed node."""
    k = edges.indices.shape[1]
    prefetch(edges.indices, entry)
    prefetch(edges.weights, entry)
    prefetch(edges.mutual, entry)
    prefetch(edges.indices, np.int64(node) * k)
    prefetch(edges.indices, np.int64(node) * k + k - 1)
    prefetch(edges.rarity, node)
    prefetch(edges.conductivity, node)
    prefetch(edges.density, node)
    prefetch(groups, node)
    prefetch(listed, node + 1)


@kernel(_nrt=False)
def _tally(
    start: int,
    stop: int,
    edges: Edges,
    groups: np.ndarray,
    order: np.ndarray,
    starts: np.ndarray,
    slots: np.ndarray,
    listed: np.ndarray,
    marks: np.ndarray,
    pairs: np.ndarray,
    table: np.ndarray,
) -> int:
    """A row of ``table`` for each group from ``start`` to ``stop`` and each group that it lists.

    ``listed`` holds the rarity of what the current node lists, one place on, so that an entry of -1 reads 0.
    It is far too large for the cache, so it is read only at places whose low bits are in ``marks``.
    """
    indices, used = edges.indices, 0
    for group in range(start, stop):
        first = used
        for place in range(starts[group], starts[group + 1]):
            i = order[place]
            coming, later = order[min(place + 1, len(order) - 1)], order[min(place + 2, len(order) - 1)]
            for rank in range(indices.shape[1]):
                if indices[i, rank] >= 0:
                    listed[indices[i, rank] + 1] = edges.rarity[indices[i, rank]]
                    marks[indices[i, rank] + 1 & _MARKS - 1] = 1
                _fetch(edges, groups, listed, later * indices.shape[1] + rank, indices[coming, rank])
            for rank in range(indices.shape[1]):
                j = indices[i, rank]
                if j < 0:
                    continue
                if slots[groups[j]] < first:
                    slots[groups[j]], pairs[used, 0], pairs[used, 1] = used, group, groups[j]
                    for measure in range(DENSITY + 1):
                        table[used, measure] = -1e12 if measure == DENSITY else 0.0
                    used += 1
                slot, shared = slots[groups[j]], np.float32(0)
                for onward in range(indices.shape[1]):
                    at = np.uint32(indices[j, onward] + 1)
                    shared += listed[at * marks[at & np.uint32(_MARKS - 1)]]
                mutual = edges.mutual[i, rank] + ONE_WAY
                table[slot, WEIGHT] += edges.weights[i, rank]
                table[slot, ENTRIES] += 1
                table[slot, SHARED] += shared
                table[slot, MUTUAL] += mutual
                table[slot, FLOW] += mutual * min(edges.conductivity[i], edges.conductivity[j])
                table[slot, DENSITY] = max(table[slot, DENSITY], min(edges.density[i], edges.density[j]))
            for rank in range(indices.shape[1]):
                listed[indices[i, rank] + 1] = marks[indices[i, rank] + 1 & _MARKS - 1] = 0
    return used
