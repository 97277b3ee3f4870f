"""The fit of a Dask array, on this process's threads."""

import pickle
from contextlib import closing
from pathlib import Path

import dask.array as da
import numpy as np
import psutil
import pytest
from scipy import sparse
from scipy.spatial.distance import cdist
from sklearn.metrics import adjusted_mutual_info_score as ami
from sklearn.neighbors import NearestNeighbors

from cluprop import CluProp
from cluprop.distributed import blocks as blocks_module
from cluprop.distributed import sizes
from cluprop.distributed.blocks import DiskBlocks
from cluprop.distributed.partition import partition
from cluprop.distributed.prepared import PreparedArray
from cluprop.distributed.search import merge_lists, search_blocks
from cluprop.distributed.sizes import block_rows
from cluprop.runtime import Workers, memory, spilling

VECTORS = Path(__file__).parents[3] / "shared/vectors"


def stored(X):
    return closing(
        DiskBlocks(PreparedArray(da.from_array(X, 700), "euclidean", None, None, Workers(2)), Workers(2))
    )


def test_rows_that_are_searched_in_one_piece_get_the_labels_of_the_fit_in_memory(blobs):
    X = np.vstack([blobs[0][:600], blobs[0][:50]])
    in_memory, sharded = (CluProp(noise=True).fit(rows) for rows in (X, da.from_array(X, (170, 10))))
    for name in ("labels_", "probabilities_", "outlier_scores_", "medoid_indices_"):
        assert np.array_equal(getattr(sharded, name), getattr(in_memory, name))
    new = blobs[0][600:]
    assert np.array_equal(pickle.loads(pickle.dumps(sharded)).predict(new), in_memory.predict(new))


def test_labels_depend_on_neither_chunks_nor_threads_nor_spilling(small_parts, blobs, monkeypatch):
    X, y = blobs
    one = CluProp(n_jobs=1).fit_predict(da.from_array(X, 1000))
    monkeypatch.setattr(spilling, "_LEAST_BYTES", 1)
    other = CluProp(n_jobs=3).fit_predict(da.from_array(X, 77))
    assert np.array_equal(one, other)
    assert ami(y, one) > 0.99


def test_spilled_arrays_keep_their_changes_and_leave_the_memory(monkeypatch):
    monkeypatch.setattr(spilling, "_LEAST_BYTES", 1)
    numbers = np.arange(1 << 22).reshape(-1, 4)
    assert spilling.spilled(numbers) is numbers
    with spilling.spilling():
        stored = spilling.spilled(numbers)
        stored += 1
        held = psutil.Process().memory_info().rss
    assert held - psutil.Process().memory_info().rss > 0.9 * numbers.nbytes
    assert np.array_equal(stored, numbers + 1)


@pytest.mark.parametrize("metric", ["euclidean", "cosine", "manhattan"])
def test_the_parts_find_the_true_neighbours(small_parts, metric):
    X, rows = np.random.default_rng(0).random((3000, 10), np.float32) - 0.5, np.arange(0, 3000, 2)
    exact = NearestNeighbors(n_neighbors=10, metric=metric).fit(X[rows])
    with stored(X) as blocks:
        for queries in (None, X[1:200:2]):
            found = search_blocks(
                blocks, 10, rows=rows, workers=Workers(1), queries=queries, metric=metric, random_state=0
            )
            distances, indices = exact.kneighbors(queries)
            assert (found[0][:, :, None] == indices[:, None]).any(axis=2).mean() > 0.93
            same = found[0] == indices
            assert np.allclose(found[1][same], distances[same], atol=1e-5)
        assert np.array_equal(blocks[np.array([2999, 5, 5, 1400])], X[[2999, 5, 5, 1400]])  # after reordering


@pytest.mark.parametrize("kind", ["blobs", "scales", "equal"])
def test_every_row_is_in_a_part_and_no_part_is_large(small_parts, blobs, kind):
    rng = np.random.default_rng(0)
    scales = rng.choice(np.float32([0.01, 1, 30]), (3000, 1))
    X = {"blobs": blobs[0], "scales": blobs[0] * scales, "equal": np.ones_like(blobs[0])}[kind]
    with stored(X) as blocks:
        parts = partition(blocks, np.arange(len(X)), "euclidean", rng)
    assert max(map(len, parts)) <= 1.4 * block_rows(X.shape)
    places = np.bincount(np.concatenate(parts), minlength=len(X))
    assert places.min() >= 3 and places.mean() < 5


