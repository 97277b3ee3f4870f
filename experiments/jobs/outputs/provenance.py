"""What a study's results were made with."""

import os
import platform
import subprocess
from importlib.metadata import distributions
from pathlib import Path

from experiments.data.store import load_info
from experiments.jobs.task import Task
from experiments.storage import read_record, write_record

PACKAGES = (
    *(
        "cluprop",
        "numpy",
        "scipy",
        "numba",
        "scikit-learn",
        "pandas",
        "matplotlib",
        "snakemake",
        "hydra-core",
    ),
    *("pynndescent", "igraph", "leidenalg", "hdbscan", "umap-learn", "evoc", "torch"),
)


def write(task: Task) -> None:
    params = task.params
    installed = {package.name: package.version for package in distributions()}
    results = [result for file in params["scores"] for result in read_record(Path(file))["results"]]
    folders = {name: info["folder"] for name, info in params["context"]["datasets"].items()}
    record = {
        "measured": params["measured"],
        "commit": _commit(),
        "python": platform.python_version(),
        "packages": {name: installed[name] for name in PACKAGES if name in installed},
        "cpu": _processor(),
        "cores": os.cpu_count(),
        "threads": sorted({result["threads"] for result in results}),
        "settings": params["settings"],
        "datasets": {name: load_info(Path(folder)) for name, folder in folders.items() if folder},
        "earlier": params["earlier"],
    }
    write_record(task.output, record)


def _commit() -> str:
    """The checked-out commit, with "-dirty" if a tracked file differs from it."""
    command = ["git", "describe", "--always", "--dirty", "--abbrev=40", "--exclude=*"]
    try:
        return subprocess.check_output(command, cwd=Path(__file__).parent, text=True).strip()
    except (OSError, subprocess.CalledProcessError):
        return "unknown"


def _processor() -> str:
    described = Path("/proc/cpuinfo")
    lines = described.read_text().splitlines() if described.exists() else []
    names = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return next(names, platform.processor() or platform.machine())
