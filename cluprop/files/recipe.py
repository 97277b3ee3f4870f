"""How one file's columns became numbers, so that a second file's can become the same."""

import re
from collections import defaultdict, deque
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy import sparse

from cluprop.files.options import ColumnOptions, ReadOptions
from cluprop.files.selection import folded, list_names
from cluprop.runtime.memory import require_memory

_VERSION = 1


@dataclass
class Recipe:
    """Plain values, fit for JSON. Each step of reading follows its entry, or fills it in if it is empty."""

    version: int = _VERSION
    reading: dict[str, Any] = field(default_factory=dict)  # of ReadOptions
    options: dict[str, Any] = field(default_factory=dict)  # of ColumnOptions
    columns: list[str] | None = None  # None for the whole of a matrix without names
    vectors: dict[str, int] = field(default_factory=dict)  # the length of each column of vectors
    categories: dict[str, list[str]] = field(default_factory=dict)
    width: int | None = None  # of the numbers, without the categories
    fill: list[float] | None = None
    shift: list[float] | None = None
    divisor: list[float] | None = None

    @classmethod
    def of(cls, stored: Any) -> "Recipe":
        """From ``Dataset.recipe``, which may have come from a stranger's file."""
        try:
            if stored["version"] > _VERSION:
                raise ValueError("a newer version of cluprop wrote it")
            recipe = cls(**stored)
            ColumnOptions(**recipe.options), ReadOptions(**recipe.reading)
            "".join(map("".join, [recipe.columns or [], *recipe.categories.values(), recipe.vectors.keys()]))
            for numbers in filter(None, (recipe.fill, recipe.shift, recipe.divisor)):
                np.array(numbers, float).reshape(int(stored["width"]))
        except (ValueError, TypeError, KeyError, AttributeError) as error:
            raise ValueError(f"the model's record of its columns cannot be read: {error}") from error
        return recipe

    def find(self, names: Sequence[str]) -> tuple[list[int], list[int]]:
        """The positions of the numbers and of the categories. A name that recurs is taken in turn."""
        wanted = [*(self.columns or []), *self.categories]
        key = str if set(wanted) <= set(names) else folded
        places = defaultdict(deque)  # type: ignore[var-annotated]
        for at, name in enumerate(names):
            places[key(name)].append(at)
        found = [places[key(name)].popleft() if places[key(name)] else -1 for name in wanted]
        if lacking := [
            re.sub(r"\[\d+\]$", "", name) for name, at in zip(wanted, found, strict=True) if at < 0
        ]:
            raise ValueError(f"the file lacks the model's column {list_names(list(dict.fromkeys(lacking)))}")
        return found[: len(self.columns or [])], found[len(self.columns or []) :]

    def scaled(self, features: Any, scaling: str) -> Any:
        """Columns in [0, 1], or with mean 0 and variance 1. Sparse data is scaled but not shifted."""
        if scaling == "none" or not features.shape[1]:
            return features
        require_memory(features.size * 16, "scaling the columns")
        features = features.astype(np.float32 if features.dtype == np.float32 else np.float64)
        if self.divisor is None:
            shift, spread = _place_and_spread(features, scaling)
            self.shift = None if sparse.issparse(features) else shift.tolist()
            self.divisor = np.where(spread > 0, spread, 1).tolist()
        if sparse.issparse(features) and self.shift is None:
            features.data /= np.array(self.divisor)[features.indices]
            return features
        features = features.toarray() if sparse.issparse(features) else np.asarray(features)
        features -= self.shift or 0
        features /= self.divisor
        return features


def _place_and_spread(features: Any, scaling: str) -> tuple[np.ndarray, np.ndarray]:
    if scaling == "standard":
        from sklearn.preprocessing import StandardScaler

        scaler = StandardScaler(with_mean=False).fit(features)
        return scaler.mean_, scaler.scale_
    ends = features.min(axis=0), features.max(axis=0)
    least, most = (end.toarray().ravel() if sparse.issparse(end) else end for end in ends)
    return least, most - least


def unscale(stored: dict[str, Any], features: Any) -> Any:
    """The features in the file's own units. The categories' columns, which follow the numbers, stay."""
    recipe = Recipe.of(stored)
    if recipe.divisor is None:
        return features
    rest = (0, features.shape[1] - len(recipe.divisor))
    values = features @ sparse.diags(np.pad(recipe.divisor, rest, constant_values=1))
    return values if recipe.shift is None else values + np.pad(recipe.shift, rest)
