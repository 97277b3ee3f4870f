"""The one door through which the baselines, the pipeline and the benchmarks reach past the public names.

It is internal: it may change with any release. Each name is imported on use, as most jobs need few.
"""

# ruff: noqa: F401

import ast
from importlib import import_module
from pathlib import Path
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
    from cluprop.graph import SQUARED_METRICS, Neighborhood
    from cluprop.layout import graph_layout
    from cluprop.memory import memory_limit
    from cluprop.neighbors import distinct_rows, merge_shards, query_neighbors, search_shard
    from cluprop.neighbors.dispatch import search
    from cluprop.neighbors.metrics import canberra_term, jensen_shannon_term
    from cluprop.neighbors.shortlist import Lists
    from cluprop.nodes import Nodes
    from cluprop.propagation.auto import auto
    from cluprop.propagation.backends import backend_labels, to_igraph
    from cluprop.propagation.constants import CONSTANTS, Constants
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
    from cluprop.unrelated import drop_unrelated


def __getattr__(name: str) -> Any:
    """Imports ``name`` from where the block above says."""
    for node in ast.walk(ast.parse(Path(__file__).read_bytes())):
        if isinstance(node, ast.ImportFrom) and node.module and name in (alias.name for alias in node.names):
            globals()[name] = getattr(import_module(node.module), name)
            return globals()[name]
    raise AttributeError(f"module 'cluprop.stages' has no attribute {name!r}")
