"""Finding and filling the gaps among numbers."""

import warnings
from collections.abc import Callable

import numpy as np
import pandas as pd
from scipy import sparse

from cluprop.neighbors.recoding import Matrix, as_array
from cluprop.runtime import Workers, spans
from cluprop.runtime.memory import require_memory

Flag = Callable[[np.ndarray], np.ndarray]

_BLOCK_CELLS = 2**18
_DONORS, _NEAREST_DONORS = 1000, 5  # rows
_MOST_COLUMNS = 100  # among more, one filled cell hardly moves a row
_LEAST_ROWS = 100  # of a sample
_MANY_GAPS = 0.1  # of a column's cells
_WIDE_VALLEY = 0.25  # an empty stretch, as a share of the range of a column's middle 80%
_RELATED = 0.2  # a correlation


def is_gap(values: np.ndarray) -> np.ndarray:
    """Infinities count, since they have no distance either."""
    return ~np.isfinite(values)


def flagged_rows(values: Matrix, flag: Flag, workers: Workers | None = None) -> np.ndarray:
    """The rows in which ``flag`` marks a stored value. A memory map is read a block at a time."""
    none = np.empty(0, int)
    if sparse.issparse(values):
        return np.unique(np.searchsorted(values.indptr, np.flatnonzero(flag(values.data)), "right") - 1)

    def among(start: int, stop: int) -> np.ndarray:
        flags = flag(values[start:stop])
        return start + np.flatnonzero(flags.any(axis=1)) if flags.any() else none

    step = _BLOCK_CELLS // values.shape[1] + 1
    return np.concatenate([none, *(workers or Workers(1)).over_rows(among, len(values), step)])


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


def choose_donors(fill: np.ndarray, *parts: Matrix) -> np.ndarray | None:
    """A sample of the numbers of each part of a table, gaps and all. None where ``fill`` will do."""
    if not 1 < len(fill) <= _MOST_COLUMNS:
        return None
    samples = []
    for values in parts:
        rows = np.random.default_rng(0).choice(values.shape[0], min(values.shape[0], _DONORS), replace=False)
        sample = values[np.sort(rows)][:, : len(fill)]
        samples.append(as_array(sample))
    donors = np.vstack(samples, dtype=np.float64)
    donors[is_gap(donors)] = np.nan
    return np.where(np.isnan(donors).all(axis=0), fill, donors)


def unguessable_column(donors: np.ndarray) -> int | None:
    """A column with many gaps whose values fall into groups that no other column tells apart.

    Whatever filled its gaps would decide those rows' clusters by chance.
    """
    for at in np.flatnonzero(np.isnan(donors).mean(axis=0) > _MANY_GAPS):
        known = donors[~np.isnan(donors[:, at])]
        values = np.unique(known[:, at])
        if len(values) < max(_LEAST_ROWS, len(known) / 2):  # codes and ratings have steps, not groups
            continue
        middle = values[len(values) // 10 : -len(values) // 10]
        widest = np.diff(middle).argmax()
        if middle[widest + 1] - middle[widest] > _WIDE_VALLEY * np.ptp(middle):
            is_above = pd.Series(known[:, at] > middle[widest], dtype=float)
            with warnings.catch_warnings(action="ignore"):  # of constant columns
                related = pd.DataFrame(np.delete(known, at, axis=1)).corrwith(is_above).abs()
            if not (related > _RELATED).any():
                return int(at)
    return None


def filled_from(donors: np.ndarray, values: Matrix, rows: np.ndarray) -> np.ndarray:
    """A copy in which each gap of these ``rows`` has the mean of the donors most like its row.

    One value for a whole column would set the rows with a gap apart, as small clusters of their own.
    """
    from sklearn.impute import KNNImputer

    require_memory(values.shape[0] * donors[0].nbytes, "filling gaps, which copies the data,")
    copy = as_array(values).astype(np.result_type(values.dtype, np.float32))
    centre, spread = np.nanmean(donors, axis=0), np.nanstd(donors, axis=0)
    spread[np.nanmin(donors, axis=0) == np.nanmax(donors, axis=0)] = 1
    imputer = KNNImputer(n_neighbors=_NEAREST_DONORS).fit((donors - centre) / spread)
    for start, stop in spans(len(rows), _DONORS):
        block = copy[rows[start:stop], : len(centre)]
        guesses = imputer.transform((block - centre) / spread) * spread + centre
        copy[rows[start:stop], : len(centre)] = np.where(np.isnan(block), guesses, block)
    return copy


def marks_of(values: Matrix) -> sparse.csr_matrix:
    """A boolean matrix that is true at the gaps."""
    if not sparse.issparse(values):
        return sparse.csr_matrix(is_gap(values))
    marks = sparse.csr_matrix((is_gap(values.data), values.indices, values.indptr), values.shape, copy=True)
    marks.eliminate_zeros()
    return marks
