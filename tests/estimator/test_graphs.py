"""DANE and the hybrid on graphs that come without distances."""

import igraph
import numpy as np
import pytest
from scipy import sparse
from sklearn.metrics import adjusted_mutual_info_score as ami

from cluprop import CluProp, cluster_graph
from cluprop.propagation.hybrid import grow_basins
from cluprop.propagation.network import Network
from cluprop.propagation.structure import core_numbers, structural_lists
from cluprop.runtime import Workers


def planted(n, size, inside, outside, seed=0):
    y = np.arange(n) // size
    draws = np.random.default_rng(seed).random((n, n)) < np.where(y[:, None] == y, inside, outside)
    upper = sparse.csr_matrix(np.triu(draws, 1), dtype=np.float32)
    return upper + upper.T, y


@pytest.mark.parametrize("seed", range(5))
def test_core_numbers_equal_igraphs(seed):
    graph = planted(200, 70, 0.03 * (seed + 1), 0.002, seed)[0]
    expected = igraph.Graph(n=200, edges=np.transpose(sparse.triu(graph).nonzero())).coreness()
    assert list(core_numbers(graph)) == expected


def test_lengths_are_inverse_cosines_of_closed_neighbourhoods():
    graph = planted(90, 30, 0.3, 0.02)[0]
    closed = graph.toarray() + np.eye(90)
    unit = closed / np.linalg.norm(closed, axis=1, keepdims=True)
    lengths, nearest, radii = structural_lists(graph + sparse.eye(90), Workers(1))
    assert np.allclose(lengths.data, 1 / (unit @ unit.T)[lengths.nonzero()]) and lengths.nnz == graph.nnz
    for node in range(90):
        half = np.sort(lengths[node].data)[: (graph[node].nnz + 1) // 2]
        assert np.array_equal(lengths[node].toarray()[0, nearest[node][nearest[node] >= 0]], half)
        assert radii[node] == half[-1]


@pytest.mark.parametrize("seed", range(3))
def test_expansion_equals_its_description(seed):
    rng = np.random.default_rng(seed)
    upper = sparse.triu(planted(80, 20, 0.3, 0.05, seed)[0]).multiply(rng.random((80, 80), np.float32))
    graph, order = (upper + upper.T).tocsr(), rng.permutation(80)
    weights = graph.toarray().astype(float)
    strengths, clusters = weights.sum(axis=1), []
    for v in order:
        gains = [weights[v, c].sum() - strengths[v] * strengths[c].sum() / weights.sum() for c in clusters]
        if max(gains, default=0) > 0:
            clusters[np.argmax(gains)].append(v)
        else:
            clusters.append([v])
    labels = grow_basins(Network.of(graph), order, strengths, 1 / weights.sum())
    assert {frozenset(np.flatnonzero(labels == c)) for c in set(labels)} == set(map(frozenset, clusters))


@pytest.mark.parametrize("density", ["core", "degree", "knn"])
@pytest.mark.parametrize("propagation", ["dane", "hybrid"])
def test_planted_groups_are_found(propagation, density):
    graph, y = planted(600, 50, 0.4, 0.005)
    assert ami(y, cluster_graph(graph, propagation, density=density)) > 0.95


@pytest.mark.parametrize("propagation", ["dane", "hybrid"])
def test_core_numbers_order_the_seeds_of_points_too(blobs, propagation):
    labels = CluProp(propagation=propagation, density="core", n_clusters=3).fit_predict(blobs[0])
    assert np.array_equal(labels, blobs[1])


def test_isolated_nodes_loops_and_the_callers_matrix(propagation):
    graph = sparse.block_diag([np.ones((5, 5)), np.zeros((1, 1)), np.ones((4, 4))], "csr", np.float32)
    before = graph.copy()
    assert (
        list(cluster_graph(graph, propagation)) == [0] * 5 + [-1 if propagation == "mutual" else 2] + [1] * 4
    )
    assert (graph != before).nnz == 0
    assert len(set(cluster_graph(sparse.csr_array((3, 3)), propagation))) == (
        1 if propagation == "mutual" else 3
    )
