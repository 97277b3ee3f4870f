"""Stage 3: from a graph to labels."""

from cluprop.propagation.dispatch import Clustering, cluster_graph, propagate

__all__ = ["Clustering", "cluster_graph", "propagate"]
