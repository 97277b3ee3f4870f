import numpy as np
import pytest

from baselines import dbhd


def literal_dbhd(X, D, m, rho, beta):
    labels, rest = np.full(len(X), len(X)), np.arange(len(X))
    while len(rest) > m:
        inner = D[np.ix_(rest, rest)]
        nearest = np.sort(inner)[:, 1 : m + 1]
        a, eps = nearest.mean(axis=1), nearest[:, -1].min()
        N = [set(np.flatnonzero(row <= eps)) for row in inner]
        seed = min(np.flatnonzero(a == a.min()), key=lambda i: tuple(X[rest[i]]))
        C = F = N[seed]
        while F:
            accepted = {p for p in F if len(N[p] & C) >= rho * len(N[p] - C) and beta * a[p] <= a[seed]}
            reached = set().union(*(N[p] for p in accepted)) - C
            C, F = (C | reached) - (F - accepted), reached
        labels[rest[list(C)]] = rest[seed]
        rest = np.delete(rest, list(C))
    return labels


@pytest.mark.parametrize("spare", [2, 100])
@pytest.mark.parametrize(("m", "rho", "beta"), [(4, 0.3, 0.7), (10, 1.2, 0.1), (16, 0.5, 0.9), (30, 1.8, 0)])
def test_dbhd_follows_its_definition_however_short_its_lists(
    m, rho, beta, spare, digits, labels_of, distances_of, same_partition, monkeypatch
):
    monkeypatch.setattr(dbhd, "list_length", lambda setting: m + spare)
    X = digits[0][:400]
    labels = labels_of("dbhd", X, min_cluster_size=m, rho=rho, beta=beta)
    assert labels.max() > 3
    assert same_partition(labels, literal_dbhd(X, distances_of(X, "euclidean"), m, rho, beta))


def test_dbhd_breaks_ties_by_coordinates(labels_of, distances_of, same_partition):
    X = np.random.default_rng(0).permutation(
        np.unique(np.random.default_rng(1).integers(0, 16, (200, 2)), axis=0)
    )
    labels = labels_of("dbhd", X, "manhattan", min_cluster_size=5, rho=1.2, beta=0.7)
    assert same_partition(labels, literal_dbhd(X, distances_of(X, "manhattan"), 5, 1.2, 0.7))
