import heapq

import numpy as np
import pytest
from sklearn.cluster import DBSCAN
from sklearn.metrics import adjusted_rand_score

from cluprop import nearest_neighbors
from cluprop.graph import Neighborhood
from cluprop.propagation import propagate
from cluprop.propagation.dane import dane_trace
from cluprop.propagation.settings import Settings


def literal_dane(indices, distances, density):
    """The appendix's pseudocode, line by line."""
    n = len(indices)
    N = [{} for _ in range(n)]
    for x in range(n):
        for y, d in zip(indices[x], distances[x], strict=True):
            N[x][y] = N[y][x] = d
    d_k = distances[:, -1]
    L, R, Q, C = [None] * n, [np.inf] * n, [], -1

    def schedule(x):
        for y, d in N[x].items():
            if L[y] is None and d < R[y]:
                R[y] = d
                heapq.heappush(Q, (R[y] + d_k[y], y, x))

    for x in sorted(range(n), key=lambda x: d_k[x] if density == "knn" else -len(N[x])):
        if L[x] is not None:
            continue
        C += 1
        L[x] = C
        schedule(x)
        while Q:
            _, y, p = heapq.heappop(Q)
            if L[y] is None:
                if any(L[other] == L[p] for other in indices[y]):
                    L[y] = L[p]
                else:
                    C += 1
                    L[y] = C
                schedule(y)
    return L


@pytest.mark.parametrize("density", ["knn", "degree"])
@pytest.mark.parametrize("seed", range(12))
def test_dane_equals_the_pseudocode(density, seed):
    rng = np.random.default_rng(seed)
    X = rng.normal(size=(500, rng.choice([2, 5, 30]))) * rng.choice([0.3, 1, 3], size=(500, 1))
    if seed % 3 == 0:
        X = X.round()  # ties and copies
    lists = nearest_neighbors(X, int(rng.integers(2, 12)))
    trace = dane_trace(Neighborhood(*lists), density)
    assert trace.labels.tolist() == literal_dane(*lists, density)
    step = np.argsort(trace.order)
    reached = trace.predecessors >= 0
    assert (step[trace.predecessors[reached]] < step[reached]).all()


def literal_dbscan_star(X, k, radii):
    """DBSCAN at each radius in turn, on the points that no smaller radius has clustered."""
    labels = np.full(len(X), -1)
    for eps in sorted(radii):
        left = np.flatnonzero(labels < 0)
        found = DBSCAN(eps, min_samples=k).fit_predict(X[left])
        labels[left[found >= 0]] = found[found >= 0] + labels.max() + 1
    return labels


@pytest.mark.parametrize("seed", range(3))
def test_mutual_recovers_the_clusters_of_dbscan_star(seed):
    rng, size, k, sides = np.random.default_rng(seed), 500, 25, [1, 4, 16]
    X = np.vstack([side * (rng.random((size, 2)) + 2) for side in sides])
    # The theorem's radius, at half of each square's density so that its rim is reached too.
    expected = literal_dbscan_star(X, k, [np.sqrt(k / (np.pi * size / side**2 / 2)) for side in sides])
    labels = propagate(Neighborhood(*nearest_neighbors(X, k)), Settings("mutual")).labels
    assert adjusted_rand_score(expected, np.repeat([0, 1, 2], size)) == 1
    assert adjusted_rand_score(expected, labels) == 1


def test_mutual_calls_a_point_without_a_mutual_neighbour_noise():
    lists = nearest_neighbors([[0], [1], [10]], 1)
    assert propagate(Neighborhood(*lists), Settings("mutual")).labels.tolist() == [0, 0, -1]
