import numpy as np
import pytest

from baselines.common.edges import exact_edges
from baselines.common.radius import DEFAULTS, Radii
from baselines.common.space import Space
from baselines.interface import ALL_METRICS


@pytest.mark.parametrize("metric", ALL_METRICS)
def test_distances_are_scipys(metric, problem_of, distances_of):
    X = np.random.default_rng(0).integers(0, 4, (60, 20)).astype(np.uint8) * 80
    expected = distances_of(X, metric) / (np.log(2) if metric == "jensen_shannon" else 1)
    space, rows = Space(problem_of(X, metric)), np.arange(60)
    close = {"rtol": 1e-4, "atol": 1e-6}
    np.testing.assert_allclose(space.between(space.points, space.points), expected, **close)
    np.testing.assert_allclose(
        space.to_partners(rows, np.tile(rows, (60, 1))), expected, atol=1e-4, rtol=1e-4
    )
    np.testing.assert_allclose(space.neighbors(5)[1], np.sort(expected)[:, 1:6], **close)
    np.testing.assert_allclose(space.nearest(rows, rows, 5)[1], np.sort(expected)[:, 1:6], **close)


def test_distances_far_from_the_origin_are_accurate(problem_of, distances_of):
    X = (10_000 + np.random.default_rng(0).random((50, 3))).astype(np.float32)
    space = Space(problem_of(X))
    np.testing.assert_allclose(space.between(X, X), distances_of(X, "euclidean"), rtol=1e-5)


def test_far_tiles_are_skipped_and_no_close_pair_is_lost(problem_of):
    X = np.random.default_rng(0).permutation(8192).astype(np.float32)[:, None]
    space = Space(problem_of(X))
    found = [edges for batch in exact_edges(space, 2.0) for edges in batch]
    pairs = [frozenset(pair) for edges in found for pair in zip(edges.heads, edges.tails, strict=True)]
    assert len(pairs) == len(set(pairs)) == 8191 + 8190
    assert len(found) == 8 + 7


def test_the_hellinger_bound_loses_no_close_pair(problem_of, distances_of):
    X = np.random.default_rng(0).integers(0, 3, (200, 12)).astype(np.uint8) + np.eye(200, 12, dtype=np.uint8)
    space, expected = Space(problem_of(X, "jensen_shannon")), distances_of(X, "jensen_shannon") / np.log(2)
    found = space.between(space.points, space.points, radius=0.2)
    np.testing.assert_allclose(found[expected <= 0.2], expected[expected <= 0.2], rtol=1e-4, atol=1e-6)
    assert np.isinf(found).mean() > 0.5


def test_a_derived_eps_makes_that_share_of_the_points_core(problem_of, distances_of, blobs):
    eps = Radii(Space(problem_of(blobs[0])))({**DEFAULTS, "eps_quantile": 0.6, "min_samples": 7})
    core = (distances_of(blobs[0], "euclidean") <= eps).sum(axis=1) >= 7
    assert core.mean() == pytest.approx(0.6, abs=0.005)
