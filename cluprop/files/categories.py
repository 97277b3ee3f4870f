"""Cells that name a class or a category, as codes and as 0/1 columns."""

import unicodedata
import warnings
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from cluprop.files.dataset import Dataset
from cluprop.files.recipe import Recipe
from cluprop.files.selection import folded, list_names
from cluprop.files.tables.cells import quoted, read_number, text_of
from cluprop.runtime.memory import require_memory

# Fewer than for numbers: "none" and "-" are fine names for a class.
_UNKNOWN = {"", "?", "NA", "N/A", "#N/A", "NaN", "nan", "NULL"}
_ALWAYS_FEW = 20


class Categories(NamedTuple):
    column: str
    names: list[str]
    codes: np.ndarray  # into ``names``, and -1 for a category that is not among them


def _encode(cells: Any, na_values: tuple[str, ...]) -> tuple[np.ndarray, np.ndarray]:
    if isinstance(cells, np.ndarray) and cells.dtype.kind in "biuf":
        absent = [number.point for number in map(read_number, na_values) if number]
        known = ~np.isnan(cells) & ~np.isin(cells, absent)
    else:
        cells = np.array([unicodedata.normalize("NFC", text_of(cell)) for cell in cells], dtype=object)
        unknown = _UNKNOWN | set(na_values)
        known = np.array([text not in unknown for text in cells], dtype=bool)
    codes = np.full(len(cells), -1, dtype=np.int64)
    values, codes[known] = np.unique(cells[known], return_inverse=True)
    if values.dtype.hasobject:
        _warn_of_spellings(values)
    return values, codes


def _warn_of_spellings(names: np.ndarray) -> None:
    """They stay apart, because a and A can be two classes."""
    seen: dict[str, str] = {}
    for name in names:
        if (other := seen.setdefault(folded(name).rstrip("."), name)) != name:
            warnings.warn(
                f"{quoted(other)} and {quoted(name)} count as two categories; respell one if that is wrong",
                stacklevel=2,
            )
            return


def class_codes(cells: Any, na_values: tuple[str, ...] = ()) -> np.ndarray:
    """Known classes as numbers from 0, and -1 where unknown."""
    values, codes = _encode(cells, na_values)
    if not len(values):
        raise ValueError("--label-column: the column is empty")
    return codes


def categories_of(column: str, cells: Any, recipe: Recipe, na_values: tuple[str, ...] = ()) -> Categories:
    values, codes = _encode(cells, na_values)
    if column not in recipe.categories and len(values) > max(_ALWAYS_FEW, len(codes) / 2):
        raise ValueError(
            f"--categorical: column {quoted(column)} has {len(values):,} different values in "
            f"{len(codes):,} rows, too many for categories; for sentences give --text-column"
        )
    names = [f"{value:.15g}" if isinstance(value, float) else str(value) for value in values.tolist()]
    names += ["(missing)"] * bool((codes < 0).any())
    known = {name: at for at, name in enumerate(recipe.categories.setdefault(column, names))}
    if new := [name for name in names if name not in known]:
        warnings.warn(
            f"column {quoted(column)} has new categories, which count as none: {list_names(new)}",
            stacklevel=2,
        )
    return Categories(column, list(known), np.array([known.get(name, -1) for name in names])[codes])


def append_categories(dataset: Dataset, every: list[Categories]) -> Dataset:
    """A 0/1 column for each category. They are not scaled, or the rarest would count the most."""
    if not every:
        return dataset
    rows, widths = dataset.features.shape[0], [len(found.names) for found in every]
    require_memory(24 * rows * sum(widths), f"{sum(widths):,} columns of categories")
    flags = np.hstack([found.codes[dataset.kept, None] == np.arange(len(found.names)) for found in every])

    def beside(numbers: Any) -> Any:
        if sparse.issparse(numbers):
            return sparse.hstack([numbers, sparse.csr_matrix(flags)], format="csr")
        return np.hstack([numbers, flags], dtype=np.result_type(numbers, np.float32))

    counts = ", ".join(f"{found.column} ({len(found.names)})" for found in every)
    return replace(
        dataset,
        features=beside(dataset.features),
        unscaled=beside(dataset.unscaled),
        names=[*dataset.names, *(f"{found.column}={name}" for found in every for name in found.names)],
        sources=[*dataset.sources, *(found.column for found in every for _ in found.names)],
        notes=[*dataset.notes, f"categories became one 0/1 column each: {counts}"],
    )
