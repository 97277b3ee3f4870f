"""Choosing columns, missing values and scaling."""

import numpy as np
import pytest
from scipy import sparse

TABLE = "id,Body Mass,age,height,kind\n1,60,31,1.7,none\n2,80,45,1.8,b\n3,70,20,1.6,\n"
HOLES = np.array([[1, 10], [np.nan, 20], [2, np.inf], [9, 0], [0, 70]])


@pytest.mark.parametrize(
    ("keywords", "names"),
    [
        ({}, ["Body Mass", "age", "height"]),
        ({"columns": ["body_mass,AGE"]}, ["Body Mass", "age"]),
        ({"columns": ["1-2", -2]}, ["id", "Body Mass", "height"]),
        ({"drop": ["age"], "label_column": "Height"}, ["Body Mass"]),
    ],
)
def test_choosing_columns(read, keywords, names):
    assert read(TABLE, **keywords).names == names


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"drop": ["hieght"]}, "did you mean 'height'"),
        ({"columns": [6]}, "numbered 1 to 5"),
        ({"columns": ["kind"]}, "is not a number"),
        ({"drop": ["1-5"]}, "no column is left"),
        ({"label_column": "2-3"}, "takes one column"),
    ],
)
def test_bad_choice_of_columns(read, keywords, message):
    with pytest.raises(ValueError, match=message):
        read(TABLE, **keywords)


def test_a_repeated_name_is_numbered(read):
    assert read("a,a,b\n5,2,3\n1,5,9\n", drop=["a.1"]).names == ["a", "b"]


def test_empty_label_is_unknown_but_none_is_a_class(read):
    assert read(TABLE, label_column="kind").dataset.classes.tolist() == [1, 0, -1]


def test_number_as_a_code_for_missing(read):
    assert read("a,b\n5,2\n-999.0,3\n1,1\n", na_values=("-999",), missing="mean").features[1, 0] == 3


@pytest.fixture(params=["csv", "npy", "npz"])
def store(request, tmp_path):
    def store(values):
        path = tmp_path / f"values.{request.param}"
        if request.param == "csv":
            np.savetxt(path, values, delimiter=",")
        elif request.param == "npy":
            np.save(path, values)
        else:
            sparse.save_npz(path, sparse.csr_matrix(values))
        return path

    return store


def dense(features):
    return features.toarray() if sparse.issparse(features) else features


def test_missing_value_is_named(read, store):
    with pytest.raises(ValueError, match=r" 2, column 'column1' is missing, and 2 of 5 rows"):
        read(store(HOLES))


def test_skipping_keeps_rows_aligned(read, store):
    found = read(store(np.column_stack([HOLES, [5, 6, 7, 8, 5]])), missing="skip", label_column=-1)
    assert dense(found.features).tolist() == [[1, 10], [9, 0], [0, 70]]
    assert found.dataset.classes.tolist() == [0, 3, 0]
    assert found.dataset.align(np.array([0, 1, 2])).tolist() == [0, -1, -1, 1, 2]


@pytest.mark.parametrize(("rule", "expected"), [("mean", (3, 25)), ("median", (1.5, 15))])
def test_filling(read, store, rule, expected):
    features = dense(read(store(HOLES), missing=rule).features)
    assert (features[1, 0], features[2, 1]) == expected


def test_scaling(read, store):
    path = store(np.array([[2.5, 10, 5], [4.5, 50, 5], [10.5, 20, 5]]))
    spans = dense(read(path, scale="minmax").features)
    np.testing.assert_allclose(spans - spans[0], [[0, 0, 0], [0.25, 1, 0], [1, 0.25, 0]], atol=1e-12)
    np.testing.assert_allclose(
        dense(read(path, scale="standard").features).std(axis=0), [1, 1, 0], atol=1e-12
    )
