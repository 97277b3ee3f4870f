"""The estimator as a user calls it, from array to labels."""

from collections.abc import Iterator
from pathlib import Path
from time import perf_counter
from typing import Any

from cluprop import CluProp
from experiments.jobs.heuristics import leaving_out
from experiments.jobs.supervise import WARM, Batches, supervised, warming_up
from experiments.jobs.task import Task
from experiments.store import prepared
from experiments.store.timed import save_labels


@supervised
def sweep(task: Task, folder: Path, batches: Batches) -> Iterator[dict[str, Any]]:
    params = task.params
    X = prepared.load_form(Path(task.inputs["data"]), params.get("form"))
    sample = prepared.sample(X, params["warm_up_rows"])
    for (index,) in batches:
        arguments = params["settings"][index] | {"metric": params["metric"], "n_jobs": task.threads}
        without = arguments.pop("without", "nothing")
        if params["warm_up_rows"]:
            with warming_up():
                if CluProp(**arguments).fit(sample).knn == "auto" and sample.shape[0] < X.shape[0]:
                    CluProp(**arguments | {"knn": "fast"}).fit(sample)
        yield WARM
        for seed in params["seeds"]:
            start = perf_counter()
            with leaving_out(without):
                labels = CluProp(**arguments, random_state=seed).fit_predict(X)
            yield save_labels(folder, index, seed, labels, seconds=perf_counter() - start)
