"""Finding and filling missing values. Infinities count as missing: they have no distance either."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse
from tqdm import trange

from cluprop.files.dataset import Dataset
from cluprop.files.recipe import Recipe
from cluprop.files.tables.cells import quoted
from cluprop.runtime.memory import require_memory

_BLOCK_CELLS = 2**22


def flagged_rows(
    features: Any, flag: Callable[[np.ndarray], np.ndarray], progress: bool = False
) -> np.ndarray:
    """The rows in which ``flag`` marks a stored value. A memory map is read a block at a time."""
    if sparse.issparse(features):
        return np.unique(np.searchsorted(features.indptr, np.flatnonzero(flag(features.data)), "right") - 1)
    step = max(1, _BLOCK_CELLS // max(1, features.shape[1]))
    starts = trange(0, len(features), step, desc="checking", unit=" blocks", delay=2, disable=not progress)
    return np.flatnonzero(np.concatenate([flag(features[at : at + step]).any(axis=1) for at in starts]))


def first_flagged(features: Any, row: int, flag: Callable[[np.ndarray], np.ndarray]) -> tuple[int, float]:
    """The column and value of the first cell of ``row`` that ``flag`` marks."""
    values = features[row].toarray().ravel() if sparse.issparse(features) else features[row]
    column = int(np.argmax(flag(values)))
    return column, float(values[column])


def _is_missing(values: np.ndarray) -> np.ndarray:
    return ~np.isfinite(values)


def settle_missing(dataset: Dataset, rule: str, recipe: Recipe, progress: bool = False) -> Dataset:
    """Refuse, skip or fill the rows that lack a value."""
    features = dataset.features
    if rule in ("mean", "median") and recipe.fill is None and features.shape[1]:
        recipe.fill = _averages(features, rule, dataset.names)
    rows = flagged_rows(features, _is_missing, progress) if features.dtype.kind == "f" else np.empty(0, int)
    if not rows.size:
        return dataset
    column, value = first_flagged(features, rows[0], _is_missing)
    first = f"{dataset.place(rows[0])}, column {quoted(dataset.sources[column])}"
    count = f"{rows.size:,} of {features.shape[0]:,} rows"
    if rule == "error":
        raise ValueError(
            f"{first} is {'missing' if np.isnan(value) else 'infinite'} ({count} lack a value); "
            "give --missing skip, mean or median"
        )
    require_memory(features.size * features.dtype.itemsize, f"--missing {rule}, which copies the data,")
    if rule != "skip":
        note = f"filled missing values in {count} with the column's {rule} (first: {first})"
        return replace(
            dataset, features=_filled(features, np.array(recipe.fill)), notes=[*dataset.notes, note]
        )
    kept = ~np.isin(np.arange(features.shape[0]), rows)
    if not kept.any():
        raise ValueError(
            f"every row lacks a value (first: {first}); give --missing mean or median, or --drop"
        )
    return replace(
        dataset,
        features=features[kept],
        labels=None if dataset.labels is None else dataset.labels[kept],
        notes=[*dataset.notes, f"skipped {count} with missing values (first: {first})"],
        kept=kept,
    )


def _averages(features: Any, rule: str, names: Sequence[str]) -> list[float]:
    from sklearn.impute import SimpleImputer

    require_memory(features.size * 16, f"--missing {rule}, which copies the data,")
    averages = SimpleImputer(strategy=rule).fit(_filled(features, np.full(len(names), np.nan))).statistics_
    for column in np.flatnonzero(np.isnan(averages))[:1]:
        raise ValueError(f"column {quoted(names[column])} has no value to take the {rule} of; --drop it")
    return averages.tolist()


def _filled(features: Any, fill: np.ndarray) -> Any:
    filled = features.astype(np.result_type(features.dtype, np.float32))
    values, fill = (filled.data, fill[filled.indices]) if sparse.issparse(filled) else (filled, fill)
    np.copyto(values, fill, where=_is_missing(values))
    return filled