def test_merged_lists_name_the_nearest_once():
    lists = np.int32([[7, 8, 9], [4, 2, -1]]), np.float32([[1, 2, 3], [1, 3, np.inf]])
    merge_lists(lists, np.array([1]), (np.array([[2, 4, -1]]), np.float32([[0.5, 1, np.inf]])))
    assert lists[0].tolist() == [[7, 8, 9], [2, 4, -1]]
    assert lists[1].tolist() == [[1, 2, 3], [0.5, 1, np.inf]]


def test_copies_near_copies_and_zeros_are_found_across_blocks(small_parts, blobs):
    X, y = blobs[0].copy(), blobs[1].copy()
    near = np.arange(100, 3000, 70)
    X[near], y[near] = X[1] + 1e-4 * np.random.default_rng(0).standard_normal((len(near), 24)), y[1]
    X[5::10], y[5::10], X[2999] = X[0], y[0], 0
    with pytest.warns(UserWarning, match="rows of zeros.*rows 2999$"):
        labels = CluProp(metric="cosine").fit_predict(da.from_array(X, 500))
    assert labels[2999] == -1
    assert set(labels[5::10]) == {labels[0]}
    assert set(labels[near]) == {np.median(labels[np.setdiff1d(np.flatnonzero(y == y[1]), near)])}


def test_the_number_of_clusters_can_be_given(small_parts, blobs):
    assert CluProp(n_clusters=4).fit(da.from_array(blobs[0], 1000)).n_clusters_ == 4


def test_an_array_of_unknown_length_is_counted(blobs):
    X = da.from_array(blobs[0][:300], 100)
    assert len(CluProp().fit_predict(X[X[:, 0] > 0])) == (blobs[0][:300, 0] > 0).sum()


def test_sparse_chunks_and_distances_are_loaded_whole(blobs):
    X = blobs[0][:200]
    for rows, metric in ((sparse.csr_matrix(X), "euclidean"), (cdist(X, X), "precomputed")):
        lazy = da.from_array(rows, (70, -1), asarray=False)
        assert np.array_equal(*(CluProp(metric=metric).fit_predict(given) for given in (rows, lazy)))


def test_a_gap_is_named_by_its_row_in_the_whole_array(small_parts, blobs):
    blobs[0][2345, 6] = np.nan
    with pytest.raises(ValueError, match="NaN at row 2345, column 6"):
        CluProp(metric="euclidean").fit(da.from_array(blobs[0], 1000))


def test_too_little_disk_is_said_at_once(monkeypatch, blobs):
    usage = blocks_module.shutil.disk_usage(".")._replace(free=1000)
    monkeypatch.setattr(blocks_module.shutil, "disk_usage", lambda _: usage)
    with pytest.raises(OSError, match="set TMPDIR"):
        CluProp().fit(da.from_array(blobs[0]))


def test_predict_says_when_the_fitted_rows_do_not_fit_in_memory(monkeypatch, blobs):
    model = CluProp().fit(da.from_array(blobs[0][:300]))
    monkeypatch.setattr(memory, "_TRIFLE", 0)
    monkeypatch.setattr(memory, "_held_bytes", lambda _: 10**15)
    with pytest.raises(MemoryError, match=r"fitted on shards .* loads 300 rows"):
        model.predict(blobs[0][:5])


@pytest.mark.skipif(not VECTORS.is_dir(), reason="needs ../shared/vectors")
def test_real_embeddings_lose_little_in_parts(monkeypatch):
    monkeypatch.setattr(sizes, "_WHOLE_VALUES", 0)
    monkeypatch.setattr(sizes, "_PIECE_VALUES", 1 << 16)  # twenty parts or so
    data = np.load(VECTORS / "text-clinc150.npz")
    X, y = data["X"][data["y"] >= 0].astype(np.float32), data["y"][data["y"] >= 0]
    in_memory, sharded = (
        ami(y, CluProp(metric="cosine").fit_predict(rows)) for rows in (X, da.from_array(X))
    )
    assert sharded > in_memory - 0.005
