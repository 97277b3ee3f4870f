"""The quality of the default rule, on generated data."""

import numpy as np
import pytest
from sklearn.datasets import load_digits, make_blobs, make_circles, make_moons
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.metrics import adjusted_mutual_info_score as ami
from sklearn.metrics import adjusted_rand_score, homogeneity_score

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


@pytest.mark.parametrize("shape", ["standard_normal", "random"])
def test_chance_gaps_do_not_cut_a_large_body_in_a_plane(shape):
    X = getattr(np.random.default_rng(0), shape)((60_000, 2))
    assert np.mean(CluProp().fit_predict(X) == 0) > 0.95


@pytest.mark.parametrize(("side", "gap"), [(10, 3.5), (20, 4.0)])
def test_many_rows_of_touching_clusters_are_not_taken_for_one_body(side, gap):
    rng, centres = np.random.default_rng(0), gap * np.indices((side, side)).reshape(2, -1).T
    X = centres[rng.integers(side**2, size=60_000)] + rng.normal(size=(60_000, 2))
    assert 0.6 * side**2 < CluProp().fit(X).n_clusters_ < 1.4 * side**2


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


def test_background_noise_leaves_both_moons_whole():
    X, y = make_moons(2000, noise=0.05, random_state=0)
    noise = np.random.default_rng(0).uniform(-1.5, 2.5, (300, 2))
    assert ami(y, CluProp().fit_predict(np.vstack([X, noise]))[:2000]) > 0.95


def test_background_noise_never_joins_the_moons_and_seldom_splits_one():
    whole = 0
    for seed in range(12):
        X, y = make_moons(2000, noise=0.05, random_state=seed)
        noise = np.random.default_rng(seed).uniform(-1.5, 2.5, (300, 2))
        labels = CluProp().fit_predict(np.vstack([X, noise]))[:2000]
        assert homogeneity_score(y, labels) > 0.95
        whole += ami(y, labels) > 0.95
    assert whole >= 10


def test_digits_and_resolution():
    X, y = load_digits(return_X_y=True)
    coarse, default, fine = (CluProp(resolution=r).fit_predict(X) for r in (0.1, 1, 10))
    assert ami(y, default) > 0.88 and coarse.max() < default.max() < fine.max()


@pytest.mark.parametrize(("dimensions", "apart", "least"), [(2, 4.5, 0.8), (10, 4.5, 0.7), (50, 4.5, 0.7)])
def test_touching_gaussians_stay_apart(dimensions, apart, least):
    centres = apart / 2**0.5 * np.vstack([np.eye(2, dimensions), -np.eye(2, dimensions)])
    X, y = make_blobs(
        2400, centers=centres if dimensions == 2 else apart / 2**0.5 * np.eye(4, dimensions), random_state=0
    )
    assert ami(y, CluProp().fit_predict(X)) > least


@pytest.mark.parametrize("seed", range(3))
def test_topics_without_a_bottleneck_do_not_collapse(seed):
    rng, y = np.random.default_rng(seed), np.arange(1500) % 6
    words = (
        np.where(rng.random((1500, 12)) < 0.45, 200 * y[:, None] + 200, 0) + rng.zipf(1.2, (1500, 12)) % 200
    )
    X = TfidfVectorizer().fit_transform(" ".join(f"w{word}" for word in row) for row in words)
    ours, plain = (
        ami(y, CluProp(metric="cosine", propagation=name).fit_predict(X)) for name in ("auto", "leiden")
    )
    assert plain > 0.4 and ours > plain - 0.05


@pytest.mark.parametrize(("dimensions", "metric"), [(128, "cosine"), (32, "euclidean")])
def test_groups_smaller_than_a_list_beside_a_large_one(dimensions, metric):
    rng = np.random.default_rng(dimensions)
    y = np.repeat(range(41), [1500, *rng.integers(5, 11, 40)])
    X = rng.normal(size=(41, dimensions))[y] + rng.normal(0, 0.4, (len(y), dimensions))
    assert ami(y, CluProp(metric=metric).fit_predict(X)) == pytest.approx(1)


def test_one_row_more_changes_little():
    X = make_blobs(2000, centers=12, random_state=2)[0]
    before = CluProp().fit_predict(X)
    after = (CluProp().fit_predict(np.vstack([X, X[i] + 0.3]))[:-1] for i in range(20))
    assert sum(adjusted_rand_score(before, labels) >= 0.9 for labels in after) >= 16
