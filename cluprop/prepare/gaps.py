"""Finding and filling the gaps among numbers."""

import warnings
from collections.abc import Callable

import numpy as np
from scipy import sparse

from cluprop.neighbors.recoding import Matrix
from cluprop.runtime import spans
from cluprop.runtime.memory import require_memory

Flag = Callable[[np.ndarray], np.ndarray]

_BLOCK_CELLS = 2**18
_LEAST_ROWS = 100  # of a sample


def is_gap(values: np.ndarray) -> np.ndarray:
    """Infinities count, since they have no distance either."""
    return ~np.isfinite(values)


def flagged_rows(values: Matrix, flag: Flag) -> np.ndarray:
    """The rows in which ``flag`` marks a stored value. A memory map is read a block at a time."""
    if sparse.issparse(values):
        return np.unique(np.searchsorted(values.indptr, np.flatnonzero(flag(values.data)), "right") - 1)
    found = [np.empty(0, int)]
    for start, stop in spans(len(values), _BLOCK_CELLS // values.shape[1] + 1):
        if (flags := flag(values[start:stop])).any():
            found.append(start + np.flatnonzero(flags.any(axis=1)))
    return np.concatenate(found)


def first_flagged(values: Matrix, row: int, flag: Flag) -> tuple[int, float]:
    """The column and value of the first cell of ``row`` that ``flag`` marks."""
    cells = values[row].toarray().ravel() if sparse.issparse(values) else values[row]
    column = int(np.argmax(flag(cells)))
    return column, float(cells[column])


def averages(values: Matrix, rule: str) -> np.ndarray:
    """Each column's "mean" or "median" without its gaps, or NaN where it has nothing else."""
    from sklearn.impute import SimpleImputer

    require_memory(values.size * 16, f"taking each column's {rule}, which copies the data,")
    with warnings.catch_warnings(action="ignore"):  # of empty columns
        gapped = filled(values, np.full(values.shape[1], np.nan))
        return SimpleImputer(strategy=rule).fit(gapped).statistics_.astype(np.float64)


def sample_medians(values: np.ndarray) -> np.ndarray:
    """Each column's median in a sample of dense rows, which is NaN where the sample has a gap."""
    step = len(values) // max(_BLOCK_CELLS // values.shape[1], _LEAST_ROWS) + 1
    return np.median(values[::step], axis=0).astype(np.float64)


def filled(values: Matrix, fill: np.ndarray) -> Matrix:
    """A copy with each gap set to its column's entry of ``fill``."""
    require_memory(values.size * values.dtype.itemsize, "filling gaps, which copies the data,")
    copy = values.astype(np.result_type(values.dtype, np.float32))
    cells, fill = (copy.data, fill[copy.indices]) if sparse.issparse(copy) else (copy, fill)
    np.copyto(cells, fill, where=is_gap(cells))
    return copy


def marks_of(values: Matrix) -> sparse.csr_matrix:
    """A boolean matrix that is true at the gaps."""
    if not sparse.issparse(values):
        return sparse.csr_matrix(is_gap(values))
    marks = sparse.csr_matrix((is_gap(values.data), values.indices, values.indptr), values.shape, copy=True)
    marks.eliminate_zeros()
    return marks
