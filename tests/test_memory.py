import numpy as np
import pytest

from cluprop.memory import release_mapped_pages


@pytest.mark.parametrize("mode", ["r", "c", "r+"])
def test_releasing_a_map_loses_no_value(tmp_path, mode):
    expected = np.arange(10_000.0)
    np.save(tmp_path / "X.npy", expected)
    X = np.load(tmp_path / "X.npy", mmap_mode=mode)
    if mode != "r":
        X[5] = expected[5] = -1
    release_mapped_pages(np.asarray(X)[1:])
    assert np.array_equal(X, expected)
