"""Cutting rows into overlapping parts of about one size, so that most neighbours share a part."""

import math
from functools import partial

import numpy as np
from scipy import sparse

from cluprop.distributed.blocks import Blocks
from cluprop.distributed.sizes import block_rows
from cluprop.neighbors.features import FeatureMap
from cluprop.neighbors.metrics import Points, make_points
from cluprop.runtime import Workers, serial_blas, spans

_NEAREST = 3  # parts that a row is sent to
_LARGEST = 1.4  # of a part, in blocks
_SAMPLE_PER_CENTRE = 128
_STEPS = 6  # of k-means
_ROUNDS = 5  # of evening out, in each step
_SLAB_ROWS = 4096


def partition(blocks: Blocks, rows: np.ndarray, metric: str, rng: np.random.Generator) -> list[np.ndarray]:
    """Each part's places among ``rows``, ascending."""
    size = block_rows(blocks.shape)
    if len(rows) <= _LARGEST * size:
        return [np.arange(len(rows), dtype=np.int32)]
    count = math.ceil(_NEAREST * len(rows) / size)
    sample = blocks[rng.choice(rows, min(_SAMPLE_PER_CENTRE * count, len(rows)), replace=False)]
    nearest = np.empty((len(rows), _NEAREST), np.int32)

    def collect(block: int, found: np.ndarray) -> None:
        first = np.searchsorted(rows, blocks.spans[block][0])
        nearest[first : first + len(found)] = found

    blocks.over_blocks(
        partial(_route, _Centres(sample, count, metric)), blocks.by_block(rows), collect, "parts"
    )
    order = (np.argsort(nearest, None, "stable") // _NEAREST).astype(np.int32)
    parts: list[np.ndarray] = []
    for members in np.split(order, np.bincount(nearest.ravel()).cumsum()[:-1]):
        if len(members) > max(0.9 * len(rows), _LARGEST * size):
            # No centre tells these rows apart. Their other parts are cut elsewhere, which ties the slices.
            parts += map(np.sort, np.array_split(rng.permutation(members), math.ceil(len(members) / size)))
        elif len(members) > 1:
            parts += [members[part] for part in partition(blocks, rows[members], metric, rng)]
    return parts


class _Centres:
    """k-means in which each centre has a price, which is added to the squared distances to it.

    Without prices, the mean of many clusters is the second nearest centre to nearly every row.
    """

    def __init__(self, sample: np.ndarray, count: int, metric: str) -> None:
        self._metric, self._like = metric, make_points(sample[:16].copy(), None, metric, Workers(1))
        points = self.points(sample)
        self._map = FeatureMap(points)
        features = self._features(points, np.arange(points.n))
        self._centres, prices = features[:count].copy(), np.zeros(count, np.float32)
        with serial_blas():
            costs = self._costs(features)
            for _ in range(_STEPS):
                cells = (costs + prices).argmin(axis=1)
                members = sparse.csr_matrix(
                    (np.ones(points.n, np.float32), (cells, np.arange(points.n))), (count, points.n)
                )
                sizes = members.getnnz(axis=1)[:, None]
                np.divide(members @ features, sizes, out=self._centres, where=sizes > 0)
                costs = self._costs(features)
                for _ in range(_ROUNDS):
                    prices -= _excess(costs + prices) / 2
        self._prices = prices

    def points(self, rows: np.ndarray) -> Points:
        return make_points(rows, None, self._metric, Workers(1), like=self._like)

    def _features(self, points: Points, ids: np.ndarray) -> np.ndarray:
        """Each row at the root of its distance from the median, lest a long tail take all the centres."""
        features = self._map(points, ids)
        return features / (np.vecdot(features, features)[:, None] + np.float32(1e-30)) ** np.float32(0.25)

    def _costs(self, features: np.ndarray) -> np.ndarray:
        """The squared distances, less what is the same for every centre."""
        return np.vecdot(self._centres, self._centres) - features @ (2 * self._centres.T)

    def nearest(self, points: Points, ids: np.ndarray) -> np.ndarray:
        costs = self._costs(self._features(points, ids)) + self._prices
        return np.argpartition(costs, _NEAREST, axis=1)[:, :_NEAREST].astype(np.int32)


def _excess(costs: np.ndarray) -> np.ndarray:
    """For each centre, how far its price must fall for it to get a fair share, if no other price changes."""
    last_in, first_out = np.sort(costs, axis=1)[:, _NEAREST - 1 : _NEAREST + 1].T[:, :, None]
    margins = costs - np.where(costs <= last_in, first_out, last_in)
    share = _NEAREST * len(costs) // costs.shape[1]
    return np.partition(margins.T, share, axis=1)[:, share]


def _route(centres: _Centres, block: np.ndarray, places: np.ndarray) -> np.ndarray:
    points, ids = centres.points(block), places.astype(np.int64)
    with serial_blas():
        return np.concatenate(
            [centres.nearest(points, ids[slice(*span)]) for span in spans(len(ids), _SLAB_ROWS)]
        )
