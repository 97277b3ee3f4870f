import numpy as np
import pytest
from scipy import sparse
from scipy.spatial.distance import cdist
from sklearn.datasets import make_blobs
from sklearn.neighbors import KNeighborsTransformer

from cluprop import nearest_neighbors
from cluprop.neighbors import bounds, exact
from cluprop.neighbors.api import query_neighbors
from cluprop.neighbors.copies import distinct_rows
from cluprop.neighbors.shards import merge_shards, search_shard

METRICS = ["euclidean", "cosine", "manhattan", "jensen_shannon", "canberra"]


def scipy_distances(A, B, metric):
    A, B = np.asarray(A, float), np.asarray(B, float)
    if metric == "jensen_shannon":
        return np.nan_to_num(cdist(A, B, "jensenshannon") ** 2)  # NaN is the root of a rounded zero
    return cdist(A, B, {"manhattan": "cityblock"}.get(metric, metric))


def others(X, metric):
    distances = scipy_distances(X, X, metric)
    np.fill_diagonal(distances, np.inf)
    return distances


def assert_true_distances(lists, truth):
    indices, distances = lists
    np.testing.assert_allclose(distances, np.take_along_axis(truth, indices, 1), rtol=2e-4, atol=1e-7)
    assert (np.diff(distances, axis=1) >= 0).all()
    assert (np.diff(np.sort(indices, axis=1), axis=1) > 0).all()


def assert_exact(lists, truth):
    assert_true_distances(lists, truth)
    np.testing.assert_allclose(lists[1], np.sort(truth, axis=1)[:, : lists[1].shape[1]], rtol=2e-4, atol=1e-7)


def recall(lists, truth):
    k = lists[0].shape[1]
    return (np.take_along_axis(truth, lists[0], 1) <= np.partition(truth, k - 1, axis=1)[:, k - 1 : k]).mean()


def counts(n, d, seed=0):
    """Non-negative rows with many zeros, near a curved surface of six dimensions."""
    rng = np.random.default_rng(seed)
    X = np.maximum(np.sin(rng.normal(size=(n, 6)) @ rng.normal(size=(6, d)) / 2), 0)
    X[:, 0] += 0.1 + rng.random(n) / 10
    return X


@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.parametrize("d", [3, 40])
@pytest.mark.parametrize("dtype", [np.float32, np.float64, np.uint8])
def test_exact_agrees_with_scipy(metric, d, dtype):
    X = (counts(1100, d) * 200).astype(dtype)
    before = X.copy()
    assert_exact(nearest_neighbors(X, 9, metric=metric, method="exact"), others(X, metric))
    assert np.array_equal(X, before)


AWKWARD = {
    "plain": lambda X: X,
    "copies": lambda X: np.vstack([X[:1000], np.repeat(X[:10], 30, axis=0)]),
    "far from the origin": lambda X: X + 50,
    "outliers": lambda X: X * np.where(np.arange(len(X)) % 97, 1, 1e4)[:, None].astype(X.dtype),
    "noise": lambda X: np.random.default_rng(1).random(X.shape, X.dtype),
}


@pytest.mark.parametrize("metric", ["euclidean", "cosine", "jensen_shannon"])
@pytest.mark.parametrize("kind", AWKWARD)
def test_the_shortcuts_of_a_long_exact_search_change_no_list(metric, kind, monkeypatch):
    X = AWKWARD[kind](counts(1300, 96).astype(np.float32))
    options = {"metric": metric, "method": "exact"}
    plain, plain_queries = nearest_neighbors(X, 9, **options), query_neighbors(X, X[:99], 9, **options)
    chosen = []

    def watched(*args):
        chosen.append(bounds.cheapest_bounds(*args))
        return chosen[-1]

    monkeypatch.setattr(exact, "_MANY_QUERIES", 1)
    monkeypatch.setattr(exact, "_LONG_SEARCH", 1)
    monkeypatch.setattr(exact, "SET_UP_PAIRS", 0)
    monkeypatch.setattr(exact, "cheapest_bounds", watched)
    np.testing.assert_array_equal(nearest_neighbors(X, 9, **options), plain)
    np.testing.assert_array_equal(query_neighbors(X, X[:99], 9, **options), plain_queries)
    parts = [search_shard(X, 9, shard, 2, **options) for shard in range(2)]
    np.testing.assert_array_equal(merge_shards(X, parts, metric=metric), plain)
    if kind in ("plain", "noise"):
        assert any(found.width < 96 for found in chosen) == (kind == "plain")


