"""Every metric's name against SciPy or scikit-learn, and what holds of all lists."""

import warnings

import numpy as np
import pytest
from scipy import sparse, stats
from scipy.spatial.distance import cdist
from sklearn.metrics import DistanceMetric
from sklearn.metrics.pairwise import haversine_distances

from cluprop import CluProp, nearest_neighbors
from cluprop.neighbors import dispatch
from cluprop.neighbors.api import query_neighbors
from cluprop.neighbors.metric_table import METRIC_CODES, METRICS, metric_facts

RNG = np.random.default_rng(0)
SIGNED = RNG.normal(size=(150, 12)) * (RNG.random((150, 12)) < 0.6) * np.arange(1, 13)
POSITIVE, BYTES = np.abs(SIGNED), RNG.integers(256, size=(150, 6), dtype=np.uint8)
PLACES = RNG.uniform(-1, 1, (150, 2)) * [np.pi / 2, np.pi]
BITS, SHARES = np.unpackbits(BYTES, axis=1).astype(bool), POSITIVE / POSITIVE.sum(axis=1, keepdims=True)

NATIVE = {
    "l2": (SIGNED, cdist(SIGNED, SIGNED)),
    "dot": (SIGNED, cdist(SIGNED, SIGNED, "cosine")),
    "taxicab": (SIGNED, cdist(SIGNED, SIGNED, "cityblock")),
    "minkowski": (SIGNED, cdist(SIGNED, SIGNED, "minkowski")),
    "sqeuclidean": (SIGNED, cdist(SIGNED, SIGNED, "sqeuclidean")),
    "seuclidean": (SIGNED, cdist(SIGNED, SIGNED, "seuclidean", V=SIGNED.var(axis=0, ddof=1))),
    "mahalanobis": (SIGNED, cdist(SIGNED, SIGNED, "mahalanobis", VI=np.linalg.inv(np.cov(SIGNED.T)))),
    "haversine": (PLACES, haversine_distances(PLACES)),
    "true_angular": (SIGNED, np.arccos(1 - cdist(SIGNED, SIGNED, "cosine")) / np.pi),
    "hellinger": (POSITIVE, cdist(SHARES**0.5, SHARES**0.5) / 2**0.5),
    "spearmanr": (SIGNED, 1 - stats.spearmanr(SIGNED, axis=1).statistic),
    "bit_hamming": (BYTES, 48 * cdist(BITS, BITS, "hamming")),
}


def assert_valid(indices, distances, n):
    assert (
        (indices >= 0).all() and (indices < n).all() and (indices != np.arange(len(indices))[:, None]).all()
    )
    assert (np.diff(np.sort(indices, axis=1), axis=1) > 0).all()
    assert np.isfinite(distances).all() and (distances >= 0).all() and (np.diff(distances, axis=1) >= 0).all()


@pytest.mark.parametrize("container", [np.asarray, sparse.csr_matrix])
@pytest.mark.parametrize("method", ["exact", "fast"])
@pytest.mark.parametrize("metric", NATIVE)
def test_a_metric_in_other_coordinates_agrees_with_its_reference(metric, method, container):
    X, truth = NATIVE[metric]
    indices, distances = nearest_neighbors(container(X), 6, metric=metric, method=method)
    assert_valid(indices, distances, len(X))
    np.testing.assert_allclose(distances, np.take_along_axis(truth, indices, 1), rtol=1e-4, atol=1e-6)
    assert np.isclose(distances, np.sort(truth, axis=1)[:, 1:7], rtol=1e-4, atol=1e-6).mean() > 0.9
    asked = query_neighbors(container(X), X[:9], 4, metric=metric, method="exact")[1]
    np.testing.assert_allclose(asked, np.sort(truth[:9], axis=1)[:, :4], rtol=1e-4, atol=1e-6)


def circular(p, q):
    """On a circle, the least cost over the places at which to cut it open."""
    places = np.arange(len(p))
    return min(stats.wasserstein_distance(places, places, np.roll(p, s), np.roll(q, s)) for s in places)


def tsss(x, y):
    """Heidarian and Dinneen's triangle times their sector."""
    a, b, angle = np.linalg.norm(x), np.linalg.norm(y), np.arccos(1 - cdist([x], [y], "cosine")[0, 0])
    angle += np.radians(10)
    return a * b * np.sin(angle) / 2 * (np.linalg.norm(x - y) + abs(a - b)) ** 2 * angle / 2


def of_sets(name):
    return lambda x, y: DistanceMetric.get_metric(name).pairwise([x != 0], [y != 0])[0, 0]


SETS = [
    "jaccard",
    "dice",
    "matching",
    "kulsinski",
    "rogerstanimoto",
    "russellrao",
    "sokalmichener",
    "sokalsneath",
]
PASSED_ON = {
    **{name: (SIGNED.round() + 1e12, name) for name in ("chebyshev", "hamming", "correlation")},
    **{name: (SIGNED, of_sets(name)) for name in SETS},
    "braycurtis": (POSITIVE, "braycurtis"),
    "yule": (SIGNED != 0, "yule"),
    "bit_jaccard": (BYTES, lambda x, y: of_sets("jaccard")(*np.unpackbits(np.uint8([x, y]), axis=1))),
    "symmetric_kl": (1e-9 * (POSITIVE + 1), lambda p, q: stats.entropy(p, q) + stats.entropy(q, p)),
    "wasserstein_1d": (POSITIVE, lambda p, q: stats.wasserstein_distance(range(12), range(12), p, q)),
    "circular_kantorovich": (POSITIVE, circular),
    "tsss": (SIGNED, tsss),
}


