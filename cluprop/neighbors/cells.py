"""Candidate neighbours for dense rows, from a tree of k-means cells.

The rows' *sketches*, their projections on a few principal axes, are cut into cells, and those again, down to
*leaves* of about 80 rows. A search goes down the tree, and follows the few nearest cells on each level.
"""

import math
from functools import partial

import numpy as np

from cluprop.neighbors.calibration import Calibration
from cluprop.neighbors.finder import Coverage, OwnSearch
from cluprop.neighbors.join import Leaves, join_leaves
from cluprop.neighbors.kmeans import split
from cluprop.neighbors.metrics import Points
from cluprop.neighbors.pools import Pools
from cluprop.neighbors.reach import plan_join
from cluprop.neighbors.sketch import Sketcher
from cluprop.neighbors.tiles import Cells, Tiles, make_cells, make_tiles, scan_cells
from cluprop.runtime import Workers
from cluprop.runtime.grouping import by_group
from cluprop.runtime.memory import require_memory

LEAF_SIZE = 80
_BRANCHING = 48
_TASK_ROWS = 2048
# A diffuse cell's centre is near many rows that its members are far from. So a cell ranks by the squared
# distance to its centre, plus this share of its variance.
_VARIANCE_SHARE = 0.5
# From this width on, many rows end up in a branch that does not hold their nearest leaf.
_WIDE = 48
_REASSIGNING_BEAM = 4


