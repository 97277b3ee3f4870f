"""The approximate search's parts, and an index that is searched many times."""

import os
import subprocess
import sys

import numpy as np
import pytest
from scipy import sparse
from scipy.spatial.distance import cdist
from sklearn.metrics import pairwise_distances

from cluprop import nearest_neighbors
from cluprop.neighbors import cells, copies, dispatch, metrics
from cluprop.neighbors.copies import distinct_rows
from cluprop.neighbors.dispatch import Index
from cluprop.neighbors.join import Leaves, join_leaves
from cluprop.neighbors.pools import Pools
from cluprop.neighbors.postings import PrunedPostings
from cluprop.neighbors.tiles import make_cells, make_tiles, scan_cells
from cluprop.runtime import Workers

ONE = Workers(1)


def diffuse(n, d=48, seed=0):
    """Rows whose neighbours are spread over many cells."""
    return (np.random.default_rng(seed).normal(size=(n, d)) * 0.93 ** np.arange(d)).astype(np.float32)


def documents(n, seed=0):
    """Counts of 3,000 words: half of each row's follow Zipf's law, and half come from one of 30 topics."""
    rng = np.random.default_rng(seed)
    words = np.minimum(rng.zipf(1.3, (n, 24)), 100) - 1
    words[:, 12:] += 100 * rng.integers(30, size=(n, 1))
    X = sparse.csr_matrix((rng.random(words.size) + 0.5, words.ravel(), np.arange(n + 1) * 24), (n, 3000))
    X.sum_duplicates()
    return X


def recall_of(indices, truth):
    k = indices.shape[1]
    return (np.take_along_axis(truth, indices, 1) <= np.sort(truth, axis=1)[:, k - 1 : k] + 1e-9).mean()


@pytest.mark.parametrize("width", [16, 400])
@pytest.mark.parametrize("kind", ["round", "one axis", "far apart", "an outlier", "all equal"])
def test_bytes_keep_each_distance_within_a_fifth(kind, width):
    rng = np.random.default_rng(0)
    X = rng.normal(size=(200, width))
    X[:, 0] *= 1e3 if kind == "one axis" else 1
    X[::2] += 1e4 * (kind == "far apart")
    X[7] *= 1e6 if kind == "an outlier" else 1
    X = (X * (kind != "all equal")).astype(np.float32)
    tiles = make_tiles(X, make_cells(X, np.arange(200), np.array([150, 50]), ONE), None, ONE)
    pools = Pools.empty(199, 200)
    scan_cells(X[:199], np.tile(np.int32([1, -1, 0]), (199, 1)), tiles, pools)
    keys = pools.keys[:, :200]
    assert (np.sort(keys.astype(np.int32), axis=1) == np.arange(200)).all()
    truth = np.take_along_axis(cdist(X[:199], X, "sqeuclidean"), keys.astype(np.int32), 1)
    np.testing.assert_allclose((keys >> 32).astype(np.int32).view(np.float32), truth, rtol=0.2)


@pytest.mark.parametrize(("width", "length"), [(16, 8), (64, 20), (400, 150)])
def test_a_join_that_probes_every_leaf_finds_the_nearest_rows_in_any_span(width, length):
    rng = np.random.default_rng(0)
    X, sizes, order = diffuse(400, width), np.array([1, 130, 64, 17, 188]), rng.permutation(400)
    tiles = make_tiles(X, make_cells(X, order, sizes, ONE), None, ONE)
    leaves = Leaves(order, np.append(0, np.cumsum(sizes)), rng.random(5, np.float32))
    near = np.int32([[*np.roll(range(5), -leaf), -1] for leaf in range(5)])
    candidates, probed = join_leaves(tiles, leaves, near, (0, 400), 1e6, length)
    assert (probed[:, 0] == 0b11111).all() and (np.diff(np.sort(candidates), axis=1) > 0).all()
    assert recall_of(candidates, cdist(X[order], X)) > 0.95
    assert np.array_equal(join_leaves(tiles, leaves, near, (100, 203), 1e6, length)[0], candidates[100:203])


@pytest.mark.parametrize("width", [4, 64])
def test_groups_too_tight_for_bytes_keep_their_neighbours(width):
    rng = np.random.default_rng(0)
    X = np.repeat(rng.normal(size=(60, width)), 40, axis=0) + rng.normal(0, 1e-3, (2400, width))
    truth = cdist(X[:400], X)
    np.fill_diagonal(truth, np.inf)
    assert recall_of(nearest_neighbors(X, 5, method="fast")[0][:400], truth) > 0.95


