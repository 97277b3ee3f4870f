"""Files of distances give every item, in the rows' order."""

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import pdist, squareform

pytestmark = pytest.mark.filterwarnings("error")

NAMES = ["fox", "ant", "gnu", "cat", "eel", "bee", "dog"]
D = squareform(pdist(np.random.default_rng(0).random((7, 2)))).round(3)
PARTS = {
    "lower": lambda at: slice(at),
    "lower with diagonal": lambda at: slice(at + 1),
    "upper": lambda at: slice(at + 1, None),
    "upper with diagonal": lambda at: slice(at, None),
}


def lines(part, names=NAMES, delimiter=" "):
    return [delimiter.join([*names[at : at + 1], *map(str, D[at, part(at)])]) for at in range(7)]


def assert_distances(dataset, names=NAMES):
    known = np.nan_to_num(dataset.features)
    np.testing.assert_array_equal(np.maximum(known, known.T), D)
    assert next(iter(dataset.cells.values())) == names


@pytest.mark.parametrize("part", PARTS)
@pytest.mark.parametrize("delimiter", " \t,")
@pytest.mark.parametrize("count", [[], ["7"]])
@pytest.mark.parametrize("names", [NAMES, [], list("1234567")])
def test_ragged_triangles(measure, part, delimiter, count, names):
    dataset = measure("\n".join(count + lines(PARTS[part], names, delimiter)), distances=True)
    assert_distances(dataset, names or list("1234567"))


@pytest.mark.parametrize("part", PARTS)
@pytest.mark.parametrize("trimmed", [False, True])
@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_triangles_in_a_table(measure, tmp_path, part, trimmed, suffix):
    frame = pd.DataFrame(np.nan, NAMES, NAMES)
    for at in range(7):
        frame.iloc[at, PARTS[part](at)] = D[at, PARTS[part](at)]
    frame = frame.dropna(how="all").dropna(how="all", axis=1) if trimmed else frame  # as R prints it
    (frame.to_csv if suffix == "csv" else frame.to_excel)(path := tmp_path / f"a.{suffix}")
    assert_distances(measure(path, distances=True))


def test_diagonal_may_have_rounding_errors(measure):
    rows = lines(PARTS["lower with diagonal"])
    rows[2], rows[4] = rows[2].removesuffix(".0"), rows[4] + "0000002"
    assert measure("\n".join(rows), distances=True).features.shape == (7, 7)


def test_phylip_may_be_square_and_wrap_its_lines(measure):
    rows = [line.split() for line in lines(lambda at: slice(None))]
    text = "".join(f"{' '.join(row[:5])}\n  {' '.join(row[5:])}\n" for row in rows)
    assert_distances(measure("    7\n" + text, distances=True))
    with pytest.raises(ValueError, match="promises 8 items, but there are 7"):
        measure("\n".join(["8", *lines(PARTS["lower"])]), distances=True)


@pytest.mark.parametrize("suffix", ["csv", "parquet"])
def test_columns_follow_the_rows_by_name(measure, tmp_path, suffix):
    frame = pd.DataFrame(D, NAMES, NAMES)[sorted(NAMES)]
    getattr(frame, f"to_{suffix}")(path := tmp_path / f"a.{suffix}")
    np.testing.assert_array_equal(measure(path, distances=True).features, D)
