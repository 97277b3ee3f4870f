"""Checking the caller's rows, and finding those that are undefined."""

from typing import Any

import numpy as np
from scipy import sparse

from cluprop.neighbors.metrics import METRIC_CODES
from cluprop.runtime import kernel, read_only, spans

Matrix = Any  # a C-contiguous array or a CSR matrix

_BLOCK_VALUES = 1 << 18
_LARGEST = 1e35  # distances are float32
_MOST_ROWS = 2**31 - 1


def as_points(X: Any, metric: str) -> Matrix:
    """``X`` as a valid matrix. Contiguous float32, float64 and uint8 arrays are not copied."""
    _check_metric(metric)
    X = _as_csr(X) if sparse.issparse(X) else _as_array(X)
    if X.ndim != 2:
        raise ValueError(
            f"X must have two dimensions, rows by columns, but its shape is {X.shape}. Reshape your data"
        )
    for size, name in zip(X.shape, ("rows: 0 sample(s)", "columns: 0 feature(s)"), strict=True):
        if size == 0:
            raise ValueError(f"X has no {name} (shape={X.shape}) while a minimum of 1 is required.")
    if X.shape[0] > _MOST_ROWS:
        raise ValueError(f"X has {X.shape[0]:,} rows, and the limit is {_MOST_ROWS:,}")
    if X.dtype != np.uint8:
        _check_values(X, metric)
    return X


def check_square(X: Matrix, metric: str) -> None:
    """Precomputed distances among the rows themselves, unlike those of queries, are square."""
    if metric == "precomputed" and X.shape[0] != X.shape[1]:
        raise ValueError(f"precomputed distances must be square, but their shape is {X.shape}")


def _check_metric(metric: str) -> None:
    if isinstance(metric, str) and (metric in METRIC_CODES or metric == "precomputed"):
        return
    from cluprop.neighbors.nndescent import knows_metric

    if not (isinstance(metric, str) and knows_metric(metric)):
        raise ValueError(
            f"unknown metric {metric!r}: choose {', '.join(METRIC_CODES)} or precomputed, "
            "or, with pynndescent installed, one of its metrics"
        )


def _as_array(X: Any) -> np.ndarray:
    if np.ma.is_masked(X):
        X = X.astype(np.float64).filled(np.nan)
    X = np.asarray(X)
    if X.dtype.kind == "c":
        raise ValueError("Complex data not supported")
    if X.dtype in (np.float32, np.float64, np.uint8):
        return np.asarray(X, order="C")
    try:
        return X.astype(np.float32 if X.dtype.itemsize <= 2 else np.float64, order="C")
    except ValueError as error:
        raise ValueError(f"X must hold numbers only: {error}") from error


def _as_csr(X: Any) -> Matrix:
    if X.dtype.kind == "c":
        raise ValueError("Complex data not supported")
    if X.ndim != 2:
        return X
    X = sparse.csr_matrix(X, dtype=np.float32 if X.dtype == np.float32 else np.float64)
    if not X.has_canonical_format:
        X = X.copy()
        X.sum_duplicates()
    return X


def _check_values(X: Matrix, metric: str) -> None:
    values = X.data if sparse.issparse(X) else X.reshape(-1)
    lowest = 0.0 if metric in ("jensen_shannon", "precomputed") else -_LARGEST
    largest = 0.0
    for start, stop in spans(len(values), _BLOCK_VALUES):
        block = values[start:stop]
        low, high = block.min(), block.max()
        if not (low >= lowest and high <= _LARGEST):
            raise ValueError(
                _describe(X, start + int(np.argmin((block >= lowest) & (block <= _LARGEST))), metric)
            )
        largest = max(largest, -low, high)
    if 0 < largest < 1 / _LARGEST:
        raise ValueError(f"X's largest value is {largest:.3g}, too small for float32 distances: rescale it")


def _describe(X: Matrix, position: int, metric: str) -> str:
    if sparse.issparse(X):
        row, column = np.searchsorted(X.indptr, position, side="right") - 1, X.indices[position]
    else:
        row, column = divmod(position, X.shape[1])
    value, place = X[row, column], f"at row {row}, column {column}"
    if not np.isfinite(value):
        return f"X contains {'NaN' if np.isnan(value) else 'infinity'} {place}: fill it in or drop the row"
    if abs(value) > _LARGEST:
        return f"X contains {value:.3g} {place}, too large for float32 distances: rescale it"
    return f"Negative values in data: X contains {value:g} {place}, and metric={metric!r} allows none"


def undefined_rows(X: Matrix, metric: str) -> np.ndarray:
    """A mask of the rows that have no distance to any other: zeros, under cosine or Jensen-Shannon."""
    if metric not in ("cosine", "jensen_shannon"):
        return np.zeros(X.shape[0], bool)
    if sparse.issparse(X):
        return (X != 0).getnnz(axis=1) == 0
    empty = np.empty(len(X), bool)
    for start, stop in spans(len(X), 1 << 16):
        _find_empty(read_only(X[start:stop]), empty[start:stop])
    return empty


@kernel(_nrt=False)
def _find_empty(X: np.ndarray, empty: np.ndarray) -> None:
    for i in range(len(X)):
        t = X.shape[1] - 1
        while t >= 0 and X[i, t] == 0:
            t -= 1
        empty[i] = t < 0
