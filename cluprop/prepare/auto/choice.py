"""Telling from a sample of the rows what kind of data they are."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from cluprop.neighbors.copies import distinct_rows
from cluprop.neighbors.recoding import Matrix, as_array
from cluprop.prepare.auto import constants
from cluprop.prepare.auto.projections import sparse_transform, wide_transform
from cluprop.prepare.auto.tables import distinct_values, has_valley, skewness, table_transform
from cluprop.prepare.auto.transform import Transform
from cluprop.prepare.checks import as_matrix
from cluprop.prepare.columns import beside
from cluprop.runtime import serial_blas


@serial_blas()
def choose(
    numbers: Matrix, indicators: np.ndarray | None, weights: np.ndarray | None, names: Sequence[str]
) -> Transform:
    """The transform for these finite ``numbers``, and for the 0/1 columns of the categories beside them.

    Only values decide, not whether they are stored sparsely. Rows of weight 0 and repeated rows have no say.
    ``names`` has the user's column behind each column, for the summary.
    """
    rows = np.arange(numbers.shape[0]) if weights is None else np.flatnonzero(weights)
    width = numbers.shape[1] + (0 if indicators is None else indicators.shape[1])

    def sample_of(size: int) -> Matrix:
        chosen = np.sort(np.random.default_rng(0).choice(rows, min(size, len(rows)), replace=False))
        sample = as_matrix(beside(numbers[chosen], None if indicators is None else indicators[chosen]))
        return sample[distinct_rows(sample)[0]]

    sample = sample_of(
        np.clip(constants.SAMPLE_VALUES // width, constants.LEAST_SAMPLE, constants.MOST_SAMPLE)
    )
    if width == 1 or sample.shape[0] < (constants.LEAST_ROWS if indicators is None else 2):
        return Transform()
    if indicators is None and width >= constants.VECTOR_COLUMNS:
        are_counts, is_sparse = _count_and_sparsity(sample)
        if are_counts or is_sparse:
            return sparse_transform(_without_zeros(sample_of(constants.PROJECTION_SAMPLE)), are_counts)
    sample = _dense(sample)
    if indicators is not None or _units_differ(sample):
        transform = table_transform(sample, names)
    else:
        transform = Transform("cosine" if _are_directions(sample) else "euclidean")
    if indicators is None and len(sample) >= constants.WIDE_ROWS and width > len(rows):
        size = max(constants.PROJECTION_VALUES // width, constants.LEAST_SAMPLE)
        return wide_transform(_dense(sample_of(size)), transform)
    return transform


def _dense(sample: Matrix) -> np.ndarray:
    return np.asarray(as_array(sample), np.float64)


def _without_zeros(sample: Matrix) -> sparse.csr_matrix:
    matrix = sparse.csr_matrix(sample, dtype=np.float64)
    matrix.eliminate_zeros()
    return matrix


def _count_and_sparsity(sample: Matrix) -> tuple[bool, bool]:
    """Whether the values are counts, and whether they are mostly 0, as words are. Pixels are neither.

    Counts are whole numbers from 0 that are sparse, or whose busiest columns have a long tail and no ceiling.
    """
    (n, width), users = sample.shape, np.asarray((sample != 0).sum(axis=0)).ravel()
    filled, values = users.sum() / (n * width), sample.data if sparse.issparse(sample) else sample
    if filled > 1 - constants.COUNT_ZEROS:
        return False, False
    busiest = _dense(sample[:, np.argsort(-users, kind="stable")[: constants.VECTOR_COLUMNS]])
    ceiling = np.median(busiest.max(axis=0))
    has_ceiling = np.mean(busiest.max(axis=0) == ceiling) > 0.5
    if has_ceiling and ceiling >= constants.PIXEL_CEILING:
        return False, False
    is_sparse = bool(width >= constants.SPARSE_COLUMNS and filled < constants.SPARSE_SHARE)
    has_tail = not has_ceiling and np.median(skewness(busiest)) > constants.COUNT_SKEW
    return bool((is_sparse or has_tail) and np.all(values == np.rint(abs(values)))), is_sparse


def _units_differ(sample: np.ndarray) -> bool:
    """Whether the columns are a table's: of very different ranges, mostly skewed, or flags among numbers."""
    ranges, width = np.ptp(sample, axis=0), sample.shape[1]
    ranges, limit = ranges[ranges > 0], constants.WIDE_UNIT_RATIO
    if width < constants.SPARSE_COLUMNS:
        values = distinct_values(sample)
        if np.any(values == 2) and values.max() > 2 * constants.FEW_VALUES:
            return True
        limit = constants.UNIT_RATIO if width > constants.COORDINATE_COLUMNS else limit
    if constants.COORDINATE_COLUMNS < width < constants.VECTOR_COLUMNS:
        are_amounts = sample.min() >= 0 and np.median(skewness(sample)) > 2 * constants.SKEW
        if are_amounts or ranges.max() > constants.NARROWEST_RATIO * ranges.min():
            return True
    return ranges.max() > limit * np.quantile(ranges, 0.25, method="lower") and not _are_components(sample)


def _are_components(sample: np.ndarray) -> bool:
    """Principal components lie around 0, and their spreads fall from first to last, if roughly."""
    spreads = sample.std(axis=0)
    if len(spreads) < constants.FEW_VALUES or np.median(abs(sample.mean(axis=0)) - spreads) >= 0:
        return False
    ranks = np.argsort(np.argsort(spreads))
    return bool(np.corrcoef(ranks, np.arange(len(ranks)))[0, 1] < constants.FALLING)


def _are_directions(sample: np.ndarray) -> bool:
    """In embeddings and images a row's length says little, unless the lengths fall into groups themselves."""
    least = constants.VECTOR_COLUMNS if sample.min() < 0 else constants.IMAGE_COLUMNS
    if sample.shape[1] < least or _are_components(sample):
        return False
    lengths = np.linalg.norm(sample, axis=1)
    lengths = np.round(lengths[lengths > 0] / lengths.max(), 3)  # unit rows differ by rounding alone
    return not has_valley(lengths)
