from pathlib import Path

import pytest

MIRROR = Path(__file__).resolve().parents[2] / "shared" / "datasets"


@pytest.fixture(scope="session")
def mirror():
    """The folder of real data sets, where this machine has one."""
    if not MIRROR.is_dir():
        pytest.skip("needs the data mirror in ../shared/datasets")
    return MIRROR
