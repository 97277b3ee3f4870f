import numpy as np
import pytest

from cluprop import nearest_neighbors
from cluprop.graph import WEIGHTS, Neighborhood


def naive_graph(indices, distances, weights):
    n = len(indices)
    radii = distances[:, -1].astype(float)
    dense = np.zeros((n, n))
    for i in range(n):
        for rank, (j, d) in enumerate(zip(indices[i], distances[i].astype(float), strict=True), 1):
            dense[i, j] = dense[j, i] = {
                "unit": 1,
                "rank": dense[i, j] + 1 / rank,
                "local": np.exp(-(d**2) / (radii[i] * radii[j])),
                "inverse": 1 / (d + radii.mean() / 1000),
                "distance": d,
            }[weights]
    return dense


@pytest.mark.parametrize("weights", WEIGHTS)
@pytest.mark.parametrize("k", [1, 8, 21])
def test_weights_follow_their_definitions(weights, k):
    lists = nearest_neighbors(np.random.default_rng(k).normal(size=(120, 3)), k)
    graph = Neighborhood(*lists).graph(weights)
    np.testing.assert_allclose(graph.toarray(), naive_graph(*lists, weights), rtol=1e-5, atol=1e-8)
    assert (graph != graph.T).nnz == 0
    assert all((np.diff(row) > 0).all() for row in np.split(graph.indices, graph.indptr[1:-1]))


def test_missing_entries_and_the_row_itself_are_masked():
    lists = Neighborhood([[0, 1], [2, -1], [1, 2], [-1, -1]], [[0, 3], [1, np.inf], [1, 1], [np.inf, np.inf]])
    assert lists.graph("distance").toarray().tolist() == [
        [0, 3, 0, 0],
        [3, 0, 1, 0],
        [0, 1, 0, 0],
        [0, 0, 0, 0],
    ]
    assert lists.radii().tolist() == [3, 1, 1, np.inf]


@pytest.mark.parametrize("weights", WEIGHTS)
@pytest.mark.parametrize("others", [0, 30])
def test_identical_rows_get_finite_weights(weights, others):
    X = np.vstack([np.ones((20, 2)), np.random.default_rng(0).normal(size=(others, 2))])
    graph = Neighborhood(*nearest_neighbors(X, 5)).graph(weights)
    assert np.isfinite(graph.data).all()
    assert weights == "distance" or (graph.data > 0).all()


def test_a_ring_too_long_for_int32_pair_numbers():
    n = 50_000
    graph = Neighborhood((np.arange(n)[:, None] + 1) % n, np.ones((n, 1))).graph()
    assert graph.nnz == 2 * n
    assert graph[n - 1].indices.tolist() == [0, n - 2]
