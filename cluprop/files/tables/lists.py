"""Cells that hold a list of numbers, as JSON has them or as pandas writes them into CSV."""

import re
import warnings
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from cluprop.files.limits import check_shape
from cluprop.files.tables.cells import quoted, text_of

_LIST = re.compile(r"(?:array\(|tensor\()?[\[{]([^\[\]{}]*)[\]}](?:(?:, *dtype=[\w.]+)?\))?")
_NUMPY_SCALAR = re.compile(r"np\.\w+\(|\)")  # a list of NumPy's numbers prints as np.float32(0.5)


def read_vectors(name: str, cells: Sequence[Any], missing: frozenset[str]) -> np.ndarray | None:
    """A row for each cell, NaN for a missing one. None unless the cells are equally long lists of numbers."""
    vectors: dict[int, np.ndarray] = {}
    for row, cell in enumerate(cells):
        if not isinstance(cell, list):
            if (text := text_of(cell)).lower() in missing:
                continue
            if not (match := _LIST.fullmatch(text)):
                return _not_read(name, f"{quoted(cell)} is no list") if row > 1 and len(vectors) > 1 else None
            cell = _NUMPY_SCALAR.sub("", match[1]).replace(",", " ").split()
            if "..." in cell:
                return _not_read(name, "they were cut short with '...' when the file was written")
        try:
            vector = np.array(cell, dtype=np.float64)
        except (ValueError, TypeError):
            return None
        if vector.ndim != 1:
            return None
        if vector.size:
            vectors[row] = vector
    lengths = Counter(map(len, vectors.values()))
    if len(lengths) != 1:
        return _not_read(name, f"they have {min(lengths)} to {max(lengths)} entries") if lengths else None
    check_shape(len(cells), max(lengths), bytes_per_cell=24)
    values = np.full((len(cells), max(lengths)), np.nan)
    values[list(vectors)] = list(vectors.values())
    return values


def _not_read(name: str, cause: str) -> Any:
    warnings.warn(f"the lists of numbers in column {quoted(name)} count as text: {cause}", stacklevel=2)
