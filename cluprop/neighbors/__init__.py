"""Stage 1: from points to neighbour lists."""

from cluprop.neighbors.api import nearest_neighbors, query_neighbors
from cluprop.neighbors.copies import distinct_rows
from cluprop.neighbors.shards import merge_shards, search_shard

__all__ = ["distinct_rows", "merge_shards", "nearest_neighbors", "query_neighbors", "search_shard"]
