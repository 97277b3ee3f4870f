import numpy as np
import pytest
from sklearn.cluster import DBSCAN
from sklearn.metrics import adjusted_rand_score
from sklearn.preprocessing import normalize

from baselines import load
from baselines.common import projections
from baselines.common.embeddings import fourier_features, jensen_shannon_features
from baselines.common.space import Space
from baselines.sngdbscan import sampled_edges


@pytest.mark.parametrize(
    ("metric", "radii"), [("euclidean", (18, 24)), ("cosine", (0.035, 0.06)), ("manhattan", (90, 120))]
)
def test_a_grid_in_one_pass_gives_scikit_learns_labels(metric, radii, digits, problem_of):
    X = digits[0]
    grid = [{"eps": eps, "min_samples": samples} for eps in radii for samples in (1, 4, 15)]
    runs = list(load("dbscan").run(problem_of(X, metric), grid, [0]))
    assert len(runs) == len(grid)
    for run in runs:
        expected = DBSCAN(metric=metric, **run.setting).fit_predict(X.astype(np.float64))
        np.testing.assert_array_equal(run.labels, expected)


def test_chord_is_euclidean_between_unit_rows(digits, labels_of):
    expected = DBSCAN(0.3, min_samples=10).fit_predict(normalize(digits[0]))
    np.testing.assert_array_equal(labels_of("dbscan", digits[0], "cosine", eps=0.3, chord=True), expected)


def test_sngdbscan_on_all_pairs_is_dbscan(digits, labels_of):
    expected = DBSCAN(21, min_samples=10).fit_predict(digits[0])
    np.testing.assert_array_equal(labels_of("sngdbscan", digits[0], eps=21, p=1), expected)


def test_sngdbscan_gives_each_point_its_own_draws_of_other_points(blobs, problem_of):
    ((edges,),) = sampled_edges(Space(problem_of(blobs[0])), 1e9, 0.05, seed=0)
    assert (np.bincount(edges.heads) == 20).all()
    assert (edges.heads != edges.tails).all()
    assert len(np.unique(edges.tails)) == 400


def test_sdbscan_with_every_point_a_candidate_is_dbscan(digits, labels_of):
    X = digits[0][:400]
    labels = labels_of("sdbscan", X, "cosine", eps=0.06, top_points=400, top_directions=2, n_projections=16)
    np.testing.assert_array_equal(labels, DBSCAN(0.06, min_samples=10, metric="cosine").fit_predict(X))


@pytest.fixture
def index(digits, problem_of, monkeypatch):
    monkeypatch.setattr(projections, "TASK_ROWS", 500)
    space = Space(problem_of(digits[0], "cosine"))
    return projections.ProjectionIndex(space, np.asarray, 64, 3, 10, np.random.default_rng(0))


def test_sdbscan_proposes_the_pairs_of_its_definition_once_each(index):
    z, expected = index.project(slice(None)), set()
    for side in (z, -z):
        extreme_points = np.argsort(-side, axis=0)[:10]
        for i, row in enumerate(side):
            partners = extreme_points[:, np.argsort(-row)[:3]].ravel()
            expected |= {frozenset((i, j)) for j in partners if j != i}
    found = [frozenset((i, j)) for i, row in enumerate(index.candidates(0, len(z))) for j in row if j >= 0]
    assert len(found) == len(expected)
    assert set(found) == expected


def test_noise_joins_the_core_point_of_largest_estimated_product(index):
    z = index.project(slice(None))
    labels = np.where(np.arange(len(z)) < 8, np.arange(len(z)), -1)  # under 1% are core, so all are kept
    expected = [(z[:8, t[-3:]].sum(axis=1) - z[:8, t[:3]].sum(axis=1)).argmax() for t in np.argsort(z[8:])]
    assigned = index.assign_noise(labels, labels >= 0, np.random.default_rng(0))
    np.testing.assert_array_equal(assigned, [*range(8), *expected])


@pytest.mark.parametrize("metric", ["euclidean", "manhattan", "jensen_shannon"])
def test_embeddings_approximate_their_kernels(metric, distances_of):
    rng = np.random.default_rng(0)
    X = rng.dirichlet(np.ones(5), 20).astype(np.float32)
    distances = distances_of(X, metric)
    if metric == "jensen_shannon":
        features, kernel = jensen_shannon_features(5, 1024)(X), 1 - distances / np.log(2)
    else:
        features = fourier_features(metric, 5, 20_000, 0.5, rng)(X) / 100
        kernel = np.exp(-(distances**2) / 0.5 if metric == "euclidean" else -distances / 0.5)
    np.testing.assert_allclose(features @ features.T, kernel, atol=0.05)


@pytest.mark.parametrize("metric", load("sdbscan").metrics)
def test_sdbscan_finds_planted_groups(metric, blobs, labels_of):
    assert adjusted_rand_score(blobs[1], labels_of("sdbscan", blobs[0], metric, eps_quantile=0.97)) > 0.95
