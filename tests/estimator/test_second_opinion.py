"""Groups that a neighbour graph alone misses, and single bodies that must stay whole."""

import numpy as np
import pytest
from sklearn.datasets import make_blobs
from sklearn.metrics import adjusted_rand_score as ari
from sklearn.neighbors import kneighbors_graph

from cluprop import CluProp


@pytest.fixture(params=range(2))
def rng(request):
    return np.random.default_rng(request.param)


def test_groups_that_differ_in_shape_but_not_in_size(rng):
    y = np.arange(200) % 2
    X = rng.normal(30, 7, (200, 1)) + np.outer(y, [1, -1, 1, -1, 0]) + rng.normal(0, 0.3, (200, 5))
    assert ari(y, CluProp().fit_predict(X)) > 0.9


def test_classes_of_ten_rows(rng):
    y = np.arange(100) % 10
    assert ari(y, CluProp().fit_predict(rng.normal(size=(10, 20))[y] + rng.normal(0, 0.6, (100, 20)))) > 0.85


@pytest.mark.parametrize("n", [900, 4000])
def test_round_groups_that_overlap(rng, n):
    y = np.arange(n) % 2
    assert ari(y, CluProp().fit_predict(np.outer(3.2 * y, np.eye(8)[0]) + rng.normal(size=(n, 8)))) > 0.6


def test_a_ring_of_six_touching_blobs_has_six():
    centres = 4.2 * np.column_stack([f(np.arange(6) * np.pi / 3) for f in (np.cos, np.sin)])
    counts = [
        CluProp().fit(make_blobs(240, centers=centres, random_state=at)[0]).n_clusters_ for at in range(4)
    ]
    assert counts == [6] * 4


def test_one_body_stays_whole(rng):
    angles = rng.uniform(0, np.pi, 400)
    bodies = {
        "few rows": rng.normal(size=(80, 10)),
        "wide": rng.normal(size=(100, 500)),
        "line": rng.normal(size=(2000, 1)),
        "heavy tails": rng.standard_t(5, (1000, 3)),
        "arc": np.column_stack([np.cos(angles), np.sin(angles)]) + rng.normal(0, 0.06, (400, 2)),
    }
    assert {name: CluProp().fit(X).n_clusters_ for name, X in bodies.items()} == dict.fromkeys(bodies, 1)


@pytest.mark.parametrize("dimensions", [2, 8])
def test_very_tight_groups_that_form_no_larger_ones_are_the_clusters(rng, dimensions):
    y = np.arange(1600) % 80
    X = rng.normal(size=(80, dimensions))[y] + rng.normal(0, 1e-4, (1600, dimensions))
    assert ari(y, CluProp().fit_predict(X)) > 0.97


@pytest.mark.parametrize("jitter", [1e-7, 2e-5, 1e-4])
@pytest.mark.parametrize("visits", ["equal", "unequal"])
def test_places_recorded_many_times_cluster_by_neighbourhood(rng, jitter, visits):
    towns = np.repeat(range(3), 50)
    places = np.repeat(range(150), 20 if visits == "equal" else rng.geometric(1 / 20, 150))
    X = (0.2 * np.eye(3, 2)[towns] + rng.normal(0, 0.01, (150, 2)))[places]
    assert ari(towns[places], CluProp().fit_predict(X + rng.normal(0, jitter, X.shape))) > 0.9


def test_a_given_graph_of_five_neighbours_is_not_cut_into_fragments(rng):
    y = np.arange(1200) % 6
    graph = kneighbors_graph(
        1.5 * rng.normal(size=(6, 30))[y] + rng.normal(size=(1200, 30)), 5, mode="distance"
    )
    assert ari(y, CluProp(5, metric="precomputed").fit_predict(graph)) > 0.95
