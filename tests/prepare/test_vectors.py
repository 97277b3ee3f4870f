"""A column of vectors is read however it is wrapped, or else named."""

import base64
import hashlib
import json

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from cluprop.prepare.vectors import UnreadVectors, read_vectors

X = np.random.default_rng(0).normal(size=(6, 12)).round(3)

WRAPPED = {
    "list": lambda row: row.tolist(),
    "tuple": lambda row: tuple(row.tolist()),
    "array": lambda row: row,
    "batch of one": lambda row: [row.tolist()],
    "array in a list": lambda row: [row],
    "matrix of one row": lambda row: row[None],
    "record": lambda row: {"values": row.tolist()},
    "answer of an API": lambda row: [{"index": 0, "embedding": row.tolist()}],
    "sparse row": lambda row: sparse.csr_matrix(row),
    "matrix of one column": lambda row: row[:, None],
    "numbers as text": lambda row: list(map(str, row)),
}
PRINTED = {
    **{name: lambda row, wrap=WRAPPED[name]: str(wrap(row)) for name in list(WRAPPED)[:7]},
    "NumPy's scalars": lambda row: str(list(row)),
    "NumPy's repr": lambda row: repr(row.astype(np.float32)),
    "PyTorch": lambda row: f"tensor([{row.tolist()}], device='cuda:0',\n grad_fn=<DivBackward0>)",
    "TensorFlow": lambda row: f"tf.Tensor({row}, shape=(12,), dtype=float32)",
    "PostgreSQL": lambda row: "{" + ",".join(map(str, row)) + "}",
    "R": lambda row: f"c{tuple(row.tolist())}",
    "quoted": lambda row: json.dumps(list(map(str, row))),
    **{f"joined by {mark!r}": lambda row, mark=mark: mark.join(map(str, row)) for mark in " ,;|"},
}


@pytest.mark.parametrize("wrap", [*WRAPPED.values(), *PRINTED.values()], ids=[*WRAPPED, *PRINTED])
@pytest.mark.parametrize("gap", [None, np.nan, pd.NA, "", "NA", []])
def test_every_wrapping_gives_the_same_rows(wrap, gap):
    values = read_vectors("v", [gap, *map(wrap, X)])
    np.testing.assert_allclose(values, [[np.nan] * 12, *X], atol=1e-6)


@pytest.mark.parametrize(
    ("wrap", "cause"),
    [
        (lambda row: row[: 8 + int(row[0] > 0)], "8 to 9 entries"),
        (lambda row: np.array2string(row, threshold=5), "cut short"),
        (lambda row: str(row.tolist())[:60], "cut short"),
        (lambda row: [row.tolist()] * 3, r"shape \(3, 12\)"),
        (lambda row: str([row.tolist()] * 3), "no list of numbers"),
        (lambda row: f"(99,{list(range(12))},{row.tolist()})", "no list of numbers"),
        (lambda row: row.astype("f4").tobytes(), "packed"),
        (lambda row: base64.b64encode(row.tobytes()).decode(), "packed"),
    ],
)
def test_embeddings_that_cannot_be_read_are_named(wrap, cause):
    with pytest.raises(UnreadVectors, match=f"'v'.*{cause}") as caught:
        read_vectors("v", list(map(wrap, X)))
    assert caught.value.is_embedding


def test_lists_of_tags_are_no_embeddings():
    with pytest.raises(UnreadVectors) as caught:
        read_vectors("v", [[1, 5, 7, 8, 9], [2, 3, 4, 6], [1, 2, 3, 4]])
    assert not caught.value.is_embedding


@pytest.mark.parametrize(
    "cell",
    [
        "(1,234.50)",
        "(40.7, -74.0)",
        "01 23 45 67 89",
        "192.168.0.1",
        "[1] Smith and others (2020)",
        "POLYGON((1.5 2.5, 3.5 4.5, 5.5 6.5))",
        "versions 1.1, 1.2, 1.3, 1.4 and later are all affected",
        hashlib.sha512(b"").hexdigest(),
        hashlib.sha512(b"").digest(),
        ["red", "blue"],
        {"a": 1},
        2.5,
        np.float32(2.5),
        True,
    ],
    ids=lambda cell: str(cell)[:20],
)
def test_other_cells_are_no_vectors(cell):
    assert read_vectors("v", [cell] * 3) is None


def test_rows_of_one_array_are_copied_only_if_their_order_differs():
    assert np.shares_memory(read_vectors("v", list(X)), X)
    for order in ([1, 0, 2, 3, 4, 5], [0, 1, 2]):
        np.testing.assert_array_equal(read_vectors("v", [X[row] for row in order]), X[order])
