"""A second file becomes numbers as the first did."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from sklearn.preprocessing import MinMaxScaler, StandardScaler

from cluprop.files import unscale

FIRST = "id,Size,age,colour\n7,1.5,30,red\n3,7,45,blue\n9,3,20,\n4,4,65,red\n"


def recipe_of(dataset):
    return json.loads(json.dumps(dataset.recipe, allow_nan=False))


@pytest.mark.parametrize(("scale", "scaler"), [("standard", StandardScaler), ("minmax", MinMaxScaler)])
def test_columns_fills_scales_and_categories_are_the_first_files(read, scale, scaler):
    first = read(FIRST, categorical=["colour"], scale=scale, missing="mean", na_values=("-99",))
    with pytest.warns(UserWarning, match="new categories.*green"):
        second = read("colour;age;more;size\nred;-99;5,5;2,5\ngreen;50;1;9\n", recipe=recipe_of(first))
    expected = scaler().fit(first.unscaled[:, :2]).transform([[2.5, 40], [9, 50]])
    np.testing.assert_allclose(second.features, np.c_[expected, [[0, 1, 0], [0, 0, 0]]])
    np.testing.assert_allclose(unscale(second.recipe, second.features), second.unscaled)
    np.testing.assert_array_equal(read(FIRST, recipe=recipe_of(first)).features, first.features)


def test_missing_columns_are_named(read):
    with pytest.raises(ValueError, match=r"lacks the model's column Size, colour$"):
        read("age,x\n1.5,2\n", recipe=recipe_of(read(FIRST, categorical=["colour"])))


def test_vectors_go_from_one_format_to_another_but_keep_their_length(read, tmp_path):
    def saved(name, values):
        pd.DataFrame({"tokens": [3, 9, 4], "v": list(values)}).to_parquet(tmp_path / f"{name}.parquet")
        np.save(tmp_path / f"{name}.npy", values)
        return tmp_path / f"{name}.parquet", tmp_path / f"{name}.npy"

    values = np.random.default_rng(0).random((3, 8))
    for recipe in (recipe_of(read(path)) for path in saved("first", values[:, :6])):
        for path in saved("second", values[:, 2:]):
            np.testing.assert_array_equal(read(path, recipe=recipe).features, values[:, 2:])
        for path in [*saved("longer", values), *saved("shorter", values[:, :4])]:
            with pytest.raises(ValueError, match="model"):
                read(path, recipe=recipe)


def test_array_and_sparse_scaling_are_remembered(read, tmp_path):
    values = np.array([[0, 2.0], [4, 0], [2, 8]])
    np.savez(tmp_path / "a.npz", one=values.T, other=2 * values.T)
    recipe = recipe_of(read(tmp_path / "a.npz", array="one", transpose=True))
    np.testing.assert_array_equal(read(tmp_path / "a.npz", recipe=recipe).features, values)
    sparse.save_npz(tmp_path / "b.npz", sparse.csr_matrix(values))
    first = read(tmp_path / "b.npz", scale="minmax")
    assert read("8,4\n2,2\n", recipe=recipe_of(first)).features.tolist() == [[2, 0.5], [0.5, 0.25]]
    np.testing.assert_array_equal(unscale(first.recipe, first.features).toarray(), values)


@pytest.mark.parametrize(
    "change",
    [{"version": 99}, {"columns": [1, 2]}, {"divisor": [1]}, {"options": {"scale": "x"}}, {"other": 1}],
)
def test_damaged_or_newer_recipe_is_refused(read, change):
    with pytest.raises(ValueError, match="record of its columns"):
        read(FIRST, recipe=recipe_of(read(FIRST, scale="minmax")) | change)
