"""Changes of coordinates that turn one metric into another. The metrics' table says which uses which."""

from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np
from scipy import sparse

from cluprop.runtime.memory import require_memory

Matrix = Any  # a C-contiguous array or a CSR matrix
Recode = Callable[[Matrix], Matrix]

SAMPLE_ROWS = 256
_BLOCK_VALUES = 1 << 22
_DWARFING = 1000


def as_array(X: Matrix) -> np.ndarray:
    return X.toarray() if sparse.issparse(X) else X


def dense(X: Matrix) -> np.ndarray:
    require_memory(16.0 * X.shape[0] * X.shape[1], "this metric, which needs a dense copy of X,")
    return np.asarray(as_array(X), np.float64)


def presence(X: Matrix) -> Matrix:
    return (X != 0).astype(np.float32 if sparse.issparse(X) else np.uint8)


def bits(X: Matrix) -> np.ndarray:
    X = as_array(X)
    packed = np.clip(X, 0, 255).astype(np.uint8)
    if not np.array_equal(packed, X):
        raise ValueError("bit_hamming and bit_jaccard need bytes from 0 to 255, as numpy.packbits makes them")
    return np.unpackbits(packed, axis=1)


def roots(X: Matrix) -> Matrix:
    return X.sqrt() if sparse.issparse(X) else np.sqrt(X, dtype=np.result_type(X, np.float32))


def shares(X: Matrix) -> Matrix:
    """Each row over its sum."""
    sums = np.asarray(X.sum(axis=1, dtype=np.float64)).reshape(-1, 1)
    sums[sums == 0] = 1
    return X.multiply(1 / sums).tocsr() if sparse.issparse(X) else X / sums


def levelled(X: Matrix) -> Matrix:
    """Each dense row less its first value, so that a constant row is all zeros."""
    return X if sparse.issparse(X) else np.subtract(X, X[:, :1], dtype=np.result_type(X, np.float32))


def centred_ranks(X: Matrix) -> np.ndarray:
    from scipy.stats import rankdata

    return np.ascontiguousarray(rankdata(dense(X), axis=1) - (X.shape[1] + 1) / 2, np.float32)


def on_sphere(X: Matrix) -> np.ndarray:
    """Latitudes and longitudes as unit vectors."""
    if X.shape[1] != 2:
        raise ValueError(f"haversine needs two columns, latitude and longitude, but X has {X.shape[1]}")
    latitude, longitude = dense(X).T
    north, east = np.abs(latitude).max(initial=0), np.abs(longitude).max(initial=0)
    if north > 1.001 * np.pi / 2 or east > 1.001 * 2 * np.pi:
        raise ValueError(
            f"haversine needs latitude and then longitude, in radians, but they reach {north:.4g} and "
            f"{east:.4g}: convert degrees with numpy.radians(X)"
        )
    radius = np.cos(latitude)
    return np.column_stack([radius * np.cos(longitude), radius * np.sin(longitude), np.sin(latitude)])


def arc(chords: np.ndarray) -> np.ndarray:
    """The angle between two unit vectors that are so far apart."""
    return 2 * np.arcsin(np.minimum(chords / 2, 1))


def centre_and_spread(sample: np.ndarray) -> tuple[np.ndarray, float]:
    """The columns' medians, and a typical row's largest gap from them. The latter is 0 for equal rows."""
    centre = np.sort(sample, axis=0)[len(sample) // 2].astype(np.float64)
    gaps = np.abs(sample - centre).max(axis=1, initial=0)
    return centre, float(np.median(gaps[gaps > 0])) if gaps.any() else 0.0


def offset_remover(X: Matrix) -> Recode:
    """Takes off the offsets that dwarf the spread of ``X``, and would round its differences away."""
    sample, columns = X[:: max(1, X.shape[0] // SAMPLE_ROWS)], np.arange(X.shape[1])
    if sparse.issparse(X):
        columns = np.flatnonzero(2 * sample.getnnz(axis=0) > sample.shape[0])
        sample = sample[:, columns].toarray()
    centre, spread = centre_and_spread(sample)
    large = np.abs(centre) > _DWARFING * spread
    offsets = sparse.csr_matrix((centre[large], columns[large], [0, large.sum()]), (1, X.shape[1]))

    def remove(rows: Matrix) -> Matrix:
        if not large.any():
            return rows
        return rows - (offsets[np.zeros(rows.shape[0], int)] if sparse.issparse(rows) else offsets.toarray())

    return remove


def standardiser(X: Matrix) -> Recode:
    """Divides each column by its standard deviation in ``X``. A constant column counts for nothing."""
    if sparse.issparse(X):
        from sklearn.utils.sparsefuncs import mean_variance_axis

        mean, variances = mean_variance_axis(X.astype(np.float64), 0)
        squares = variances * X.shape[0] * (X.max(axis=0) != X.min(axis=0)).toarray().ravel()
    else:
        mean, squares = _scatter(X, lambda gaps: np.einsum("ij,ij->j", gaps, gaps))
    factors = _inverse_root(squares / max(X.shape[0] - 1, 1))
    if sparse.issparse(X):
        return lambda rows: rows.multiply(factors).tocsr()
    return lambda rows: (rows - mean) * factors


def decorrelator(X: Matrix) -> Recode:
    """Gives ``X`` the unit covariance. A direction in which it does not vary counts for nothing."""
    n, width = X.shape
    require_memory(40.0 * width**2, f"mahalanobis, which inverts the covariance of {width:,} columns,")
    mean, scatter = _scatter(dense(X) if sparse.issparse(X) else X, lambda gaps: gaps.T @ gaps)
    factors = _inverse_root(np.diag(scatter))
    variances, axes = np.linalg.eigh(scatter * factors * factors[:, None])
    variances[variances < 1e-12 * variances[-1]] = 0
    if 1 < n - 1 <= np.count_nonzero(variances):
        raise ValueError(f"under mahalanobis {n} rows of {width} columns are all equally far apart")
    matrix = factors[:, None] * axes * _inverse_root(variances / max(n - 1, 1))
    return lambda rows: (dense(rows) - mean) @ matrix


def _scatter(X: np.ndarray, products: Recode) -> tuple[np.ndarray, np.ndarray]:
    """The mean, and the sum of the ``products`` of gaps from it. A constant column's are exactly zero."""
    blocks, first = np.array_split(X, X.size // _BLOCK_VALUES + 1), X[0].astype(np.float64)
    mean = first + sum((block - first).sum(axis=0) for block in blocks) / len(X)
    return mean, reduce(np.add, (products(block - mean) for block in blocks))


def _inverse_root(values: np.ndarray) -> np.ndarray:
    return np.divide(1, np.sqrt(values), out=np.zeros(len(values)), where=values > 0)
