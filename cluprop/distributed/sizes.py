"""How many rows are handled at once, and the memory that this takes."""

import math

import numpy as np

from cluprop.prepare.checks import as_points

_WHOLE_VALUES = 1 << 25  # that this process takes in one piece
_PIECE_VALUES = 1 << 20  # about what one block gives to one part
_LIST_VALUES = 64  # what a row costs a search beside its own values
_TASK_BLOCKS = 6  # the memory of the largest part, with the index of its search


def whole_rows(width: int) -> int:
    """Up to so many rows are prepared, searched and saved as they would be in memory."""
    return max(_WHOLE_VALUES // (width + _LIST_VALUES), 1)


def block_rows(shape: tuple[int, ...]) -> int:
    """The rows of a block, and of an average part.

    They grow as the root of all rows, so that the pairs of a block and a part grow only linearly.
    """
    return math.isqrt(shape[0] * _PIECE_VALUES // (shape[1] + _LIST_VALUES)) + 1


def task_bytes(shape: tuple[int, ...], dtype: np.dtype) -> int:
    """The memory of the largest task on points of this shape and type."""
    values = min(block_rows(shape), shape[0]) * (shape[1] + _LIST_VALUES)
    return _TASK_BLOCKS * values * max(dtype.itemsize, 4)


def searched_type(dtype: np.dtype) -> np.dtype:
    return as_points(np.ones((1, 1), dtype), "euclidean").dtype


def sample_rows(rows: int, most: int) -> np.ndarray:
    """A fixed random sample of the rows' numbers, ascending."""
    return np.sort(np.random.default_rng(0).choice(rows, min(most, rows), replace=False))
