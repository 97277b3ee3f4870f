import random
from functools import cache

import igraph
import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from sklearn.datasets import load_digits
from sklearn.metrics import adjusted_rand_score

from cluprop import cluster_graph, nearest_neighbors
from cluprop.graph import Neighborhood
from cluprop.propagation.leiden import leiden
from cluprop.propagation.moving import move_nodes
from cluprop.propagation.network import Network, aggregate
from cluprop.runtime import Workers


def modularity(graph, labels, resolution=1.0):
    graph = graph.tocoo().astype(float)
    total = graph.data.sum()
    volumes = np.bincount(labels[graph.row], graph.data)
    return (
        graph.data[labels[graph.row] == labels[graph.col]].sum() / total
        - resolution * ((volumes / total) ** 2).sum()
    )


@cache
def make_graph(kind):
    random.seed(0)
    if kind == "planted":
        return igraph.Graph.SBM((np.eye(10) * 0.06 + 0.003).tolist(), [150] * 10).get_adjacency_sparse()
    if kind == "scale-free":
        return igraph.Graph.Barabasi(3000, 2).get_adjacency_sparse()
    if kind == "lattice":
        return igraph.Graph.Lattice([50, 50], circular=False).get_adjacency_sparse()
    if kind == "plane":
        return Neighborhood(*nearest_neighbors(np.random.default_rng(0).random((40_000, 2)), 6)).graph()
    return Neighborhood(*nearest_neighbors(load_digits().data, 8)).graph(kind)


@pytest.mark.parametrize("propagation", ["leiden", "louvain"])
@pytest.mark.parametrize(
    ("kind", "resolution"),
    [
        ("planted", 1),
        ("scale-free", 1),
        ("lattice", 1),
        ("plane", 1),
        ("unit", 1),
        ("rank", 0.3),
        ("local", 4),
    ],
)
def test_modularity_is_within_half_a_percent_of_igraphs(propagation, kind, resolution):
    graph = make_graph(kind)

    def mean_modularity(backend):
        options = {"propagation": propagation, "resolution": resolution, "backend": backend}
        seeds = range(2 if kind == "plane" else 6)
        return np.mean(
            [modularity(graph, cluster_graph(graph, random_state=s, **options), resolution) for s in seeds]
        )

    assert mean_modularity("native") >= 0.995 * mean_modularity("igraph")


@pytest.mark.parametrize("seed", range(30))
def test_leiden_communities_are_connected(seed):
    rng = np.random.default_rng(seed)
    n = int(rng.integers(2, 400))
    graph = sparse.random(n, n, min(1, rng.uniform(0.3, 4) / n), random_state=seed, format="csr")
    graph = (graph + graph.T).tocoo()
    labels = leiden(graph.tocsr(), resolution=rng.uniform(0.1, 3), seed=seed, iterations=1 + seed % 3)
    graph.data *= labels[graph.row] == labels[graph.col]
    graph.eliminate_zeros()
    assert connected_components(graph)[0] == len(set(labels))


@pytest.mark.parametrize("propagation", ["leiden", "louvain", "lpa"])
def test_threads_change_no_label(propagation):
    graph = make_graph("plane")
    assert np.array_equal(
        cluster_graph(graph, propagation, n_jobs=1), cluster_graph(graph, propagation, n_jobs=5)
    )


@pytest.mark.parametrize(
    ("propagation", "backend"),
    [(p, b) for p in ("leiden", "louvain", "lpa") for b in ("native", "igraph")] + [("leiden", "leidenalg")],
)
def test_weights_decide_and_trailing_nodes_stay(propagation, backend):
    groups = np.arange(12) % 2
    complete = np.where(groups[:, None] == groups, 1.0, 0.01) - np.eye(12)
    labels = cluster_graph(sparse.csr_matrix(np.pad(complete, (0, 2))), propagation, backend=backend)
    assert adjusted_rand_score(labels, [*groups, 2, 3]) == 1


@pytest.mark.parametrize("from_singletons", [True, False])
def test_blocks_leave_no_node_that_would_rather_move(from_singletons):
    graph = make_graph("plane")
    n, strengths = graph.shape[0], np.asarray(graph.sum(axis=1), float).ravel()
    start = None if from_singletons else np.arange(n, dtype=np.uint32) % 500
    # Without a penalty, a node belongs where most of its neighbours are.
    labels = move_nodes(Network.of(graph), strengths, 0.0, start, Workers(2), in_blocks=True)
    ties = graph @ sparse.csr_matrix((np.ones(n), labels, np.arange(n + 1)))
    assert np.array_equal(np.ravel(ties[np.arange(n), labels]), ties.max(axis=1).toarray().ravel())


def test_lpa_ends_with_a_heaviest_label_at_every_node():
    graph = make_graph("unit")
    labels = cluster_graph(graph, "lpa")
    votes = graph @ np.eye(labels.max() + 1)[labels]
    assert np.array_equal(votes[np.arange(len(labels)), labels], votes.max(axis=1))
    assert cluster_graph(sparse.csr_matrix([[0, 1], [1, 0]]), "lpa").tolist() == [0, 0]


def test_aggregate_sums_the_edges_between_groups():
    graph = make_graph("rank")
    labels = np.random.default_rng(0).integers(7, size=graph.shape[0])
    members = np.eye(7)[labels]
    np.testing.assert_allclose(aggregate(graph, labels).toarray(), members.T @ (graph @ members), rtol=1e-5)
