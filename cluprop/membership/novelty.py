"""How far a row lies from the fitted rows, in units of their spacing.

A row of a new topic can have many fitted rows at a fair distance, and so a fair density, but no close one.
"""

import numpy as np

from cluprop.membership.model import Model
from cluprop.neighbors.metric_table import metric_facts
from cluprop.neighbors.shortlist import Lists
from cluprop.propagation.auto.near_copies import copy_tolerance
from cluprop.runtime import Workers

FARTHEST = float(np.finfo(np.float32).max)  # the novelty of a row that has no neighbour
FALSE_ALARMS = 0.05  # the share of the fitted rows that may pass the limit of novelty

_SAMPLE = 2000  # fitted rows on which that limit is measured
_GAUSSIAN_TAIL = 1.5  # in d dimensions, a Gaussian's rows have a novelty of up to about 1 + this / sqrt(d)


def are_copies(lists: Lists, tolerance: float) -> np.ndarray:
    """Whether each row equals its nearest node, but for rounding.

    It does if their distance is at most ``tolerance`` times that to the second nearest.
    """
    indices, distances = lists
    following = np.where(indices[:, 1] >= 0, distances[:, 1], 0) if indices.shape[1] > 1 else 0
    return (distances[:, :1] <= tolerance * np.reshape(following, (-1, 1))).any(axis=1)


def novelty(model: Model, lists: Lists) -> np.ndarray:
    """Each row's distance to its nearest node, over the distance that is to be expected there.

    That is the geometric mean of two radii: the mean one of the row's neighbours, and the usual one in the
    nearest's cluster. A fitted row would find itself, so it is measured from the next node, unless it was
    fitted several times.
    """
    indices, distances = lists
    if indices.shape[1] == 0:
        return np.full(len(indices), FARTHEST)
    metric, (radii, usual) = model.fit.parameters.metric, model.spacing
    nearest, listed = indices[:, 0], indices >= 0
    itself = are_copies(lists, copy_tolerance(metric)) & (model.fit.nodes.counts[nearest] <= 1)
    gaps = np.where(itself, distances[:, :2][:, -1], distances[:, 0])
    around = np.where(listed, radii[indices], radii[nearest, None]).mean(axis=1)
    ratios = gaps / np.sqrt(around * usual[nearest])
    return np.minimum(np.sqrt(ratios) if metric_facts(metric).squared else ratios, FARTHEST)


def novelty_limit(model: Model, workers: Workers) -> float:
    """The novelty above which a row is far: few fitted rows pass it, and next to none of a Gaussian's."""
    if model.novelty_limit is None:
        points, rows = model.fit.points, model.fit.nodes.rows
        sample = points[rows[:: len(rows) // _SAMPLE + 1]]
        usual = np.quantile(novelty(model, model.nearest(sample, Workers(workers.threads))), 1 - FALSE_ALARMS)
        model.novelty_limit = max(float(usual), 1 + _GAUSSIAN_TAIL / points.shape[1] ** 0.5)
    return model.novelty_limit
