"""The quality of the default rule, on generated data."""

import numpy as np
import pytest
from sklearn.datasets import load_digits, make_blobs, make_circles, make_moons
from sklearn.metrics import adjusted_mutual_info_score as ami

from cluprop import CluProp


@pytest.mark.parametrize("n", [300, 1000, 5000])
@pytest.mark.parametrize("seed", [0, 1, 42])
def test_what_a_newcomer_tries_first(n, seed):
    for X, y in (
        make_moons(n, noise=0.05, random_state=seed),
        make_circles(n, noise=0.05, factor=0.5, random_state=seed),
        make_blobs(n, centers=[[0, 0], [7, 0], [0, 7]], random_state=seed),
    ):
        assert ami(y, CluProp().fit_predict(X)) >= 0.95


@pytest.mark.parametrize("dimensions", [2, 3, 10, 50])
@pytest.mark.parametrize("shape", ["standard_normal", "random"])
def test_one_blob_or_cube_is_one_cluster_but_for_chance(dimensions, shape):
    draw = getattr(np.random.default_rng(0), shape)
    whole = [CluProp().fit(draw((n, dimensions))).n_clusters_ == 1 for n in range(300, 2300, 200)]
    assert sum(whole) >= 9


def test_a_lattice_is_one_cluster():
    assert CluProp().fit(np.indices((40, 40)).reshape(2, -1).T).n_clusters_ == 1


@pytest.mark.parametrize(("dimensions", "count"), [(8, 2), (32, 150), (128, 20)])
def test_mixtures(dimensions, count):
    X, y = make_blobs(40 * count, dimensions, centers=count, cluster_std=3, random_state=0)
    assert ami(y, CluProp().fit_predict(X)) > 0.97


def test_many_large_touching_clusters_stay_apart():
    X, y = make_blobs(20_000, centers=4 * np.indices((4, 4)).reshape(2, -1).T, random_state=0)
    assert ami(y, CluProp().fit_predict(X)) > 0.7


def test_a_small_cluster_beside_a_large_one():
    X, y = make_blobs([3000, 60], centers=[[0, 0], [9, 0]], random_state=0)
    assert ami(y, CluProp().fit_predict(X)) > 0.95


def test_background_noise_does_not_join_the_moons():
    X, y = make_moons(2000, noise=0.05, random_state=0)
    noise = np.random.default_rng(0).uniform(-1.5, 2.5, (300, 2))
    assert ami(y, CluProp().fit_predict(np.vstack([X, noise]))[:2000]) > 0.95


def test_digits_and_resolution():
    X, y = load_digits(return_X_y=True)
    coarse, default, fine = (CluProp(resolution=r).fit_predict(X) for r in (0.1, 1, 10))
    assert ami(y, default) > 0.88 and coarse.max() < default.max() < fine.max()
