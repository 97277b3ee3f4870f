"""A second file becomes numbers as the first did."""

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from sklearn.preprocessing import MinMaxScaler, StandardScaler

FIRST = "id,Size,age,colour\n1,1.5,30,red\n2,7,45,blue\n3,3,20,\n4,4,65,red\n"


@pytest.mark.parametrize(("scale", "scaler"), [("standard", StandardScaler), ("minmax", MinMaxScaler)])
def test_columns_fills_scales_and_categories_are_the_first_files(read, scale, scaler):
    first = read(FIRST, categorical=["colour"], scale=scale, missing="mean", na_values=("-99",))
    second = read("colour;age;more;size\nRED;-99;5,5;2,5\ngreen;50;1;9\n", like=first)
    expected = scaler().fit(first.values[:, :2]).transform([[2.5, 40], [9, 50]])
    np.testing.assert_allclose(second.features, np.c_[expected, [[0, 1, 0], [0, 0, 0]]])
    np.testing.assert_array_equal(read(FIRST, like=first).features, first.features)


def test_the_decimal_mark_and_the_units_hold_for_files_and_for_frames(read):
    first = read('mass,n\n"1,5 kg",2\n3.000 kg,9\n', decimal=",")
    assert read("mass,n\n3.120 kg,1\n", like=first).features.tolist() == [[3120, 1]]
    assert first.preparation.apply(pd.DataFrame({"mass": ["3.120 kg"], "n": [1]})).tolist() == [[3120, 1]]
    with pytest.raises(ValueError, match=r"in lb, but was in kg"):
        read("mass,n\n3 lb,1\n", like=first)
    with pytest.raises(ValueError, match=r"in lb, but was in kg"):
        first.preparation.apply(pd.DataFrame({"mass": ["3 lb"], "n": [1]}))


def test_the_sheet_is_the_first_files(read, tmp_path):
    with pd.ExcelWriter(tmp_path / "a.xlsx") as book:
        for name, value in (("old", 1.5), ("new", 7.5)):
            pd.DataFrame({"a": [value, 2], "b": [4, 9]}).to_excel(book, sheet_name=name, index=False)
    assert read(tmp_path / "a.xlsx", like=read(tmp_path / "a.xlsx", sheet="new")).features[0, 0] == 7.5


def test_missing_columns_are_named(read):
    with pytest.raises(ValueError, match=r"lacks the model's column Size, colour$"):
        read("age,x\n1.5,2\n", like=read(FIRST, categorical=["colour"]))


def test_vectors_go_from_one_format_to_another_but_keep_their_length(read, tmp_path):
    def saved(name, values):
        pd.DataFrame({"tokens": [3, 9, 4], "v": list(values)}).to_parquet(tmp_path / f"{name}.parquet")
        np.save(tmp_path / f"{name}.npy", values)
        return tmp_path / f"{name}.parquet", tmp_path / f"{name}.npy"

    values = np.random.default_rng(0).random((3, 8))
    for first in map(read, saved("first", values[:, :6])):
        for path in saved("second", values[:, 2:]):
            np.testing.assert_array_equal(read(path, like=first).features, values[:, 2:])
        for path in [*saved("longer", values), *saved("shorter", values[:, :4])]:
            with pytest.raises(ValueError, match="model"):
                read(path, like=first)


def test_array_and_sparse_scaling_are_remembered(read, tmp_path):
    values = np.array([[0, 2.0], [4, 0], [2, 8]])
    np.savez(tmp_path / "a.npz", one=values.T, other=2 * values.T)
    first = read(tmp_path / "a.npz", array="one", transpose=True)
    np.testing.assert_array_equal(read(tmp_path / "a.npz", like=first).features, values)
    sparse.save_npz(tmp_path / "b.npz", sparse.csr_matrix(values))
    first = read(tmp_path / "b.npz", scale="minmax")
    assert read("8,4\n2,2\n", like=first).features.tolist() == [[2, 0.5], [0.5, 0.25]]
