"""Searches and clusterings. Each is named after what it computes, so that experiments share it."""

import math
from itertools import count
from pathlib import Path
from typing import Any

from experiments.config.load import Config
from experiments.jobs.supervise import read_outcome
from experiments.plan.data import plan_dataset
from experiments.plan.fingerprint import digest
from experiments.plan.job import Job, Jobs, timed_resources

CACHE = "results/cache"
NEIGHBORS = "experiments.jobs.neighbors"
NNDESCENT_PRIORITY = 2  # above UMAP's, which then finds PyNNDescent compiled


class TimedJobs:
    """Adds the timed jobs on one data set under one metric."""

    def __init__(self, jobs: Jobs, config: Config, dataset: str, metric: str, priority: int) -> None:
        self.priority = priority
        self.jobs, self.settings, self.name, self.metric = jobs, config.settings, dataset, metric
        self.dataset = config.datasets[dataset]
        self.data = plan_dataset(jobs, dataset, self.dataset)

    def shard_count(self, options: dict[str, Any]) -> int:
        """In how many jobs such a search runs."""
        if options not in ({"method": "exact"}, {"method": "fast"}):
            return 1
        return math.ceil((self.dataset.known_rows or 1) / self.settings.shard_rows)

    def search(self, k: int, options: dict[str, Any], seeds: list[int]) -> str:
        """The folder of neighbour lists. ``options`` are those of ``nearest_neighbors``."""
        params = self._params(k=k, options=options, seeds=seeds)
        resources, title = self._resources(len(seeds)), f"{options['method']}-k{k}"
        shards = self.shard_count(options)
        if shards == 1:
            output = self._output("neighbors", title, params, resources)
            return self._add(output, f"{NEIGHBORS}:search", params, resources)
        output = self._output("merged", title, {**params, "shards": shards}, resources)
        parts = [
            self._add(
                f"{CACHE}/shards/{output.removeprefix(f'{CACHE}/merged/')}-part{shard}",
                f"{NEIGHBORS}:search",
                {**params, "shard": [shard, shards]},
                resources,
            )
            for shard in range(shards)
        ]
        return self._add(output, f"{NEIGHBORS}:merge", {**params, "shards": parts}, resources, parts)

    def run(self, title: str, function: str, modules: tuple[str, ...] = (), **own: Any) -> tuple[str, str]:
        """The folder of labels and the file of scores. ``own`` has ``settings`` and ``seeds``."""
        params = self._params(**own)
        resources = self._resources(len(params["settings"]) * len(params["seeds"]))
        output = self._output("runs", title, params, resources)
        lists = [params["neighbors"]] if params.get("neighbors") else []
        self._add(output, function, params, resources, lists, modules)
        scoring = Job(
            f"{CACHE}/scores/{output.removeprefix(f'{CACHE}/runs/')}.json",
            "experiments.jobs.score:score",
            {"run": output, "data": self.data},
            [output, self.data],
            dataset=self.name,
        )
        return output, self.jobs.add(scoring)

    def _params(self, **own: Any) -> dict[str, Any]:
        return {"data": self.data, "metric": self.metric, **own}

    def _resources(self, steps: int) -> dict[str, int]:
        return timed_resources(self.settings.limits, self.dataset.memory_gb, steps)

    def _add(
        self,
        output: str,
        function: str,
        params: dict[str, Any],
        resources: dict[str, int],
        inputs: list[str] | None = None,
        modules: tuple[str, ...] = (),
    ) -> str:
        inputs = [self.data, *(inputs or [])]
        compiles_long = params.get("options", {}).get("method") == "nndescent"
        priority = NNDESCENT_PRIORITY if compiles_long else self.priority
        job = Job(output, function, params, inputs, resources, modules, self.name, priority=priority)
        return self.jobs.add(job)

    def _output(self, stage: str, title: str, params: dict[str, Any], limits: dict[str, int]) -> str:
        """Limits are no part of the name. A job that passed a lower limit than today's gets a new try."""
        first = f"{CACHE}/{stage}/{self.name}/{title}-{self.metric}-{digest(params)}"
        tries = (first if number == 1 else f"{first}-try{number}" for number in count(1))
        return next(output for output in tries if not _passed_a_lower_limit(output, limits))


def _passed_a_lower_limit(output: str, limits: dict[str, int]) -> bool:
    passed = read_outcome(output)["passed"] if Path(output, "outcome.json").exists() else {}
    return any(value < limits[limit] for limit, value in passed.items())
