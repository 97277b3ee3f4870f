"""The frame around each script: the project on the path, output in the log, and a failure put into words."""

import os
import signal
import sys
import threading
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import psutil

sys.path.insert(0, str(Path(os.path.abspath(__file__)).parents[2]))

from experiments.jobs import failures
from experiments.jobs.task import SNAKEMAKE_PID, Task

WATCH_SECONDS = 1


@contextmanager
def running(snakemake: Any) -> Iterator[Task]:
    """A script imports its work inside this, so that the thread limit holds and a failed import is logged."""
    threads, params = max(snakemake.threads, 1), snakemake.params.job
    os.environ["NUMBA_NUM_THREADS"] = str(threads)  # Snakemake sets only OpenMP's and BLAS's
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))  # so that unfinished files and children go too
    threading.Thread(target=_end_with, args=(int(os.environ[SNAKEMAKE_PID]),), daemon=True).start()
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


def _end_with(snakemake_pid: int) -> None:
    """A Snakemake that is killed cannot stop its jobs. They are then no longer its descendants."""
    while snakemake_pid in (parent.pid for parent in psutil.Process().parents()):
        time.sleep(WATCH_SECONDS)
    os.kill(os.getpid(), signal.SIGTERM)
