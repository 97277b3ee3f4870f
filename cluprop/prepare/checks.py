"""Checking that the caller's rows are a matrix of numbers that the metric can measure."""

import math
from typing import Any

import numpy as np
from scipy import sparse

from cluprop.neighbors.metric_table import metric_facts
from cluprop.neighbors.recoding import Matrix
from cluprop.prepare.triangle import mirror_triangle
from cluprop.runtime import Workers, spans

_BLOCK_VALUES = 1 << 18
_LARGEST = 1e35  # distances are float32
_MOST_ROWS = 2**31 - 1
_ROUNDING = 1e-5  # how far below zero a computed distance may fall, as a share of the largest
_MOST_LIST_WORK = 1e12  # rows x k x k: keeping the lists sorted and finding mutual edges take half an hour


def as_points(X: Any, metric: str, workers: Workers | None = None) -> Matrix:
    """``X`` as a valid matrix. Contiguous float32, float64 and uint8 arrays are not copied."""
    metric_facts(metric)
    names = getattr(X, "columns", None)
    if not sparse.issparse(X) and not (isinstance(X, np.ndarray) and X.dtype.kind in "biuf"):
        from cluprop.prepare.columns import vectors_in  # arrays need not wait for pandas

        X, names = (X, names) if (vectors := vectors_in(X)) is None else (vectors, None)
    X = as_matrix(X)
    if metric == "precomputed":
        X = mirror_triangle(X)
    check_values(X, metric, names, workers)
    return X


def as_matrix(X: Any) -> Matrix:
    """``X`` as an array or a CSR matrix of a type that the searches take. Its values are not looked at."""
    names, X = getattr(X, "columns", None), _in_memory(X)
    X = _as_csr(X) if sparse.issparse(X) else _as_numbers(X, names)
    if X.ndim > 2 and max(X.shape[1:]) == math.prod(X.shape[1:]):  # each row is a batch of one
        X = X.reshape(len(X), -1)
    check_shape(X.shape)
    return X


def check_shape(shape: tuple[int, ...]) -> None:
    if len(shape) != 2:
        hint = " If it holds condensed distances, pass it through SciPy's squareform." * (len(shape) == 1)
        raise ValueError(
            f"X must have two dimensions, rows by columns, but its shape is {shape}. Reshape your data.{hint}"
        )
    for size, name in zip(shape, ("rows: 0 sample(s)", "columns: 0 feature(s)"), strict=True):
        if size == 0:
            raise ValueError(f"X has no {name} (shape={shape}) while a minimum of 1 is required.")
    if shape[0] > _MOST_ROWS:
        raise ValueError(f"X has {shape[0]:,} rows, and the limit is {_MOST_ROWS:,}")


def check_list_length(rows: int, k: int) -> None:
    """Refuse so many neighbours that the work, which grows as their square, would seem never to end."""
    most = max(1000, int((_MOST_LIST_WORK / max(rows, 1)) ** 0.5))
    if min(k, rows - 1) > most:
        raise ValueError(
            f"{k:,} neighbours are too many for {rows:,} rows: the time grows as their square, and the limit "
            f"is {most:,}. 10 to 100 is usual; for fewer clusters lower the resolution, or give their number"
        )


def _in_memory(X: Any) -> Any:
    """Unwrap what NumPy cannot read: PyTorch's tensors, and AnnData's matrices that stay in their file."""
    if hasattr(X, "to_memory"):
        if hasattr(X, "obsm"):
            raise ValueError("X is an AnnData object: pass one of its matrices, such as X or obsm['X_pca']")
        return X.to_memory()
    if hasattr(X, "detach") and hasattr(X, "is_floating_point"):
        X = X.detach().cpu()
        return X.float() if X.is_floating_point() and X.element_size() < 4 else X
    return X


def _as_numbers(X: Any, names: Any) -> np.ndarray:
    if np.ma.is_masked(X):
        X = X.astype(np.float64).filled(np.nan)
    X = np.asarray(X)
    if X.dtype.kind == "c":
        raise ValueError("Complex data not supported")
    if X.dtype in (np.float32, np.float64, np.uint8):
        return np.asarray(X, order="C")
    try:
        return X.astype(np.float32 if X.dtype.itemsize <= 2 else np.float64, order="C")
    except (ValueError, TypeError) as error:
        for (row, column), cell in np.ndenumerate(X if X.ndim == 2 else np.empty((0, 0))):
            _check_cell(cell, _place(row, column, names))
        raise type(error)(f"X must hold numbers only: {error}") from error


def _check_cell(cell: Any, place: str) -> None:
    if cell is None or str(cell) in ("<NA>", "NaT"):  # pandas' own missing values
        raise ValueError(f"X contains a missing value ({cell}, like NaN) {place}: fill it in or drop the row")
    try:
        float(cell)
    except (ValueError, TypeError) as error:
        raise type(error)(f"X must hold numbers only, and does not {place}: {error}") from None


def _place(row: int, column: int, names: Any) -> str:
    named = names is not None and isinstance(names[column], str)
    return f"at row {row}, column {column}" + (f" ({names[column]!r})" if named else "")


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


def check_values(X: Matrix, metric: str, names: Any = None, workers: Workers | None = None) -> None:
    """Name the first cell that is missing, too large, or negative where the metric allows none."""
    if X.dtype == np.uint8:
        return
    values = X.data if sparse.issparse(X) else X.reshape(-1)
    lowest = 0.0 if metric_facts(metric).non_negative else -_LARGEST
    if metric == "precomputed":
        finite = (
            values[start:stop][np.isfinite(values[start:stop])]
            for start, stop in spans(len(values), _BLOCK_VALUES)
        )
        lowest = -_ROUNDING * max((block.max(initial=0) for block in finite), default=0)

    def check(start: int, stop: int) -> float:
        block = values[start:stop]
        if metric == "precomputed":
            block = np.where(block == np.inf, 0, block)  # infinity means no edge
        low, high = block.min(), block.max()
        if not (low >= lowest and high <= _LARGEST):
            position = start + int(np.argmin((block >= lowest) & (block <= _LARGEST)))
            raise ValueError(_describe(X, position, metric, names))
        return max(-low, high)

    largest = max((workers or Workers(1)).over_rows(check, len(values), _BLOCK_VALUES), default=0)
    if 0 < largest < 1 / _LARGEST:
        raise ValueError(f"X's largest value is {largest:.3g}, too small for float32 distances: rescale it")


def _describe(X: Matrix, position: int, metric: str, names: Any) -> str:
    if sparse.issparse(X):
        row, column = np.searchsorted(X.indptr, position, side="right") - 1, X.indices[position]
    else:
        row, column = divmod(position, X.shape[1])
    value, place = X[row, column], _place(int(row), int(column), names)
    if not np.isfinite(value):
        return f"X contains {'NaN' if np.isnan(value) else 'infinity'} {place}: fill it in or drop the row"
    if abs(value) > _LARGEST:
        return f"X contains {value:.3g} {place}, too large for float32 distances: rescale it"
    hint = ". If X holds similarities, convert them to distances, as by 1 - X" * (metric == "precomputed")
    return f"Negative values in data: X contains {value:g} {place}, and metric={metric!r} allows none{hint}"
