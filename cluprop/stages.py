"""The one door through which the baselines, the pipeline and the benchmarks reach past the public names.

It is internal: it may change with any release.
"""

# ruff: noqa: F401

from cluprop import files, fit, runtime
from cluprop.graph import Neighborhood
from cluprop.neighbors import distinct_rows, merge_shards, query_neighbors, search_shard
from cluprop.neighbors.dispatch import search
from cluprop.neighbors.metrics import canberra_term, jensen_shannon_term
from cluprop.nodes.searching import find_nodes, search_nodes
from cluprop.propagation.backends import backend_labels, to_igraph
from cluprop.propagation.dane import dane_trace
from cluprop.report.layout import graph_layout
