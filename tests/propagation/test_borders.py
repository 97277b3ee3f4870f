import numpy as np
import pytest

from cluprop import nearest_neighbors
from cluprop.propagation.auto.borders import Borders, Edges
from cluprop.runtime import Workers


@pytest.mark.parametrize("seed", range(3))
def test_the_tables_follow_their_definitions_through_a_merge(seed):
    rng = np.random.default_rng(seed)
    indices = nearest_neighbors(rng.normal(size=(80, 3)), 6)[0]
    indices[::7, -1] = -1
    edges = Edges(indices, *rng.random((2, 80, 6), np.float32), *rng.random((3, 80)))
    groups, names = np.arange(80) % 6, np.array([0, 1, 0, 3, 1, 5])
    expected = {}
    for i, rank in zip(*np.nonzero(indices >= 0), strict=True):
        j, mutual = indices[i, rank], edges.mutual[i, rank] + 0.003
        shared = edges.rarity[list(set(indices[i]) & set(indices[j]) - {-1})].sum()
        row = edges.weights[i, rank], 1, shared, mutual, mutual * edges.conductivity[[i, j]].min()
        expected.setdefault(tuple(sorted(names[groups[[i, j]]])), []).append(
            [*row, edges.density[[i, j]].min()]
        )

    borders = Borders.measure(edges, groups, Workers(1)).renamed(names)
    low, high, table = borders.between
    found = {(a, a): borders.inner[:, a] for a in names} | dict(
        zip(zip(low, high, strict=True), table.T, strict=True)
    )
    for pair, rows in expected.items():
        np.testing.assert_allclose(
            found[pair], [*np.sum(rows, axis=0)[:-1], np.max(rows, axis=0)[-1]], atol=1e-5
        )
    assert len(low) == sum(a != b for a, b in expected)
