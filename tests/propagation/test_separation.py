import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from cluprop.propagation.leiden import leiden
from cluprop.propagation.network import Network
from cluprop.propagation.separation import inside, shares_of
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


@pytest.mark.parametrize("threads", [2, 3, 300])
def test_a_component_goes_to_one_thread(threads):
    graph = random_graph([1000] * 12 + [1] * 5, threads)
    shares, (count, components) = shares_of(Network.of(graph), threads), connected_components(graph)
    assert len(set(zip(components, shares, strict=True))) == count
    assert np.bincount(shares).max() <= len(shares) / min(threads, 8) + 1000


def test_components_that_move_at_the_same_time_end_as_they_would_in_turn():
    graph = random_graph([9000, 14000, 300, 12000, 1], 0)
    alone, *shared = (leiden(graph, resolution=4, workers=Workers(threads)) for threads in (1, 2, 3))
    assert alone.max() > 5 and all(np.array_equal(alone, labels) for labels in shared)
