"""Reading the files that people have, and giving them back with new columns.

Each format is a short function around its library's call. Nothing here knows of clustering.
"""

# ruff: noqa: F401

from importlib import import_module
from typing import TYPE_CHECKING, Any

from cluprop.io.options import ReadOptions, is_catalog_name

if TYPE_CHECKING:
    from cluprop.io.table import Table

_HOMES = {"Table": "table"}


def __getattr__(name: str) -> Any:
    # Imported on use, so that the options can be listed and checked without waiting for pandas.
    if name in _HOMES:
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