@pytest.mark.parametrize("seed", range(20))
def test_a_pool_gives_what_sorting_would(seed):
    rng = np.random.default_rng(seed)
    pools = Pools.empty(5, wanted := int(rng.integers(1, 70)))
    count = int(rng.integers(wanted, pools.keys.shape[1] + 1))
    distances = (
        rng.integers(rng.choice([1, 3, 1000]), size=(5, count)) * 10.0 ** rng.integers(-30, 30)
    ).astype("f")
    pools.keys[:, :count] = distances.view(np.int32).astype(np.int64) << 32 | np.arange(count)
    pools.counts[:] = count
    assert np.array_equal(pools.nearest(), np.argsort(distances, axis=1, kind="stable")[:, :wanted])


def test_a_cpu_without_avx2_multiplies_bytes_alike(tmp_path):
    (tmp_path / "products.py").write_text(
        "import numba, numpy as np\n"
        "from cluprop.runtime.simd import add_byte_products, load_sums, store, totals\n"
        "@numba.njit\n"
        "def dot(start, signed, unsigned, out):\n"
        "    sums = load_sums(start, 0)\n"
        "    for t in range(0, unsigned.size, 4):\n"
        "        sums = add_byte_products(sums, signed, 16 * t, unsigned, t)\n"
        "    store(out, 0, totals(sums))\n"
        "rng, out = np.random.default_rng(0), np.empty(16, 'f')\n"
        "signed, unsigned = rng.integers(-64, 65, (99, 16, 4), 'b'), rng.integers(0, 256, (99, 4), 'B')\n"
        "dot(np.arange(16, dtype='i'), signed, unsigned, out)\n"
        "wanted = np.einsum('glb,gb->l', signed.astype(int), unsigned) + np.arange(16)\n"
        "assert np.array_equal(out, wanted.astype(np.int16))\n"
    )
    for cpu in ({}, {"NUMBA_CPU_NAME": "generic"}):
        subprocess.run([sys.executable, tmp_path / "products.py"], env=os.environ | cpu, check=True)


@pytest.mark.parametrize("metric", ["euclidean", "cosine", "manhattan", "jensen_shannon", "canberra"])
def test_pruned_postings_find_most_neighbours_for_any_threads(metric):
    X = documents(4000)
    indices, distances = nearest_neighbors(X, 10, metric=metric, method="fast", n_jobs=1)
    wanted = nearest_neighbors(X, 10, metric=metric, method="exact")
    assert (distances <= wanted[1][:, -1:] * (1 + 1e-5)).mean() >= 0.95
    np.testing.assert_allclose(distances[indices == wanted[0]], wanted[1][indices == wanted[0]], rtol=1e-5)
    assert (np.diff(np.sort(indices, axis=1), axis=1) > 0).all() and (indices >= 0).all()
    assert np.array_equal(indices, nearest_neighbors(X, 10, metric=metric, method="fast", n_jobs=3)[0])


def test_sparse_rows_that_share_no_column_get_the_shortest_rows():
    X = sparse.diags(np.arange(1.0, 501), format="csr")
    indices = nearest_neighbors(X, 3, method="fast")[0]
    assert (indices[3:] == [0, 1, 2]).all()


def test_sparse_rows_with_few_columns_are_searched_as_dense_ones():
    X = np.maximum(diffuse(3000), 0)
    np.testing.assert_array_equal(
        *(nearest_neighbors(A, 5, method="fast") for A in (X, sparse.csr_matrix(X)))
    )


@pytest.mark.parametrize("make", [diffuse, documents])
def test_a_lower_recall_never_takes_more_work(make, monkeypatch):
    X, work = make(6000), []
    monkeypatch.setattr("cluprop.neighbors.calibration._ALWAYS_AFFORDABLE", 4)
    monkeypatch.setattr("cluprop.neighbors.calibration._PROBE_BUDGET", 0)

    def count(owner, name, cost):
        function = getattr(owner, name)

        def counted(self, queries, ids, *rest):
            work[-1] += cost(ids, *rest) if len(ids) > 256 else 0  # the sample's searches aside
            return function(self, queries, ids, *rest)

        monkeypatch.setattr(owner, name, counted)

    def join(*arguments):
        candidates, probed = join_leaves(*arguments)
        work[-1] += 4 * int(np.bitwise_count(probed).sum())
        return candidates, probed

    monkeypatch.setattr(cells, "join_leaves", join)
    count(PrunedPostings, "search", lambda ids, probes, length: 4 * probes * len(ids))
    for rows in (metrics.Points, dispatch.SparsePoints):
        count(rows, "scored", lambda ids, candidates: (candidates >= 0).sum())
    truth = pairwise_distances(X[:500], X)
    np.fill_diagonal(truth, np.inf)
    for aim in (0.3, 0.5, 0.7, 0.8, 0.9, 0.95, 0.99):
        work.append(0)
        assert (
            recall_of(nearest_neighbors(X, 10, method="fast", recall=aim, n_jobs=1)[0][:500], truth)
            > aim - 0.05
        )
    assert work == sorted(work) and work[0] < work[-1] / 2


