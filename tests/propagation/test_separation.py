import numpy as np
import pytest
from scipy import sparse

from cluprop.propagation.network import reorder
from cluprop.propagation.separation import balance_inside, inside
from cluprop.runtime import Workers


def random_graph(sizes, seed):
    """Random edges inside groups of these sizes, with the nodes shuffled."""
    rng = np.random.default_rng(seed)
    blocks = [sparse.random_array((n, n), density=min(4 / n, 1), dtype=np.float32, rng=rng) for n in sizes]
    graph, order = sparse.csr_matrix(sparse.block_diag(blocks)), rng.permutation(sum(sizes))
    return (graph + graph.T)[order][:, order].sorted_indices()


@pytest.mark.parametrize("seed", range(3))
def test_inside_keeps_just_the_edges_whose_ends_share_a_label(seed):
    graph, labels = random_graph([60, 1], seed), np.random.default_rng(seed).integers(-1, 3, 61)
    assert np.array_equal(inside(graph, labels).toarray(), graph.toarray() * (labels[:, None] == labels))


@pytest.mark.parametrize("unit", [False, True])
def test_balancing_cuts_the_clusters_apart_and_gives_each_a_volume_of_one(unit):
    graph, labels = random_graph([60, 1], 0), np.random.default_rng(0).integers(3, size=61)
    graph.data = np.ones_like(graph.data) if unit else graph.data
    network, position, strengths = balance_inside(reorder(graph, 0, Workers(1)), labels, Workers(1))
    found = sparse.csr_matrix(network[::-1], graph.shape).toarray()[position][:, position]
    expected = graph.toarray() * (labels[:, None] == labels)
    expected /= np.bincount(labels, expected.sum(axis=1))[labels, None]
    np.testing.assert_allclose(found, expected, rtol=1e-5)
    np.testing.assert_allclose(strengths[position], expected.sum(axis=1), rtol=1e-5)
