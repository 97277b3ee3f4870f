"""Finding the rows where they come as one column of vectors: in a table, in records, or as batches of one."""

import math
import warnings
from numbers import Number
from typing import Any

import numpy as np
from scipy import sparse

from cluprop.prepare.vectors import read_vectors


def column_of_vectors(X: Any) -> np.ndarray | None:
    """None where ``X`` holds no vectors in its cells."""
    if sparse.issparse(X):
        return None
    shape: tuple[int, ...] = getattr(X, "shape", None) or ()
    if len(shape) > 2:
        return np.asarray(X).reshape(shape[0], -1) if max(shape[1:]) == math.prod(shape[1:]) else None
    found, numbers = {}, []
    for name, cells in _columns(X):
        if len(cells) and isinstance(cells[0], Number) and cells[0] == cells[0]:
            numbers.append(name)
        elif (vectors := read_vectors(str(name), cells)) is not None:
            found[name] = vectors
    if len(found) > 1:
        raise ValueError(f"X has vectors in the columns {list(found)}: pass one of those columns")
    for name, vectors in found.items():
        if numbers:
            warnings.warn(f"X's vectors in column {name!r} are used, without {numbers[:10]}", stacklevel=4)
        return vectors
    return None


def _columns(X: Any) -> list[tuple[Any, Any]]:
    """The names and cells of the columns, or none where NumPy reads ``X`` as rows of numbers."""
    if isinstance(X, list | tuple):
        if X and isinstance(X[0], dict):
            return [(name, [record.get(name) for record in X]) for name in X[0]]
        plain = X and isinstance(X[0], list | tuple | np.ndarray) and len(X[0]) and np.isscalar(X[0][0])
        return [] if plain else [("X", X)]
    if isinstance(X, dict):
        return [(name, list(cells)) for name, cells in X.items() if hasattr(cells, "__len__")]
    if hasattr(X, "iloc") and X.ndim == 2:  # pandas
        named = list(X.items()) if any(dtype.kind not in "biuf" for dtype in X.dtypes) else []
    elif names := getattr(X, "column_names", None) or getattr(getattr(X, "dtype", None), "names", None):
        named = [(name, X[name]) for name in names]  # Arrow, Hugging Face's data sets, NumPy's records
    elif hasattr(X, "get_columns"):  # Polars
        named = [(column.name, column) for column in X.get_columns()]
    elif len(getattr(X, "shape", ())) == 2:
        named = list(enumerate(np.asarray(X).T)) if isinstance(X, np.ndarray) and X.dtype.kind in "OU" else []
    else:
        named = [(getattr(X, "name", None) or "X", X)] if hasattr(X, "__len__") else []
    return [(name, cells) for name, column in named if (cells := np.asarray(column)).ndim]
