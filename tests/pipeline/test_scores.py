import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment
from sklearn import metrics

from experiments.config.outputs import OwnMeasure
from experiments.scores import compare, measure


def related_partitions(seed, n=150):
    rng = np.random.default_rng(seed)
    first = rng.integers(-1, rng.integers(2, 30), n)
    return first, np.where(rng.random(n) < rng.random(), first, rng.integers(0, rng.integers(1, 60), n))


@pytest.mark.parametrize("seed", range(10))
def test_cc_is_the_pearson_correlation_over_all_pairs(seed):
    first, second = related_partitions(seed)
    i, j = np.triu_indices(len(first), 1)
    pearson = np.corrcoef(first[i] == first[j], second[i] == second[j])[0, 1]
    assert compare(first, second)["cc"] == pytest.approx(100 * pearson)


def test_cc_worked_on_paper():
    scores = compare(np.array([0, 0, 0, 1, 1, 1]), np.array([0, 0, 1, 1, 2, 2]))
    assert scores["cc"] == pytest.approx(100 * 12 / 1944**0.5)


@pytest.mark.parametrize(("seed", "n"), [*((seed, 150) for seed in range(10)), (0, 5), (1, 200_000)])
def test_the_other_scores_are_scikit_learns(seed, n):
    first, second = related_partitions(seed, n)
    scores = compare(first, second)
    assert scores["ami"] == pytest.approx(100 * metrics.adjusted_mutual_info_score(first, second), abs=1e-6)
    assert scores["nmi"] == pytest.approx(100 * metrics.normalized_mutual_info_score(first, second), abs=1e-6)
    assert scores["ari"] == pytest.approx(100 * metrics.adjusted_rand_score(first, second), abs=1e-6)


def test_pair_counts_do_not_overflow():
    # Halves against their quarters: the correlation tends to 1 / sqrt(3).
    rows = np.arange(400_000)
    assert compare(rows % 2, rows % 4)["cc"] == pytest.approx(100 / 3**0.5, abs=0.01)


@pytest.mark.parametrize("seed", range(5))
def test_renaming_clusters_or_swapping_sides_changes_no_score(seed):
    first, second = related_partitions(seed)
    renamed = np.random.default_rng(seed).permutation(100)[second]
    assert compare(renamed, first) == pytest.approx(compare(first, second), abs=1e-9)


def test_trivial_partitions():
    one, singletons, halves = np.zeros(8, int), np.arange(8), np.arange(8) % 2
    for labels in (one, singletons, halves):
        assert set(compare(labels, labels + 1).values()) == {100}
    for pair in ((one, halves), (singletons, halves), (one, singletons)):
        scores = compare(*pair)
        assert [scores["ami"], scores["ari"], scores["cc"]] == pytest.approx([0, 0, 0], abs=1e-9)


@pytest.mark.parametrize("seed", range(20))
def test_accuracy_is_the_hungarian_methods_and_the_rest_are_scikit_learns(seed):
    classes, labels = related_partitions(seed)
    found, known = measure(classes, labels - 1), classes >= 0
    classes, labels = classes[known], labels[known] - 1
    table = metrics.cluster.contingency_matrix(classes, labels)
    best = table[linear_sum_assignment(table, maximize=True)].sum()
    assert found["acc"] == pytest.approx(100 * best / len(classes))
    assert found["purity"] == pytest.approx(100 * table.max(axis=0).sum() / len(classes))
    assert found["v_measure"] == pytest.approx(100 * metrics.v_measure_score(classes, labels))
    labelled = metrics.adjusted_mutual_info_score(classes[labels >= 0], labels[labels >= 0])
    assert found["labelled_ami"] == pytest.approx(100 * labelled, abs=1e-6)


def test_a_clustering_of_noise_alone_has_no_score_on_its_labelled_rows():
    found = measure(np.arange(8) % 2, np.full(8, -1))
    assert (found["noise"], found["acc"], "labelled_ami" in found) == (100, 50, False)


def test_an_own_measure_gets_its_arguments_and_a_failure_names_its_file():
    classes, labels = np.array([0, 0, 1, 1, -1]), np.array([0, 1, 2, 2, 0])
    own = OwnMeasure(_target_="sklearn.metrics.v_measure_score", beta=0).model_dump()
    assert measure(classes, labels, {"homogeneity": own})["homogeneity"] == pytest.approx(1)
    with pytest.raises(RuntimeError, match=r"conf/measure/sum\.yaml: numpy\.add gave no number"):
        measure(classes, labels, {"sum": {"target": "numpy.add"}})
