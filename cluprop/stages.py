"""The one door through which the baselines, the pipeline and the benchmarks reach past the public names.

It is internal: it may change with any release. Each name is imported on use, as most jobs need few.
"""

# ruff: noqa: F401

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from cluprop.files import (
        ColumnOptions,
        Dataset,
        ReadOptions,
        flags_as_keys,
        is_catalog_name,
        read_dataset,
    )
    from cluprop.files.dominance import one_column_warning
    from cluprop.graph import Neighborhood
    from cluprop.layout import graph_layout
    from cluprop.memory import memory_limit
    from cluprop.neighbors import distinct_rows, merge_shards, query_neighbors, search_shard
    from cluprop.neighbors.dispatch import search
    from cluprop.neighbors.metrics import canberra_term, jensen_shannon_term
    from cluprop.propagation.backends import backend_labels, to_igraph
    from cluprop.propagation.dane import dane_trace
    from cluprop.runtime import (
        REORDER_SUMS,
        Workers,
        kernel,
        read_only,
        serial_blas,
        spans,
        subroutine,
        thread_count,
    )
    from cluprop.staged_fit import find_nodes, fit_searched, search_nodes

_NAMES = {
    "files": ("ColumnOptions", "Dataset", "ReadOptions", "flags_as_keys", "is_catalog_name", "read_dataset"),
    "files.dominance": ("one_column_warning",),
    "graph": ("Neighborhood",),
    "layout": ("graph_layout",),
    "memory": ("memory_limit",),
    "neighbors": ("distinct_rows", "merge_shards", "query_neighbors", "search_shard"),
    "neighbors.dispatch": ("search",),
    "neighbors.metrics": ("canberra_term", "jensen_shannon_term"),
    "propagation.backends": ("backend_labels", "to_igraph"),
    "propagation.dane": ("dane_trace",),
    "runtime": (
        *("REORDER_SUMS", "Workers", "kernel", "read_only"),
        *("serial_blas", "spans", "subroutine", "thread_count"),
    ),
    "staged_fit": ("find_nodes", "fit_searched", "search_nodes"),
}


def __getattr__(name: str) -> Any:
    for module, names in _NAMES.items():
        if name in names:
            return getattr(import_module(f"cluprop.{module}"), name)
    raise AttributeError(f"module 'cluprop.stages' has no attribute {name!r}")
