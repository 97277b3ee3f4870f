"""The rows that a random sample may miss, but that decide how a column is prepared."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import pyarrow as pa

from cluprop.io.shards import Shards

_NUMBER_TYPES = pa.types.is_integer, pa.types.is_floating, pa.types.is_decimal
_MOST_CATEGORIES = 1000  # a column with more values is text, unless the user says otherwise


def rare_rows(shards: Shards, categorical: Sequence[str], scale: str | None) -> np.ndarray:
    """The first row of each file and of each category, and a gap and both extremes of each column of numbers.

    Columns of vectors are not read. Nor is .npy, unless the ``scale`` goes by its extremes.
    """
    firsts: dict[Any, dict[str, int]] = defaultdict(dict)  # for each column, the first row of each value
    extremes: dict[Any, dict[float, int]] = defaultdict(dict)  # the same for each batch's least and greatest

    def may_be_categories(name: Any) -> bool:
        return len(firsts[name]) <= _MOST_CATEGORIES or name in categorical

    for start, name, cells in _flat_columns(shards) if shards.schema or scale == "minmax" else ():
        if name not in categorical and any(is_type(cells.type) for is_type in _NUMBER_TYPES):
            numbers = np.ma.masked_invalid(np.asarray(cells.cast(pa.float64(), safe=False)))
            for at in (numbers.argmin(), numbers.argmax()) if numbers.count() else ():
                extremes[name].setdefault(numbers[at], start + int(at))
            if numbers.count() < len(numbers):
                firsts[name].setdefault("gap", start + int(numbers.mask.argmax()))
        elif may_be_categories(name):
            for at, value in cells.to_pandas().drop_duplicates().items():
                firsts[name].setdefault(str(value), start + at)
    rows = [start for start, stop in pairwise(shards.starts) if start < stop]
    rows += [found[end(found)] for found in extremes.values() for end in (min, max)]
    rows += [row for name in firsts if may_be_categories(name) for row in firsts[name].values()]
    return np.unique(rows)


def _flat_columns(shards: Shards) -> Iterator[tuple[int, Any, Any]]:
    """Each column that holds single values, a batch at a time: its first row, its name and its cells."""
    if shards.schema is None:
        for start, batch in shards.read(0, len(shards)):
            yield from ((start, at, pa.array(cells)) for at, cells in enumerate(batch.T))
        return
    types = {field.name: getattr(field.type, "storage_type", field.type) for field in shards.schema}
    if names := [name for name, kind in types.items() if not pa.types.is_nested(kind)]:
        for start, batch in shards.read(0, len(shards), names):
            yield from ((start, name, batch[name]) for name in names)
