"""A tree of k-means cells, searched with a beam from the root."""

from functools import partial

import numpy as np

from cluprop.neighbors.kmeans import split
from cluprop.neighbors.shortlist import key_indices, new_shortlists
from cluprop.neighbors.tiles import Tiles, make_tiles, scan_cells
from cluprop.runtime import Workers, kernel

LEAF_SIZE = 64
_BRANCHING = 48


class CellTree:
    """``order`` lists the rows leaf by leaf, so rows that are near in it are near in space."""

    def __init__(self, vectors: np.ndarray, rng: np.random.Generator, workers: Workers) -> None:
        leaves = max(2.0, len(vectors) / LEAF_SIZE)
        depth = int(np.ceil(np.log(leaves) / np.log(_BRANCHING)))
        cells = [rng.permutation(len(vectors))]
        children = []
        for height in reversed(range(depth)):
            families = workers.map(
                partial(split, vectors, size=LEAF_SIZE * leaves ** (height / depth)), cells
            )
            children.append(np.array([len(family) for family in families]))
            cells = [cell for family in families for cell in family]
        self.order = np.concatenate(cells)
        self.leaves = len(cells)

        sizes = np.array([len(cell) for cell in cells])
        self._levels: list[Tiles] = [make_tiles(vectors, self.order, sizes, workers)]
        sums = np.zeros((len(sizes), vectors.shape[1]))
        workers.over_rows(_sum_tiles, len(sizes), 256, self._levels[0], sums)
        for counts in reversed(children):
            centres = (sums / sizes[:, None]).astype(np.float32)
            self._levels.insert(0, make_tiles(centres, np.arange(len(sizes)), counts, workers))
            starts = np.cumsum(counts) - counts
            sums, sizes = np.add.reduceat(sums, starts), np.add.reduceat(sizes, starts)

    def search(self, queries: np.ndarray, probes: int, length: int) -> np.ndarray:
        """For each query, the ``length`` nearest rows in its ``probes`` nearest leaves, nearest first."""
        beam = 2 + probes // 2
        found = np.zeros((len(queries), 1), np.int32)
        keep = [beam] * (len(self._levels) - 2) + [probes, length]
        for tiles, count in zip(self._levels, keep, strict=True):
            keys = new_shortlists(len(queries), count)
            # The nearest cells go first: they set a limit that most other points then miss.
            for cells in (found[:, :1], found[:, 1:4], found[:, 4:]):
                if cells.size:
                    scan_cells(queries, np.ascontiguousarray(cells), tiles, count, keys)
            found = key_indices(keys[:, :count])
        return found


@kernel(_nrt=False)
def _sum_tiles(start: int, stop: int, tiles: Tiles, sums: np.ndarray) -> None:
    for cell in range(start, stop):
        for tile in range(tiles.first[cell], tiles.first[cell + 1]):
            for slot in range(tiles.ids.shape[1]):
                for t in range(sums.shape[1] if tiles.ids[tile, slot] >= 0 else 0):
                    sums[cell, t] += tiles.values[tile, t, slot]
