import numpy as np
import pytest

from cluprop.distributed import sizes


@pytest.fixture
def small_parts(monkeypatch):
    """A few thousand rows are cut as a million would be."""
    monkeypatch.setattr(sizes, "_WHOLE_VALUES", 1 << 14)
    monkeypatch.setattr(sizes, "_PIECE_VALUES", 1 << 13)


@pytest.fixture
def blobs():
    """Thirty far-apart clusters of 100 rows, and each row's cluster."""
    rng = np.random.default_rng(0)
    y = rng.permutation(np.arange(3000) % 30)
    return 3 * rng.standard_normal((30, 24), np.float32)[y] + rng.standard_normal((3000, 24), np.float32), y
