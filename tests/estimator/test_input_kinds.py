"""Distances and arrays in the forms that other libraries hand over."""

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.spatial.distance import cdist
from sklearn.datasets import make_blobs
from sklearn.metrics import adjusted_rand_score

from cluprop import CluProp, nearest_neighbors
from cluprop.prepare.checks import check_list_length

X, GROUPS = make_blobs(200, 32, centers=4, random_state=0)
D = cdist(X, X)
BELOW = np.tri(len(X), dtype=bool)


def finds_the_groups(data, **options):
    return adjusted_rand_score(GROUPS, CluProp(**options).fit_predict(data)) == 1


@pytest.mark.parametrize(
    "half",
    [
        np.triu(D),
        np.tril(D),
        np.where(BELOW, np.nan, D),
        np.where(BELOW, D, np.inf),
        sparse.triu(D),
        sparse.tril(D),
    ],
)
def test_one_triangle_gives_the_neighbours_of_the_whole(half):
    indices, _ = nearest_neighbors(half, 5, metric="precomputed")
    np.testing.assert_array_equal(indices, D.argsort()[:, 1:6])


def test_infinite_distance_is_no_edge():
    apart = np.where(GROUPS[:, None] == GROUPS, D, np.inf)
    assert finds_the_groups(apart, metric="precomputed")
    for matrix in (apart, sparse.csr_matrix(apart)):
        indices, _ = nearest_neighbors(matrix, 60, metric="precomputed")
        assert (indices[:, 49:] == -1).all()
        assert (GROUPS[indices[:, :49]] == GROUPS[:, None]).all()


def test_rounding_errors_pass_but_a_negative_distance_does_not():
    rounded = D + np.random.default_rng(0).normal(0, 1e-6, D.shape)
    assert rounded.min() < 0
    assert finds_the_groups(rounded, metric="precomputed")
    rounded[3, 5] = -0.1
    with pytest.raises(ValueError, match="row 3, column 5"):
        CluProp(metric="precomputed").fit(rounded)


@pytest.mark.parametrize("dtype", [object, "Int64", "Float64", "float64[pyarrow]"])
def test_missing_value_of_pandas_is_named(dtype):
    frame = pd.DataFrame(X[:, :3].round(), columns=["a", "b", "c"]).astype(dtype)
    frame.loc[7, "b"] = pd.NA
    with pytest.raises(ValueError, match=r"row 7, column 1 \('b'\)"):
        CluProp(metric="euclidean").fit(frame)


def test_bfloat16_tensor_with_a_gradient():
    torch = pytest.importorskip("torch")
    assert finds_the_groups(torch.tensor(X, requires_grad=True).bfloat16())


def test_sparse_matrix_that_stays_in_its_file(tmp_path):
    matrix = sparse.csr_matrix(X)

    class Backed:
        """The interface of anndata.abc.CSRDataset."""

        shape = matrix.shape

        def to_memory(self):
            return matrix

    assert finds_the_groups(Backed())
    np.save(tmp_path / "data.npy", matrix.data)
    mapped = np.load(tmp_path / "data.npy", mmap_mode="r")
    assert finds_the_groups(sparse.csr_matrix((mapped, matrix.indices, matrix.indptr)))


def test_only_an_endless_list_length_is_refused():
    check_list_length(8_100_000, 400)
    check_list_length(500, 19_999)
    with pytest.raises(ValueError, match="19,999 neighbours are too many for 20,000 rows"):
        check_list_length(20_000, 19_999)
