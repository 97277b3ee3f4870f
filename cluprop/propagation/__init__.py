"""Stage 3: from a graph to labels."""

from cluprop.propagation.dispatch import Clustering, cluster_graph, propagate
from cluprop.propagation.labels import by_falling_size

__all__ = ["Clustering", "by_falling_size", "cluster_graph", "propagate"]
