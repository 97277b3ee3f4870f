"""Tables and columns of other libraries, as pandas frames."""

from numbers import Number
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from cluprop.io.cells import read_number
from cluprop.io.names import distinct
from cluprop.io.options import ReadOptions, Request

_SAMPLE = 100  # rows


def as_frame(X: Any) -> pd.DataFrame | None:
    """A frame whose names are distinct strings, or None where ``X`` is plain rows of numbers.

    A list or column of texts or of vectors becomes a frame of one column.
    """
    if sparse.issparse(X):
        return None
    if hasattr(X, "to_pandas"):  # Polars, Arrow, Hugging Face's data sets
        X = X.to_pandas()
    if isinstance(X, pd.Series | pd.Index):
        is_flat = pd.api.types.is_numeric_dtype(X.dtype)  # refused later, as scikit-learn does
        X = X if is_flat else pd.Series(X).to_frame(X.name or "X")
    elif isinstance(X, dict):
        X = pd.DataFrame({name: list(cells) for name, cells in X.items() if hasattr(cells, "__len__")})
    elif isinstance(X, np.ndarray) and X.dtype.names:
        X = pd.DataFrame({name: list(X[name]) for name in X.dtype.names})
    elif isinstance(X, list | tuple) and X and isinstance(X[0], dict):
        X = pd.DataFrame(X)
    elif isinstance(X, list | tuple) or (isinstance(X, np.ndarray) and X.ndim and X.dtype.kind in "OUT"):
        X = _cells_as_frame(X)
    elif hasattr(X, "__len__") and not hasattr(X, "shape") and not hasattr(X, "__array__"):
        X = X if isinstance(X, str | bytes | set) else _cells_as_frame(list(X))
    if not isinstance(X, pd.DataFrame):
        return None
    frame = X.copy(deep=False)
    frame.columns = pd.Index(distinct(map(str, X.columns)), object)
    return frame


def read_numbers(frame: pd.DataFrame, like: dict[str, Any]) -> tuple[dict[str, str], dict[str, Any]]:
    """Parse the columns of numbers with units, currencies or decimal commas in place, as a file's are.

    Returns the ``faults`` and the ``reading`` that ``io.Table`` describes.
    """
    if words := like.get("na_values"):
        codes = [number.point for number in map(read_number, words) if number]
        for name, column in frame.items():
            is_word = column.map(lambda cell: isinstance(cell, str) and cell.strip() in words)
            frame[name] = column.mask(column.isin(codes) if column.dtype.kind in "iuf" else is_word.eq(True))
    names = [
        name
        for name, dtype in frame.dtypes.items()
        if dtype.kind in "OU" and _are_decorated(frame[name], like)
    ]
    if not names:
        return {}, {}
    from cluprop.io.columns import build_table  # slow to import

    cells = [frame[name].to_numpy(object, na_value=None) for name in names]
    options = ReadOptions(na_values=tuple(like.get("na_values", ())))
    table = build_table(names, cells, Request(options, like), lines=range(len(frame)))
    for name in names:
        frame[name] = table.data[name].to_numpy()
    return table.faults, table.reading


def _are_decorated(cells: pd.Series, like: dict[str, Any]) -> bool:
    """Whether most are numbers, and pandas would refuse or misread some."""
    if isinstance(cells.dtype, pd.CategoricalDtype):
        return False
    head = [cell for cell in cells.iloc[:_SAMPLE] if isinstance(cell, str)]
    numbers = [cell for cell in head if read_number(cell)]
    if 2 * len(numbers) <= len(head):
        return False
    return like.get("decimal") == "," or bool(pd.to_numeric(pd.Series(numbers), errors="coerce").hasnans)


def _cells_as_frame(X: Any) -> Any:
    """A sequence of texts, of vectors, or of rows with such cells. Any other is returned as it is."""
    head = [item for item in X[:_SAMPLE] if item is not None]
    is_row = [isinstance(item, list | tuple | np.ndarray) and len(item) > 0 for item in head]
    if not all(is_row) or (isinstance(X, np.ndarray) and X.ndim == 1):
        is_flat = all(isinstance(item, Number) for item in head)
        return X if is_flat else pd.Series(list(X), dtype=object).to_frame("X")
    cells = (cell for row in head for cell in (row[:1] if _is_numeric(row) else row))
    if not any(isinstance(cell, str | list | np.ndarray) or sparse.issparse(cell) for cell in cells):
        return X
    return pd.DataFrame([list(row) for row in X]).add_prefix("x")


def _is_numeric(row: Any) -> bool:
    return isinstance(row, np.ndarray) and row.dtype.kind in "biuf"