class CellTree:
    """A ``Finder`` whose probes are leaves. ``order`` lists the rows leaf by leaf."""

    def __init__(self, points: Points, k: int, rng: np.random.Generator, workers: Workers) -> None:
        self._points, self._k = points, k
        self._build(0, rng, workers)

    def _build(self, least_width: int, rng: np.random.Generator, workers: Workers) -> None:
        self._levels: list[Tiles] = []
        self._sketcher = Sketcher(self._points, rng, workers, least_width)
        n, row_bytes = (
            self._points.n,
            5.3 * self._sketcher.width + 8 * self._k + 190,
        )  # index, list, refinement
        require_memory(n * row_bytes, f"finding {self._k} neighbours for each of {n:,} rows")
        vectors = self._sketcher.of_all(self._points, workers)
        leaf_count = max(2.0, len(vectors) / LEAF_SIZE)
        depth = int(np.ceil(np.log(leaf_count) / np.log(_BRANCHING)))
        cells = [rng.permutation(len(vectors))]
        children = []
        for height in reversed(range(depth)):
            size = LEAF_SIZE * leaf_count ** (height / depth)
            within = workers if len(cells) == 1 else Workers(1)
            families = workers.map(partial(split, vectors, size=size, workers=within), cells)
            children.append(np.array([len(family) for family in families]))
            cells = [cell for family in families for cell in family]
        leaves = make_cells(vectors, np.concatenate(cells), np.array([len(cell) for cell in cells]), workers)
        if self._sketcher.width >= _WIDE:
            leaves, children[-1] = _reassigned(vectors, leaves, children, workers)
        self._levels = [*_branches(leaves, children, workers), make_tiles(vectors, leaves, None, workers)]
        self.order, starts = leaves.members, np.append(0, np.cumsum(leaves.sizes))
        self._leaves = Leaves(self.order, starts, _VARIANCE_SHARE * leaves.variances)
        self.nbytes = vectors.nbytes + self._levels[-1].codes.nbytes
        self.most_probes, self.probe_cost = 2 * len(cells), LEAF_SIZE * vectors.shape[1]

    def sharpen(self, rng: np.random.Generator, workers: Workers) -> bool:
        width, widest = self._sketcher.width, self._sketcher.widest
        if width > 0.7 * widest or not self._points.facts.bound:
            return False
        self._build(2 * width, rng, workers)
        return True

    def search(self, queries: Points, ids: np.ndarray, probes: int, length: int) -> np.ndarray:
        *branches, tiles = self._levels
        sketches = tiles.vectors[ids] if queries is self._points else self._sketcher(queries, ids)
        return _nearest(tiles, sketches, _probed_leaves(branches, sketches, 2 + probes // 2, probes), length)

    def own_search(self, calibration: Calibration, recall: float, workers: Workers) -> OwnSearch:
        (*branches, tiles), leaves = self._levels, self._leaves
        leaf_of = np.empty(len(self.order), np.int32)
        leaf_of[self.order] = np.repeat(np.arange(len(tiles.centres), dtype=np.int32), np.diff(leaves.starts))
        count, reach, found = plan_join(tiles, leaves, leaf_of, calibration, recall, workers)
        length = calibration.length(min(recall, (recall + found) / 2)) + 1  # these estimates are rougher

        def near_leaves(start: int, stop: int) -> np.ndarray:
            near = _probed_leaves(branches, tiles.centres[start:stop], 2 + count // 6, count)
            own = np.arange(start, stop, dtype=np.int32)[:, None]
            others = np.take_along_axis(near, np.argsort(near == own, axis=1, kind="stable"), axis=1)
            return np.hstack([own, np.where(others == own, -1, others)[:, :-1]])

        near = np.concatenate(workers.share_rows(near_leaves, len(tiles.centres), 256))

        def search(start: int, stop: int) -> tuple[np.ndarray, Coverage]:
            candidates, probed = join_leaves(tiles, leaves, near, (start, stop), reach, length)
            return candidates, Coverage(leaf_of[self.order[start:stop]].astype(np.uint8), probed)

        return search

    def arrange(self, queries: Points, workers: Workers) -> np.ndarray:
        def leaves(start: int, stop: int) -> np.ndarray:
            return _probed_leaves(self._levels[:-1], self._sketcher(queries, np.arange(start, stop)), 1, 1)[
                :, 0
            ]

        return np.argsort(np.concatenate(workers.over_rows(leaves, queries.n, _TASK_ROWS)), kind="stable")


def _branches(cells: Cells, children: list[np.ndarray], workers: Workers) -> list[Tiles]:
    """The levels above ``cells``, from the root down. ``children`` has each level's family sizes."""
    levels: list[Tiles] = []
    for counts in reversed(children):
        parents = make_cells(cells.centres, np.arange(len(cells.sizes)), counts, workers)
        levels.insert(0, make_tiles(cells.centres, parents, _VARIANCE_SHARE * cells.variances, workers))
        parents.variances[:] += np.add.reduceat(cells.variances, np.cumsum(counts) - counts) / counts
        cells = parents
    return levels


def _reassigned(
    vectors: np.ndarray, leaves: Cells, children: list[np.ndarray], workers: Workers
) -> tuple[Cells, np.ndarray]:
    """One step of k-means across the branches: the new leaves, and how many of them each parent has."""
    branches, counts = _branches(leaves, children, workers), children[-1]

    def nearest(start: int, stop: int) -> np.ndarray:
        return _probed_leaves(
            branches, vectors.take(leaves.members[start:stop], axis=0), _REASSIGNING_BEAM, 1
        )[:, 0]

    new = np.concatenate(workers.share_rows(nearest, len(vectors), _TASK_ROWS, progress="cells"))
    # Repeated rows would all gather in one leaf, and a parent must keep a child.
    staying = np.bincount(new)[new] > 4 * LEAF_SIZE
    staying[(np.cumsum(leaves.sizes) - 1)[np.cumsum(counts) - 1]] = True
    new[staying] = np.repeat(np.arange(len(leaves.sizes), dtype=np.int32), leaves.sizes)[staying]
    order, starts = by_group(new, int(new.max()) + 1)
    sizes, members = np.diff(starts), leaves.members.take(order)
    counts = np.add.reduceat(sizes > 0, np.cumsum(counts) - counts)
    return make_cells(vectors, members, sizes[sizes > 0], workers), counts


def _probed_leaves(branches: list[Tiles], sketches: np.ndarray, beam: int, probes: int) -> np.ndarray:
    """The nearest leaves within the ``beam`` nearest parents. Higher up, cells are larger and fewer do."""
    found = np.zeros((len(sketches), 1), np.int32)
    for depth, tiles in enumerate(branches[:-1]):
        height = len(branches) - 2 - depth
        found = _nearest(tiles, sketches, found, 2 + math.ceil((beam - 2) / 3**height))
    return _nearest(branches[-1], sketches, found, probes)


def _nearest(tiles: Tiles, sketches: np.ndarray, cells: np.ndarray, count: int) -> np.ndarray:
    """For each sketch, the ``count`` nearest members of its ``cells``."""
    pools = Pools.empty(len(sketches), count)
    # The nearest cells go first: they set a limit that most other points then miss.
    for some in (cells[:, :1], cells[:, 1:4], cells[:, 4:]):
        if some.size:
            pools.tighten()
            scan_cells(sketches, some, tiles, pools)
    return pools.nearest()
