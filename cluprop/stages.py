"""The one door through which the baselines, the pipeline and the benchmarks reach past the public names.

It is internal: it may change with any release.
"""

# ruff: noqa: F401

from importlib import import_module
from typing import TYPE_CHECKING, Any

from cluprop import fit, runtime
from cluprop.graph import Neighborhood
from cluprop.io.options import ReadOptions, is_catalog_name
from cluprop.neighbors.api import query_neighbors
from cluprop.neighbors.copies import distinct_rows
from cluprop.neighbors.dispatch import search
from cluprop.neighbors.metrics import canberra_term, jensen_shannon_term
from cluprop.neighbors.shards import merge_shards, search_shard
from cluprop.neighbors.shortlist import Lists
from cluprop.nodes.searching import find_nodes, search_nodes
from cluprop.prepare.options import ColumnOptions, flags_as_keys
from cluprop.propagation.auto import constants
from cluprop.propagation.backends import backend_labels, to_igraph
from cluprop.propagation.dane import dane_trace
from cluprop.report.layout import graph_layout
from cluprop.runtime import progress

if TYPE_CHECKING:
    from cluprop.prepare.dataset import read_dataset
    from cluprop.prepare.preparation import Preparation

_READERS = {"read_dataset": "dataset", "Preparation": "preparation"}


def __getattr__(name: str) -> Any:
    # Imported on use, so that a job which only clusters does not wait for pandas.
    if name in _READERS:
        return getattr(import_module(f"cluprop.prepare.{_READERS[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
