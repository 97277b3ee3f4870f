"""Choosing how many leaves the rows probe in join.py, on a sample whose neighbours are known.

There are two settings. Each leaf has a list of its *near* leaves, and its rows probe only among those. The
*reach* is one threshold for all rows, which decides how many of them each row probes: see ``_reaches``.
A leaf's *rank* for a row is the squared distance to its centre, plus the leaf's penalty.
"""

import numpy as np

from cluprop.neighbors.calibration import Calibration
from cluprop.neighbors.join import MOST_NEAR, Leaves
from cluprop.neighbors.tiles import Tiles
from cluprop.runtime import Workers

_NEAR_PER_PROBE = 24  # the most leaves for each affordable probe
_LEAST_NEAR = 16
_TASK_ROWS = 16
_BEYOND = 0.25  # of the neighbours that the probes miss, the share that may lie beyond the near leaves
# Once most neighbours are found, refining the hardest rows pays better than a probe that gains less recall.
_MOSTLY = 0.9
_GAIN_PER_COLUMN = 6.4e-6
_PROBE_OVERHEAD = 64  # in columns


def plan_join(
    tiles: Tiles,
    leaves: Leaves,
    leaf_of: np.ndarray,
    calibration: Calibration,
    recall: float,
    workers: Workers,
) -> tuple[int, float, float]:
    """The number of near leaves and the reach with which the sample's probes do their part for ``recall``.

    Also returns the share of its neighbours that they cover, which is less where they are not affordable.
    """
    ids, budget, centres = calibration.sample.ids, calibration.affordable, tiles.centres.astype(float)
    rows, most = np.arange(len(ids))[:, None], min(len(centres), _NEAR_PER_PROBE * budget, MOST_NEAR)
    squares = np.vecdot(centres, centres) + leaves.penalties

    def measure(start: int, stop: int) -> tuple[np.ndarray, np.ndarray]:
        """The ranks of each row's near leaves, and the places among those of its true neighbours' leaves."""
        own, sketches, some = (
            leaf_of[ids[start:stop]],
            tiles.vectors[ids[start:stop]].astype(float),
            rows[: stop - start],
        )
        apart = squares - 2 * centres[own] @ centres.T
        apart[some[:, 0], own] = -np.inf
        near = np.argpartition(apart, most - 1, axis=1)[:, :most]
        near = near[some, apart[some, near].argsort(axis=1)]
        ranks = (squares - 2 * sketches @ centres.T)[some, near] + np.vecdot(sketches, sketches)[:, None]
        places = np.full(apart.shape, most, np.int32)
        places[some, near] = np.arange(most)
        return np.maximum(ranks, 1e-30), places[some, leaf_of[calibration.truth[start:stop]]]

    ranks, places = map(np.concatenate, zip(*workers.over_rows(measure, len(ids), _TASK_ROWS), strict=True))
    price = _GAIN_PER_COLUMN * (centres.shape[1] + _PROBE_OVERHEAD) * calibration.is_usual

    def plan(expected: float) -> tuple[int, float, float]:
        count = np.quantile(places, 1 - (1 - expected) * _BEYOND) + 1
        count = int(np.clip(count, min(_LEAST_NEAR, most), most))
        return count, *_least_reach(ranks[:, :count], places, recall, budget, price)

    # Far leaves are the dearest, as few rows visit each. Probes that fall short of the aim need fewer.
    first = plan(recall)
    return plan(first[2]) if first[2] < recall else first


def _least_reach(
    ranks: np.ndarray, places: np.ndarray, recall: float, budget: int, price: float
) -> tuple[float, float]:
    """The reach that covers ``recall`` of the neighbours, or as many as pay, and the share that it covers.

    A row may make ``budget`` probes on average, and each must gain ``price`` in recall.
    """
    rows, count = np.arange(len(ranks))[:, None], ranks.shape[1]
    reaches = _reaches(ranks)
    needed = np.where(places < count, reaches[rows, np.minimum(places, count - 1)], np.inf)
    # Each true neighbour's reach is a choice, which covers so many of them at so many probes a row.
    needed, reaches = np.sort(needed, None), np.sort(reaches, None)
    covered = np.arange(1, len(needed) + 1) / len(needed)
    probes = np.searchsorted(reaches, needed, "right") / len(ranks)
    enough = np.searchsorted(covered, recall)  # reverse neighbours make up for what the shortlist loses
    affordable = np.searchsorted(probes, budget, "right") - 1
    profits = np.where(covered >= _MOSTLY, covered - price * probes, -np.inf)
    reach = needed[max(min(enough, affordable, profits.argmax(), np.isfinite(needed).sum() - 1), 0)]
    return min(float(reach), 1e30), float(np.mean(needed <= reach))


def _reaches(ranks: np.ndarray) -> np.ndarray:
    """The least reach at which a row probes each leaf, given their ranks with its own leaf's first.

    It is the leaf's place among the others, times the eighth power of its rank over a near leaf's. So a row
    whose leaves are all about as far probes many, and a row with a clear choice probes few.
    """
    reaches, order = np.zeros(ranks.shape), 1 + ranks[:, 1:].argsort(axis=1)
    others = np.take_along_axis(ranks, order, 1)
    ratios = np.minimum(2 * others / (ranks[:, :1] + others[:, :1]), 100)
    np.put_along_axis(reaches, order, np.square(np.square(ratios * ratios)) * np.arange(1, ranks.shape[1]), 1)
    np.put_along_axis(reaches, order[:, :1], 0, 1)
    return reaches
