"""``plot``."""

import io

import numpy as np
import pandas as pd
import pytest

from cluprop import CluProp

Figure = pytest.importorskip("matplotlib.figure").Figure
pytestmark = pytest.mark.filterwarnings("error")


def test_two_columns_are_drawn_in_their_units_with_the_names_as_text():
    groups = np.repeat(range(4), [50, 40, 30, 20])
    values = np.column_stack([1000 * groups, groups % 2]) + np.random.default_rng(0).random((140, 2)) / 50
    model = CluProp(scale="standard").fit(pd.DataFrame(values, columns=["$\\oops{$", "y"]))
    model.merge([3, 1]).rename({0: "_$\\oops{$", 2: "足球 \U0010fffd"})
    axes = Figure().subplots()
    assert model.plot(axes) is axes
    axes.figure.savefig(io.BytesIO())  # a formula would fail here, and a missing glyph would warn
    captions = [text.get_text() for text in axes.get_legend().get_texts()]
    assert captions[0].startswith("3 (60): high y") and captions[1:] == ["0 (50): _$\\oops{$", "2 (30)"]
    for dots, number in zip(axes.collections, (3, 0, 2), strict=True):
        np.testing.assert_allclose(dots.get_offsets(), values[model.labels_ == number])
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("$\\oops{$", "y")
