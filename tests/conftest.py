import os
from pathlib import Path

import pytest

MIRROR = Path(
    os.environ.get("CLUPROP_DATA_MIRROR") or Path(__file__).parents[2] / "shared/datasets"
).resolve()


@pytest.fixture(scope="session")
def mirror():
    """The folder of real data sets, where this machine has one."""
    if not MIRROR.is_dir():
        pytest.skip("needs the data mirror in the folder CLUPROP_DATA_MIRROR, or in ../shared/datasets")
    return MIRROR
