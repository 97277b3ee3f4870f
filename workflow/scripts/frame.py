"""The frame around each script: the project on the path, output in the log, and a failure put into words."""

import os
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))

from experiments.jobs import failures
from experiments.jobs.task import Task


@contextmanager
def running(snakemake: Any) -> Iterator[Task]:
    """A script imports its work inside this, so that the thread limit holds and a failed import is logged."""
    terminal = os.fdopen(os.dup(2), "w", buffering=1) if os.isatty(2) else None
    with open(snakemake.log[0], "w") as log:
        os.dup2(log.fileno(), 1)
        os.dup2(log.fileno(), 2)
    threads, params = max(snakemake.threads, 1), snakemake.params.job
    os.environ["NUMBA_NUM_THREADS"] = str(threads)  # Snakemake sets only OpenMP's and BLAS's
    resources, inputs = dict(snakemake.resources.items()), dict(snakemake.input.items())
    try:
        yield Task(params, Path(snakemake.output[0]), threads, resources, inputs, terminal)
    except (Exception, KeyboardInterrupt) as error:
        words = failures.handle(
            error, snakemake.rule, snakemake.wildcards.get("dataset") or params.get("dataset")
        )
        print(f"{traceback.format_exc()}\n{failures.MARK}{words}", flush=True)
        sys.exit(1)