@pytest.mark.parametrize("metric", PASSED_ON)
def test_what_pynndescent_is_given_agrees_with_the_reference(metric, monkeypatch):
    """Its distance functions run uncompiled here, on the rows that its search would get."""
    from pynndescent.distances import named_distances

    def all_pairs(X, k, base, *rest, **settings):
        measure, rows = named_distances[base].py_func, np.array(X, np.float32)
        distances = np.array([[measure(x, y) for y in np.delete(rows, i, 0)] for i, x in enumerate(rows)])
        return np.zeros((len(X), k), np.int32), np.sort(distances, axis=1)

    monkeypatch.setattr(dispatch, "nndescent_lists", all_pairs)
    X, reference = PASSED_ON[metric][0][:5], PASSED_ON[metric][1]
    truth = np.sort(cdist(X, X, reference)[~np.eye(5, dtype=bool)].reshape(5, 4), axis=1)
    np.testing.assert_allclose(nearest_neighbors(X, 4, metric=metric)[1], truth, rtol=1e-3, atol=1e-6)


def test_every_name_of_pynndescents_is_tested_or_refused():
    from pynndescent.distances import named_distances

    assert set(METRICS) == {*named_distances, "precomputed"}
    tested = [metric_facts(name) for name in (*METRIC_CODES, *NATIVE, *PASSED_ON)]
    for name in named_distances:
        if METRICS[name] not in tested:
            with pytest.raises(ValueError, match=f"'{name}' is not supported"):
                CluProp(metric=name).fit(POSITIVE)


@pytest.mark.parametrize(
    ("metric", "X", "message"),
    [
        ("haversine", np.degrees(PLACES), "radians"),
        ("haversine", SIGNED, "two columns"),
        ("hellinger", SIGNED, "Negative"),
        ("bit_hamming", POSITIVE, "bytes"),
        ("mahalanobis", SIGNED[:9], "equally far"),
        ("Cosine", SIGNED, "did you mean 'cosine'"),
    ],
)
def test_rows_that_a_metric_cannot_take_are_refused(metric, X, message):
    with pytest.raises(ValueError, match=message):
        nearest_neighbors(X, 3, metric=metric)


@pytest.mark.parametrize("metric", METRIC_CODES)
@pytest.mark.parametrize("method", ["exact", "fast"])
@pytest.mark.parametrize("container", [np.asarray, sparse.csr_matrix])
def test_lists_stay_valid_under_ties(metric, method, container, monkeypatch):
    monkeypatch.setattr(
        "cluprop.neighbors.calibration._ALWAYS_AFFORDABLE", 4
    )  # so that the lists are refined
    monkeypatch.setattr("cluprop.neighbors.calibration._PROBE_BUDGET", 0)
    X = np.random.default_rng(0).random((1500, 300)) < 0.03
    X[:, 0] = True
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "the fast search")
        assert_valid(*nearest_neighbors(container(X), 15, metric=metric, method=method), len(X))


@pytest.mark.parametrize("metric", ["euclidean", "manhattan", "seuclidean", "mahalanobis"])
@pytest.mark.parametrize("method", ["exact", "fast"])
@pytest.mark.parametrize("container", [np.asarray, np.float32, sparse.csr_matrix])
@pytest.mark.parametrize("width", [3, 12])
def test_a_constant_column_or_an_offset_changes_no_distance(metric, method, container, width):
    X = np.round(16 * SIGNED[:, :width])
    plain = nearest_neighbors(container(X), 5, metric=metric, method="exact")[1]
    for changed in (np.c_[X, np.full(150, 1e30)], X + (1e6 if container is np.float32 else 1e13)):
        distances = nearest_neighbors(container(changed), 5, metric=metric, method=method)[1]
        assert np.isclose(distances, plain, rtol=1e-3, atol=1e-5).mean() >= (1 if method == "exact" else 0.9)


@pytest.mark.parametrize("metric", ["cosine", "jensen_shannon", "true_angular"])
@pytest.mark.parametrize("container", [np.asarray, sparse.csr_matrix])
@pytest.mark.parametrize("unit", [1, 0.37])
def test_proportional_rows_are_predicted_as_they_were_labelled(metric, container, unit):
    for seed in range(3):
        X = np.random.default_rng(seed).integers(1, 9, (300, 2))
        model = CluProp(3, metric=metric, propagation="leiden").fit(container(unit * X))
        assert np.array_equal(model.predict(container(unit * X)), model.labels_)
        assert unit != 1 or len(set(model.labels_[X[:, 0] == X[:, 1]])) == 1


@pytest.mark.parametrize("container", [np.asarray, sparse.csr_matrix])
def test_a_poor_recall_is_told_truly(container, monkeypatch):
    monkeypatch.setattr("cluprop.neighbors.calibration._ALWAYS_AFFORDABLE", 2)
    monkeypatch.setattr("cluprop.neighbors.calibration._PROBE_BUDGET", 0)
    monkeypatch.setattr("cluprop.neighbors.refine._MOST_ROUNDS", 0)
    rng = np.random.default_rng(0)
    X = rng.uniform(1, 1.1, (4000, 800)) * (rng.random((4000, 800)) < 0.05)
    with pytest.warns(UserWarning, match="recall of about") as caught:
        distances = nearest_neighbors(container(X), 10, metric="cosine", method="fast")[1][:200]
    true = (distances <= np.sort(cdist(X[:200], X, "cosine"), axis=1)[:, 10:11] * 1.00001).mean()
    assert float(str(caught[0].message).split("about ")[1][:4]) == pytest.approx(true, abs=0.07)
