"""Finding and filling missing values. Infinities count as missing: they have no distance either."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from scipy import sparse

from cluprop.files.tables.cells import quoted

MISSING_RULES = ("error", "skip", "mean", "median")
_BLOCK_CELLS = 2**22


def flagged_rows(features: Any, flag: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
    """The rows in which ``flag`` marks a stored value. A memory map is read a block at a time."""
    if sparse.issparse(features):
        return np.unique(np.searchsorted(features.indptr, np.flatnonzero(flag(features.data)), "right") - 1)
    step = max(1, _BLOCK_CELLS // features.shape[1])
    blocks = [flag(features[start : start + step]).any(axis=1) for start in range(0, len(features), step)]
    return np.flatnonzero(np.concatenate(blocks))


def first_flagged(features: Any, row: int, flag: Callable[[np.ndarray], np.ndarray]) -> tuple[int, float]:
    """The column and value of the first cell of ``row`` that ``flag`` marks."""
    values = features[row].toarray().ravel() if sparse.issparse(features) else features[row]
    column = int(np.argmax(flag(values)))
    return column, float(values[column])


def is_missing(values: np.ndarray) -> np.ndarray:
    return ~np.isfinite(values)


def fill(features: Any, rule: str, names: Sequence[str]) -> Any:
    """A copy with each column's mean or median in place of its missing values."""
    if sparse.issparse(features):
        filled = features.tocsc(copy=True)
        for column in flagged_rows(filled.T, is_missing):
            stored = filled.data[filled.indptr[column] : filled.indptr[column + 1]]
            stored[is_missing(stored)] = _typical(filled[:, [column]].toarray(), rule, names[column])
        return filled.tocsr()
    filled = np.array(features)
    for column in flagged_rows(filled.T, is_missing):
        values = filled[:, column]
        values[is_missing(values)] = _typical(values, rule, names[column])
    return filled


def _typical(values: np.ndarray, rule: str, name: str) -> float:
    present = values[np.isfinite(values)].astype(np.float64)
    if not present.size:
        raise ValueError(f"column {quoted(name)} has no value to take the {rule} of; --drop it")
    return float(present.mean() if rule == "mean" else np.median(present))
