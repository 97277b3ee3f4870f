"""The frame around each script: the project on the path, output in the log, and a failure put into words."""

import os
import signal
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from multiprocessing.connection import Client
from pathlib import Path
from typing import Any

sys.path.insert(0, str(Path(os.path.abspath(__file__)).parents[2]))

from experiments.jobs import failures
from experiments.jobs.task import Task


@contextmanager
def running(snakemake: Any) -> Iterator[Task]:
    """A script imports its work inside this, so that the thread limit holds and a failed import is logged."""
    threads, params = max(snakemake.threads, 1), snakemake.params.job
    os.environ["NUMBA_NUM_THREADS"] = str(threads)  # Snakemake sets only OpenMP's and BLAS's
    if address := os.environ.pop("CLUPROP_LAUNCHER", None):
        sys.exit(_run_by_launcher(address))
    terminal = os.fdopen(os.dup(2), "w", buffering=1) if os.isatty(2) else None
    with open(snakemake.log[0], "w") as log:
        os.dup2(log.fileno(), 1)
        os.dup2(log.fileno(), 2)
    resources, inputs = dict(snakemake.resources.items()), dict(snakemake.input.items())
    try:
        yield Task(params, Path(snakemake.output[0]), threads, resources, inputs, terminal)
    except Exception as error:
        dataset = snakemake.wildcards.get("dataset") or params.get("dataset")
        words = failures.handle(error, snakemake.rule, dataset)
        print(f"{traceback.format_exc()}\n{failures.MARK}{words}", flush=True)
        sys.exit(1)


def _run_by_launcher(address: str) -> int:
    """The same script runs in a fork of ``experiments.launch.launcher``, which has the libraries loaded."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        with Client(address) as launcher:
            launcher.send((sys.argv[0], sys.path, dict(os.environ)))
            return launcher.recv()
    except (EOFError, OSError):  # the run was stopped
        return 1