@pytest.mark.parametrize("method", ["exact", "fast"])
@pytest.mark.parametrize("make", [diffuse, documents, lambda n: diffuse(n, 3)])
def test_an_index_is_built_once_and_answers_as_a_new_one_would(make, method, monkeypatch):
    X, rows = make(5200), np.arange(200, 5200)
    index = Index(X, 8, rows=rows, method=method)
    index.search(ONE)
    wanted = Index(X, 8, rows=rows, method=method).search(Workers(2), X[:200])
    assert recall_of(wanted[0], pairwise_distances(X[:200], X[200:])) >= 0.93
    for builder in ("FastSearch", "make_tree"):
        monkeypatch.delattr(dispatch, builder)
    np.testing.assert_array_equal(index.search(ONE, X[:200]), wanted)
    assert np.array_equal(index.search(ONE, X[7:8])[0], wanted[0][7:8])


@pytest.mark.parametrize("make", [diffuse, documents])
def test_a_copy_finds_its_row_however_little_is_probed(make):
    X = make(5000)
    indices, distances = Index(X, 3, metric="cosine", method="fast", recall=0.05).search(ONE, X.astype(float))
    assert np.array_equal(indices[:, 0], np.arange(5000)) and distances[:, 0].max() < 1e-6


def test_a_freed_index_answers_as_a_kept_one():
    X = diffuse(2000)
    kept, freed = (Index(X[50:], 5, method="fast") for _ in range(2))
    with dispatch.freeing_indexes():
        freed.search(ONE)
    kept.search(ONE)
    assert freed._fast is None and kept._fast is not None
    np.testing.assert_array_equal(freed.search(ONE, X[:50]), kept.search(ONE, X[:50]))


def test_sparse_rows_that_only_share_a_hash_stay_distinct(monkeypatch):
    monkeypatch.setattr(copies, "_hash_sparse_rows", lambda *arrays: arrays[-1].fill(0))
    first, inverse = distinct_rows(sparse.csr_matrix([[1.0, 0], [0, 1], [1, 0], [2, 0], [0, 1]]))
    assert first.tolist() == [0, 1, 3] and inverse.tolist() == [0, 1, 0, 2, 1]


@pytest.mark.parametrize("seed", range(25))
def test_sparse_lists_are_full_and_true_for_any_shape(seed):
    rng = np.random.default_rng(seed)
    n, density = rng.choice([2, 3, 17, 300]), rng.choice([0, 0.001, 0.05])
    X, queries = (sparse.random(rows, 900, density, "csr", random_state=rng) for rows in (n, 5))
    X.data = np.round(6 * X.data - 2) * 10.0 ** rng.choice([-20, 0, 20])  # ties, stored zeros and both signs
    index = Index(X, int(rng.integers(1, n)), metric="manhattan", method="fast")
    for rows, (indices, distances) in ((X, index.search(ONE)), (queries, index.search(ONE, queries))):
        truth = np.take_along_axis(cdist(rows.toarray(), X.toarray(), "cityblock"), indices, 1)
        np.testing.assert_allclose(distances, truth, rtol=1e-5, atol=1e-12 * truth.max())
        assert (indices >= 0).all() and (np.diff(np.sort(indices, axis=1), axis=1) > 0).all()


def test_many_repeated_wide_rows_stay_in_small_cells():
    X = np.repeat(np.random.default_rng(0).normal(size=(3, 300)).astype(np.float32), 3000, axis=0)
    X[::10] += np.random.default_rng(1).normal(size=(900, 300))
    tree = cells.CellTree(metrics.make_points(X, None, "euclidean", ONE), 5, np.random.default_rng(0), ONE)
    assert np.array_equal(np.sort(tree.order), np.arange(9000))
    assert np.diff(tree._levels[-1].first).max() * 16 <= 7 * cells.LEAF_SIZE
