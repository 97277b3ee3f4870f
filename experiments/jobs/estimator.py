"""The estimator as a user calls it, from array to labels."""

from collections.abc import Iterator
from pathlib import Path
from time import perf_counter
from typing import Any

from cluprop import CluProp
from experiments.jobs.supervise import WARM, supervised
from experiments.jobs.task import Task
from experiments.store import prepared
from experiments.store.timed import save_labels


@supervised
def sweep(task: Task, folder: Path) -> Iterator[dict[str, Any]]:
    params = task.params
    X = prepared.load_points(Path(task.inputs["data"]))
    models = [
        CluProp(metric=params["metric"], n_jobs=task.threads, **setting) for setting in params["settings"]
    ]
    if params["warm_up_rows"]:
        sample = prepared.sample(X, params["warm_up_rows"])
        for model in models:
            model.fit(sample)
            if model.knn == "auto" and len(sample) < len(X):
                model.set_params(knn="fast").fit(sample).set_params(knn="auto")
    yield WARM
    for seed in params["seeds"]:
        for index, model in enumerate(models):
            start = perf_counter()
            labels = model.set_params(random_state=seed).fit_predict(X)
            yield save_labels(folder, index, seed, labels, seconds=perf_counter() - start)