@pytest.mark.parametrize("metric", METRICS)
def test_sparse_rows_agree_with_scipy(metric):
    X = counts(300, 30)
    if metric != "jensen_shannon":
        X[::2, 1:9] *= -1
    assert_exact(nearest_neighbors(sparse.coo_array(X), 7, metric=metric), others(X, metric))


@pytest.mark.parametrize("method", ["exact", "fast"])
@pytest.mark.parametrize("offset", [1e4, 1e9])
def test_tight_groups_far_from_the_origin_keep_their_order(method, offset):
    rng = np.random.default_rng(0)
    X = rng.normal(size=(600, 12)) + offset + 3e3 * rng.integers(2, size=(600, 1))
    assert recall(nearest_neighbors(X, 5, method=method), others(X, "euclidean")) >= 0.97 + 0.03 * (
        method == "exact"
    )


@pytest.mark.parametrize("method", ["exact", "fast"])
@pytest.mark.parametrize("scale", [2.0**-90, 2.0**90])
def test_extreme_scales_change_no_neighbour(method, scale):
    X = counts(500, 20).astype(np.float32)
    plain, scaled = (nearest_neighbors(X * np.float32(s), 5, method=method) for s in (1, scale))
    assert np.array_equal(plain[0], scaled[0])
    assert np.array_equal(plain[1] * np.float32(scale), scaled[1])


@pytest.mark.parametrize("metric", METRICS)
def test_fast_finds_most_neighbours_for_any_threads(metric):
    X = counts(5000, 100).astype(np.float32)
    lists = nearest_neighbors(X, 10, metric=metric, method="fast", n_jobs=1)
    truth = scipy_distances(X[:300], X, metric)
    np.fill_diagonal(truth, np.inf)
    head = lists[0][:300], lists[1][:300]
    assert_true_distances(head, truth)
    assert recall(head, truth) >= 0.94
    np.testing.assert_array_equal(lists, nearest_neighbors(X, 10, metric=metric, method="fast", n_jobs=3))


def test_refinement_makes_up_for_a_sketch_that_misleads():
    X = np.random.default_rng(0).normal(size=(3000, 12))  # Canberra is far from Euclidean across signs
    lists = nearest_neighbors(X, 10, metric="canberra", method="fast", recall=0.995)
    truth = others(X, "canberra")
    assert_true_distances(lists, truth)
    assert recall(lists, truth) >= 0.985


@pytest.mark.parametrize("seed", range(25))
def test_fast_gives_full_valid_lists_for_any_shape(seed):
    rng = np.random.default_rng(seed)
    n, d = rng.choice([2, 3, 17, 130, 700]), rng.choice([1, 2, 30, 1500])
    X = rng.integers(rng.choice([1, 2, 100]), size=(n, d)).astype(np.float32)
    lists = nearest_neighbors(X, int(rng.integers(1, n)), method="fast", random_state=seed)
    assert (lists[0] >= 0).all()
    assert_true_distances(lists, others(X, "euclidean"))


@pytest.mark.parametrize("method", ["exact", "fast"])
@pytest.mark.parametrize("d", [4, 50])
def test_queries_find_their_neighbours(method, d):
    X = counts(3200, d).astype(np.float32)
    lists = query_neighbors(X[200:], X[:200], 8, method=method)
    truth = scipy_distances(X[:200], X[200:], "euclidean")
    assert_true_distances(lists, truth)
    assert recall(lists, truth) >= (0.999 if method == "exact" else 0.95)


@pytest.mark.parametrize("metric", ["cosine", "canberra"])
@pytest.mark.parametrize(("method", "n", "d"), [("exact", 900, 3), ("exact", 1300, 30), ("fast", 5000, 48)])
def test_shards_merge_to_the_result_of_one_job(method, n, d, metric):
    X = np.random.default_rng(0).normal(size=(n, d)).astype(np.float32)
    options = {"metric": metric, "method": method}
    parts = [search_shard(X, 6, shard, 3, **options) for shard in range(3)]
    np.testing.assert_array_equal(merge_shards(X, parts, metric=metric), nearest_neighbors(X, 6, **options))
    with pytest.raises(ValueError, match="every row"):
        merge_shards(X, parts[:2], metric=metric)


