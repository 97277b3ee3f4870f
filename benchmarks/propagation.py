"""Propagation alone. No rival is charged for building its graph."""

import random
from typing import Any

import numpy as np
from scipy import sparse

from benchmarks.data import ami, real
from benchmarks.timing import THREADS, Row, compare, interleave
from cluprop import cluster_graph, nearest_neighbors
from cluprop.stages import Neighborhood, dane_trace, to_igraph


def leiden(repeats: int) -> list[Row]:
    import networkit

    X, y = real("covertype")
    neighborhood = Neighborhood(*nearest_neighbors(X, 20))
    graph = neighborhood.graph("unit")
    for_igraph = to_igraph(graph)[0]
    upper = sparse.triu(graph, format="coo")
    for_networkit = networkit.GraphFromCoo(
        (upper.row.astype(np.uint64), upper.col.astype(np.uint64)), n=len(X)
    )
    networkit.setNumberOfThreads(THREADS)

    def igraph_leiden(seed: int) -> Any:
        random.seed(seed)
        return for_igraph.community_leiden("modularity").membership

    def networkit_leiden(seed: int) -> Any:
        networkit.setSeed(seed, True)
        return networkit.community.ParallelLeiden(for_networkit).run().getPartition().getVector()

    def modularity(results: list[Any]) -> str:
        return f"modularity {np.mean([for_igraph.modularity(np.asarray(r).tolist()) for r in results]):.4f}"

    cluster_graph(graph)
    dane_trace(neighborhood)
    rivals = {
        "ours": lambda seed: cluster_graph(graph, random_state=seed),
        "igraph's Leiden": igraph_leiden,
        "NetworKit's ParallelLeiden": networkit_leiden,
        "DANE": lambda seed: dane_trace(neighborhood).labels,
    }
    times = interleave(rivals, repeats)
    targets = {"igraph's Leiden": 5, "NetworKit's ParallelLeiden": 2}
    return [
        *compare("Leiden, Covertype's k = 20 graph", times, modularity, targets),
        *compare(
            "DANE, that graph", times | {"ours": times["DANE"]}, lambda r: ami(y, r), {"igraph's Leiden": 12}
        ),
    ]
