"""All the methods of a comparison on small data, where a job each would spend its time on imports."""

from dataclasses import replace
from importlib import import_module
from pathlib import Path

import numpy as np

from cluprop import nearest_neighbors
from experiments.jobs.score import rows_of
from experiments.jobs.task import Task
from experiments.store.files import is_newer
from experiments.store.rows import write_rows


def cluster_together(task: Task) -> None:
    """Each run keeps its own limits and its own folder in the cache, so a finished one is not repeated."""
    data, rows = Path(task.inputs["data"]), []
    for module in task.params["imports"]:
        import_module(module)
    nearest_neighbors(np.eye(9), 1, n_jobs=1)  # starts numba, once for all the processes that are forked
    for run in task.params["runs"]:
        folder = Path(run["folder"])
        if not is_newer(folder, [data]):
            print(f"\n{folder}")
            sweep = import_module(f"experiments.jobs.{run['job']['kind']}").sweep
            try:
                sweep(replace(task, params=run["job"], output=folder, resources=run["resources"]))
            except RuntimeError as error:
                raise RuntimeError(f"{run['scoring']['method']}: {error}") from error
        rows += rows_of(run["scoring"], folder, data)
    write_rows(task.output, rows)
