import os
from importlib import import_module
from importlib.util import find_spec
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


@pytest.fixture(scope="session")
def text_model():
    """Skips where the default text model cannot be had."""
    if not find_spec("sentence_transformers"):
        pytest.skip("needs sentence-transformers")
    try:
        import_module("huggingface_hub").hf_hub_download(
            "sentence-transformers/all-MiniLM-L6-v2", "config.json"
        )
    except OSError:
        pytest.skip("needs the text model all-MiniLM-L6-v2, from its hub or the cache")


@pytest.fixture
def uncompiled_plscan(monkeypatch):
    """A plan reads only the signature of PLSCAN, whose first import would compile for most of a minute."""
    with monkeypatch.context() as patch:
        patch.setattr("numba.config.DISABLE_JIT", 1)
        import_module("fast_hdbscan")


@pytest.fixture
def save(tmp_path):
    def save(content, name="data.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save
