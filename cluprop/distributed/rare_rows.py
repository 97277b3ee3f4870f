"""The rows that a random sample may miss, but that decide how a column is prepared."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import pyarrow as pa

from cluprop.io.shards import Shards

_MOST_CATEGORIES = 1000  # a column with more values is text, unless the user says otherwise


def rare_rows(shards: Shards, categorical: Sequence[str], scale: str | None) -> np.ndarray:
    """The first row of each file and of each category, and a gap and both extremes of each column of numbers.

    Columns of vectors are not read. Nor is .npy, unless the ``scale`` goes by its extremes.
    """
    firsts: dict[str, dict[Any, int]] = defaultdict(dict)  # for each column, the row of each value seen
    ends: dict[str, dict[float, int]] = defaultdict(dict)
    fields = shards.schema or []
    names = [
        field.name
        for field in fields
        if not pa.types.is_nested(getattr(field.type, "storage_type", field.type))
    ]
    for start, batch in (
        shards.read(0, len(shards), names) if names or (scale == "minmax" and not fields) else ()
    ):
        for name, cells in zip(names, batch.columns, strict=True) if fields else enumerate(batch.T):
            numbers = None if name in categorical else _numbers(cells)
            if numbers is not None:
                known = np.flatnonzero(np.isfinite(numbers))
                for at in known[[numbers[known].argmin(), numbers[known].argmax()]] if len(known) else ():
                    ends[name].setdefault(numbers[at], start + at)
                if len(known) < len(numbers):
                    firsts[name].setdefault(None, start + np.isfinite(numbers).argmin())
            elif len(firsts[name]) <= _MOST_CATEGORIES or name in categorical:
                for at, value in cells.to_pandas().drop_duplicates().items():
                    firsts[name].setdefault(str(value), start + at)
    rows = [start for start, stop in pairwise(shards.starts) if start < stop]
    rows += [found[end(found)] for found in ends.values() for end in (min, max)]
    for name, found in firsts.items():
        rows += found.values() if len(found) <= _MOST_CATEGORIES or name in categorical else ()
    return np.unique(rows)


def _numbers(cells: Any) -> np.ndarray | None:
    """A column of numbers as floats, with NaN for its gaps. None for any other column."""
    if isinstance(cells, np.ndarray):
        return cells.astype(float)
    tests = pa.types.is_integer, pa.types.is_floating, pa.types.is_decimal
    return (
        cells.cast(pa.float64(), safe=False).to_numpy() if any(test(cells.type) for test in tests) else None
    )
