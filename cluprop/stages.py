"""The one door through which the baselines, the pipeline and the benchmarks reach past the public names.

It is internal: it may change with any release.
"""

# ruff: noqa: F401

from cluprop import files, fit, runtime
from cluprop.graph import Neighborhood
from cluprop.neighbors.api import query_neighbors
from cluprop.neighbors.copies import distinct_rows
from cluprop.neighbors.dispatch import search
from cluprop.neighbors.metrics import canberra_term, jensen_shannon_term
from cluprop.neighbors.shards import merge_shards, search_shard
from cluprop.nodes.searching import find_nodes, search_nodes
from cluprop.propagation.backends import backend_labels, to_igraph
from cluprop.propagation.dane import dane_trace
from cluprop.report.layout import graph_layout
