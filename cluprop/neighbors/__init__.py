"""Stage 1: from points to neighbour lists."""

from cluprop.neighbors.api import nearest_neighbors, query_neighbors
from cluprop.neighbors.dispatch import search
from cluprop.neighbors.inputs import as_points, distinct_rows, undefined_rows
from cluprop.neighbors.shards import merge_shards, search_shard

__all__ = [
    "as_points",
    "distinct_rows",
    "merge_shards",
    "nearest_neighbors",
    "query_neighbors",
    "search",
    "search_shard",
    "undefined_rows",
]