def test_precomputed_distances_dense_and_sparse():
    X = make_blobs(200, 5, random_state=0)[0]
    X[7] = X[3]
    truth = others(X, "euclidean")
    assert_exact(nearest_neighbors(cdist(X, X), 6, metric="precomputed"), truth)
    graph = KNeighborsTransformer(n_neighbors=6).fit_transform(X)
    assert_exact(nearest_neighbors(graph, 6, metric="precomputed"), truth)
    indices, distances = nearest_neighbors(graph, 8, metric="precomputed")
    assert (indices[:, 6:] == -1).all() and np.isinf(distances[:, 6:]).all()


def test_nndescent_keeps_cosine_distances_above_one():
    X = np.random.default_rng(0).normal(size=(40, 5))
    lists = nearest_neighbors(X, 35, metric="cosine", method="nndescent", n_trees=8, n_iters=5, leaf_size=50)
    assert lists[1].max() > 1.5
    assert_exact(lists, others(X, "cosine"))


def test_rows_of_zeros_are_in_no_list():
    X = counts(50, 10)
    X[[0, 20]] = 0
    with pytest.warns(UserWarning, match="rows 0, 20"):
        indices, distances = nearest_neighbors(X, 3, metric="cosine")
    assert (indices[[0, 20]] == -1).all() and np.isinf(distances[[0, 20]]).all()
    kept = np.setdiff1d(np.arange(50), [0, 20])
    assert np.array_equal(indices[kept], kept[np.argsort(others(X[kept], "cosine"), axis=1)[:, :3]])


@pytest.mark.parametrize(
    ("X", "options", "message"),
    [
        ([[0, 1], [2, np.nan]], {}, "NaN at row 1, column 1"),
        (sparse.csr_matrix([[0, 0], [np.inf, 1]]), {}, "infinity at row 1, column 0"),
        ([[0, -1.0], [2, 3]], {"metric": "jensen_shannon"}, "-1 at row 0, column 1"),
        ([[0, 1e200], [2, 3]], {}, "too large"),
        (np.empty((0, 3)), {}, "no rows"),
        ([1, 2, 3], {}, "two dimensions"),
        ([["a", "b"], ["c", "d"]], {}, "numbers only"),
        (np.eye(2), {"metric": "cosin"}, "unknown metric 'cosin'"),
        (np.eye(2), {"method": "quick"}, "unknown neighbour method"),
        (np.eye(2), {"recall": 95}, "recall"),
        (np.eye(2), {"n_jobs": 0}, "n_jobs"),
        (np.ones((2, 3)), {"metric": "precomputed"}, "square"),
    ],
)
def test_bad_input_is_named(X, options, message):
    with pytest.raises(ValueError, match=message):
        nearest_neighbors(X, 1, **options)


def test_a_search_too_large_for_memory_is_refused_at_once():
    with pytest.raises(MemoryError, match=r"about [\d,.]+ GB"):
        nearest_neighbors(np.zeros((3_000_000, 1), np.uint8), 1_000_000)


@pytest.mark.parametrize("container", [np.asarray, sparse.csr_matrix])
def test_distinct_rows_agree_with_numpy(container):
    X = np.random.default_rng(0).integers(-1, 2, size=(500, 4)) * np.resize([1.0, -1.0], (500, 1))
    first, inverse = distinct_rows(container(X))
    assert np.array_equal(first, np.sort(np.unique(X + 0.0, axis=0, return_index=True)[1]))
    assert np.array_equal(X[first][inverse], X)


def test_few_rows_are_searched_exactly_however_wide(monkeypatch):
    """As with gene counts, where choosing axes would cost more than comparing all pairs."""
    X = np.random.default_rng(0).integers(3, size=(1500, 20_000), dtype=np.uint8)
    monkeypatch.setattr("cluprop.neighbors.fast.FastSearch.__init__", None)
    indices, _ = nearest_neighbors(X, 3)
    distances = ((X[1:].astype(np.int16) - X[0]) ** 2).sum(axis=1)
    assert np.array_equal(distances[indices[0] - 1], np.sort(distances)[:3])
