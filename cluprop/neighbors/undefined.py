"""Finding the rows that have no distance to any other."""

import numpy as np
from scipy import sparse

from cluprop.neighbors.metric_table import metric_facts
from cluprop.neighbors.recoding import Matrix
from cluprop.runtime import Workers, kernel, read_only
from cluprop.runtime.simd import prefetch


def undefined_rows(X: Matrix, metric: str, workers: Workers | None = None) -> np.ndarray:
    """A mask of the rows that have no distance to any other: such as zeros under cosine."""
    facts = metric_facts(metric)
    if not facts.scale_free:
        return np.zeros(X.shape[0], bool)
    X = facts.recoded(X)
    if sparse.issparse(X):
        return (X != 0).getnnz(axis=1) == 0
    empty = np.empty(len(X), bool)

    def find(start: int, stop: int) -> None:
        _find_empty(read_only(X[start:stop]), empty[start:stop])

    (workers or Workers(1)).share_rows(find, len(X), 1 << 15)
    return empty


@kernel(_nrt=False)
def _find_empty(X: np.ndarray, empty: np.ndarray) -> None:
    width = X.shape[1]
    for i in range(len(X)):
        prefetch(X, (i + 8) * width + width // 2)
        t, left = width // 2, width  # from the middle, since pictures and padded rows have blank ends
        while left and X[i, t] == 0:
            t, left = t + 1 if t + 1 < width else 0, left - 1
        empty[i] = left == 0
