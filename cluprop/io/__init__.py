"""Reading the files that people have, and giving them back with new columns.

``reading`` sends a file to its reader in ``formats``, a short function around a library's call. ``layout``
finds the table among titles and totals, and ``columns`` makes a frame of it.
Nothing here knows of clustering.
"""

# ruff: noqa: F401

from importlib import import_module
from typing import TYPE_CHECKING, Any

from cluprop.io.names import free_names
from cluprop.io.options import ReadOptions, is_catalog_name

if TYPE_CHECKING:
    from cluprop.io.labels import read_labels
    from cluprop.io.reading import read
    from cluprop.io.table import Table
    from cluprop.io.writing import check_output, write, write_frame

_HOMES = {
    "Table": "table",
    "read": "reading",
    "read_labels": "labels",
    **dict.fromkeys(("check_output", "write", "write_frame"), "writing"),
}


def __getattr__(name: str) -> Any:
    # Imported on use, so that the options can be listed and checked without waiting for pandas.
    if name in _HOMES:
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
