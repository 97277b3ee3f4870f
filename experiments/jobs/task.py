"""What a job is given, and the frame that every job runs in."""

import os
import sys
import traceback
from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path
from typing import Any, TextIO

SUPERVISOR_MB = 300  # declared to Snakemake on top of a job's memory limit


@dataclass(frozen=True)
class Task:
    """``params`` say what to compute; ``threads`` and ``resources`` do not change the answer."""

    params: Mapping[str, Any]
    output: Path
    threads: int = 1
    resources: Mapping[str, Any] = field(default_factory=dict)
    terminal: TextIO | None = None


def main(snakemake: Any) -> None:
    """Run the job's function with its output in the log. A failure also gets a line on the terminal."""
    job, log = snakemake.params.job, snakemake.log[0]
    terminal = os.fdopen(os.dup(2), "w", buffering=1)
    with open(log, "w") as file:
        os.dup2(file.fileno(), 1)
        os.dup2(file.fileno(), 2)
    os.environ["NUMBA_NUM_THREADS"] = str(snakemake.threads)  # Snakemake sets only OpenMP's and BLAS's
    task = Task(job.params, Path(snakemake.output[0]), snakemake.threads, dict(snakemake.resources), terminal)
    module, function = job.function.split(":")
    try:
        getattr(import_module(module), function)(task)
    except Exception as error:
        traceback.print_exc()
        print(f"\nError: {error}\nThe log is {log}.", file=terminal)
        if job.dataset:
            print(f"To go on without this data set, use --config skip={job.dataset}\n", file=terminal)
        sys.exit(1)
