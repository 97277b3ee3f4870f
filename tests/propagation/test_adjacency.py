import numpy as np
import pytest
from scipy import sparse

from cluprop import cluster_graph


@pytest.mark.parametrize("seed", range(20))
def test_any_one_uneven_entry_is_found(seed):
    rng = np.random.default_rng(seed)
    upper = np.triu(rng.integers(3, size=(12, 12)))
    dense = upper + upper.T
    assert len(cluster_graph(sparse.csr_matrix(dense))) == 12
    row, column = sorted(rng.choice(12, 2, replace=False))
    dense[row, column] += 1
    with pytest.raises(ValueError, match=f"row {row}, column {column} differs"):
        cluster_graph(sparse.csr_matrix(dense))


def test_a_directed_ring_is_not_taken_for_symmetric():
    with pytest.raises(ValueError, match="symmetric"):
        cluster_graph(np.roll(np.eye(6), 1, axis=1))


@pytest.mark.parametrize("propagation", ["leiden", "louvain", "lpa", "dane", "hybrid", "auto", "mutual"])
@pytest.mark.parametrize("weight", [1, 5])
def test_the_callers_matrix_is_not_changed(propagation, weight):
    graph = sparse.csr_matrix(weight * (np.kron(np.eye(2), np.ones((6, 6))) - np.eye(12)), dtype=np.float32)
    before = graph.copy()
    cluster_graph(graph, propagation, n_clusters=3)
    for name in ("data", "indices", "indptr"):
        assert np.array_equal(getattr(graph, name), getattr(before, name))
