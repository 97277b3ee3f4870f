"""The commit and the machine that a result was made on."""

import os
import platform
import subprocess
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any

PACKAGES = (
    *("cluprop", "numpy", "scipy", "numba", "scikit-learn", "pandas", "matplotlib", "snakemake"),
    *("hydra-core", "pynndescent", "igraph", "leidenalg", "hdbscan", "umap-learn", "evoc", "torch"),
    *("fast-hdbscan", "genieclust", "scanpy", "sentence-transformers"),
)


def origin(*more: str) -> dict[str, Any]:
    """``commit``, and ``machine``: its processor and the versions of ``PACKAGES`` and of any ``more``."""
    packages = {}
    for name in (*PACKAGES, *(name.replace("_", "-") for name in more)):
        with suppress(PackageNotFoundError):
            packages[name] = version(name)
    machine = {"python": platform.python_version(), "packages": packages}
    return {"commit": _commit(), "machine": {**machine, "cpu": _processor(), "cores": os.cpu_count()}}


def _commit() -> str:
    """The checked-out commit, with "-dirty" if a tracked file differs from it."""
    command = ["git", "--no-optional-locks", "describe", "--always", "--dirty", "--abbrev=12", "--exclude=*"]
    try:
        output = subprocess.check_output(command, cwd=Path(__file__).parent, stderr=subprocess.DEVNULL)
    except (OSError, subprocess.CalledProcessError):
        return "unknown"
    return output.decode().strip()


def _processor() -> str:
    described = Path("/proc/cpuinfo")
    lines = described.read_text().splitlines() if described.exists() else []
    names = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return next(names, None) or platform.processor() or platform.machine()
