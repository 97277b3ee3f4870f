import numpy as np
import pytest
from scipy import sparse

from cluprop.propagation.auto.ensemble import Ensemble
from cluprop.propagation.labels import common_refinement, heaviest, majorities

NODES = np.arange(120)
HALVES, QUARTERS, WHOLE = NODES // 60, NODES // 30, 0 * NODES


def same(a, b):
    return len(set(zip(a, b, strict=True))) == len(set(a)) == len(set(b))


def test_borders_that_recur_stay_and_each_partitions_own_go():
    chance = [2 * HALVES + (cut < NODES % 60) for cut in (8, 50)]
    assert same(Ensemble.of(NODES, [*chance, HALVES, np.roll(HALVES, 1)], [1] * 4).consensus(1), HALVES)


def test_each_part_of_the_data_takes_the_clusters_that_recur_there():
    wanted = np.minimum(QUARTERS, 2)
    assert same(Ensemble.of(NODES, [HALVES, QUARTERS, wanted], [1] * 3).consensus(1), wanted)


def test_the_nearest_scales_decide():
    ensemble = Ensemble.of(NODES, [QUARTERS, HALVES, WHOLE], [1, 8, 64])
    for scale, expected in ((1, QUARTERS), (8, HALVES), (64, WHOLE)):
        assert same(ensemble.consensus(scale), expected)


def test_larger_scales_that_find_no_border_abstain():
    ensemble = Ensemble.of(NODES, [np.roll(HALVES, 9), HALVES, HALVES, *[WHOLE] * 9], [0.7, 1, 1, *[3] * 9])
    assert same(ensemble.consensus(1), HALVES)


@pytest.mark.parametrize("seed", range(3))
def test_the_helpers_follow_their_definitions(seed):
    rng = np.random.default_rng(seed)
    groups, labels = rng.integers(-1, 9, (2, 60))
    table = np.array([np.bincount(labels[(groups == g) & (labels >= 0)], minlength=9) for g in range(10)])
    expected = np.where(table.any(axis=1), table.argmax(axis=1), -1)
    assert np.array_equal(heaviest(sparse.csr_matrix(table)), expected)
    assert np.array_equal(majorities(groups, labels, 10), expected)
    assert same(common_refinement([groups, labels]), list(zip(groups, labels, strict=True)))
