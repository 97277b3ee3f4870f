"""Telling the caller when the fast search has missed many neighbours."""

import warnings

import numpy as np

from cluprop.neighbors.calibration import RecallSample
from cluprop.neighbors.exact import exact_scores
from cluprop.neighbors.metrics import Points
from cluprop.neighbors.sparse_rows import SparsePoints, exact_sparse_lists
from cluprop.runtime import Workers

_POOR = 0.8
_SHORTFALL = 0.05  # from a recall that was asked for, that sampling errors do not explain
_CHECKED_ROWS = 64


def check_recall(
    points: Points | SparsePoints,
    scores: np.ndarray,
    sample: RecallSample,
    asked: float | None,
    workers: Workers,
) -> None:
    """The search's own estimate is too high where it is low, so the exact search has the last word."""
    least, k = _POOR if asked is None else asked - _SHORTFALL, scores.shape[1]
    if sample.recall(scores[sample.ids]) >= least + (1 - least) / 3:
        return
    ids = sample.ids[:_CHECKED_ROWS]
    if isinstance(points, SparsePoints):
        true = exact_sparse_lists(points, points.postings(), points.take(ids), k + 1, workers)
    else:
        true = exact_scores(points, points.take(ids), k + 1, workers)
    if (found := RecallSample(ids, true[1][:, -1]).recall(scores[ids])) < least:
        warnings.warn(
            f"the fast search has a recall of about {found:.2f}: it misses {1 - found:.0%} of the nearest "
            "neighbours, and lists farther rows instead. For all of them choose the exact search "
            "(knn='exact' or method='exact'), or raise `recall` in nearest_neighbors",
            stacklevel=5,
        )
