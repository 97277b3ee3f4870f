"""Reading the files that people have, and giving them back with their clusters.

``formats`` and ``tables`` read a file, ``reader`` chooses and prepares its numbers, and ``output`` writes.
"""

# ruff: noqa: F401

from importlib import import_module
from typing import TYPE_CHECKING, Any

from cluprop.files.options import ColumnOptions, ReadOptions, flags_as_keys, is_catalog_name

if TYPE_CHECKING:
    from cluprop.files.dataset import Dataset
    from cluprop.files.dominance import one_column_warning
    from cluprop.files.reader import read_dataset
    from cluprop.files.recipe import unscale

_HOMES = {
    "Dataset": "dataset",
    "one_column_warning": "dominance",
    "read_dataset": "reader",
    "unscale": "recipe",
}


def __getattr__(name: str) -> Any:
    # Imported on use, so that the options can be listed and checked without waiting for NumPy.
    if name in _HOMES:
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
