"""The timed jobs: searches and clusterings.

Each is named by a hash of its parameters, threads, code and data. So experiments share it, and a change to
any of these makes it another job.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count
from pathlib import Path
from typing import Any

from experiments.config.schema import Settings
from experiments.plan.data import Data
from experiments.plan.fingerprint import script_hash
from experiments.store.files import CACHE, Damaged, digest, reading
from experiments.store.rows import read_rows
from experiments.store.timed import whole_outcome

ROWS_FOR_A_THREAD = 2000
START_UP_MINUTES = 10  # for imports, compiling and reading the data


@dataclass(eq=False)
class Job:
    """A search, with a ``method`` such as ``exact-k20``, or a method's settings and seeds on ``lists``."""

    stage: str  # the folder of the cache: "neighbors", "merged" or "runs"
    data: Data
    method: str
    params: dict[str, Any]  # with a ``metric`` and ``seeds``
    lists: "Job | None" = None
    details: dict[str, Any] = field(default_factory=dict)  # further parameters, which follow from the others
    priority: int = 0  # among the jobs of one table
    key: str = ""
    threads: int = 1
    resources: dict[str, int] = field(default_factory=dict)
    outcome: dict[str, Any] = field(default_factory=dict)  # of its folder, if that is there
    measures: dict[str, dict[str, Any]] = field(default_factory=dict)  # the user's own, to be scored

    def path(self, stage: str) -> str:
        return f"{CACHE}/{stage}/{self.data.name}/{self.method}/{self.params['metric']}-{self.key}"

    @property
    def folder(self) -> str:
        return self.path(self.stage)

    @property
    def done(self) -> bool:
        return bool(self.outcome and self.data.info)

    @property
    def shards(self) -> int:
        return self.params.get("shards", 1)

    @property
    def steps(self) -> int:
        return len(self.params.get("settings", [None])) * len(self.params["seeds"])

    @cached_property
    def cost_name(self) -> str:
        """Under which its cost is kept, whatever the seeds and the code."""
        work = {name: value for name, value in self.params.items() if "seeds" not in name}
        return f"{self.data.name}/{self.method}/{self.params['metric']}-{digest(work)}"

    def task_params(self) -> dict[str, Any]:
        return {**self.params, **self.details, "cost_name": self.cost_name}

    @cached_property
    def scores(self) -> str:
        """Named by the measures and their code too, so that a new one redoes only the scoring."""

        def is_usable(name: str) -> bool:
            with reading(name):
                return not Path(f"{name}.tsv").exists() or len(read_rows(Path(f"{name}.tsv"))) == self.steps

        modules = sorted(measure["target"].rpartition(".")[0] for measure in self.measures.values())
        scoring = digest([self.measures, script_hash("score", *modules)])
        return _first_try(f"{self.path('scores')}-{scoring}", is_usable) + ".tsv"

    def needed_lists(self) -> list[str]:
        """None once it is done and they are removed: Snakemake would rerun it if they were made again."""
        return [self.lists.folder] if self.lists and (self.lists.outcome or not self.done) else []


class Jobs(dict[str, Job]):
    """The jobs of a study, by their keys, on a machine that gives a job so many ``cores``."""

    def __init__(self, settings: Settings, cores: int | None) -> None:
        super().__init__()
        self.settings, self.most_threads = settings, min(settings.threads, cores or settings.threads)

    def shard_count(self, data: Data, options: dict[str, Any]) -> int:
        if options not in ({"method": "exact"}, {"method": "fast"}):
            return 1
        return math.ceil((data.described.known_rows or 1) / self.settings.shard_rows)

    def search(self, data: Data, search: dict[str, Any], seeds: list[int]) -> Job:
        """``search`` is as ``experiments.jobs.neighbors`` describes it."""
        method, shards = search["options"]["method"], self.shard_count(data, search["options"])
        stage, *scripts = (
            ("neighbors", "neighbors") if shards == 1 else ("merged", "neighbor_shard", "merge_shards")
        )
        params = {**search, "shards": shards, "seeds": seeds}
        # PyNNDescent's go before UMAP's, which then finds it compiled.
        job = Job(stage, data, f"{method}-k{search['k']}", params, priority=2 * (method == "nndescent"))
        return self.add(job, [script_hash(script) for script in scripts])

    def add(self, job: Job, code: list[str], threads: int | None = None) -> Job:
        """Name the job, or return the one that has its name. ``threads`` are the most that it can use."""

        def is_usable(key: str) -> bool:
            job.key = key
            job.outcome = whole_outcome(Path(job.folder)) if Path(job.folder).exists() else {}
            return all(
                value >= job.resources[limit] for limit, value in job.outcome.get("passed", {}).items()
            )

        by_rows = math.ceil(job.data.shape[0] / ROWS_FOR_A_THREAD)
        job.threads, job.resources = min(self.most_threads, threads or by_rows, by_rows), self._resources(job)
        search = job.lists and job.lists.key.partition("-")[0]
        _first_try(
            digest(
                [
                    job.data.name,
                    job.data.preparation.params,
                    job.method,
                    job.params,
                    job.threads,
                    search,
                    code,
                ]
            ),
            is_usable,
        )
        return self.setdefault(job.key, job)

    def _resources(self, job: Job) -> dict[str, int]:
        """Its limits, which its data set may raise, and the minutes that it asks of a cluster."""
        limits, described = self.settings.limits, job.data.described
        minutes = max(limits.minutes, described.minutes or 0)
        periods = job.steps + len(job.params.get("settings", [None]))  # each setting may have a warm-up
        return {
            "limit_seconds": math.ceil(60 * minutes),
            "limit_job_seconds": math.ceil(60 * limits.job_minutes),
            "limit_mb": math.ceil(1000 * max(limits.memory_gb, described.memory_gb or 0)),
            "runtime": math.ceil(min((periods + 2) * minutes, limits.job_minutes)) + START_UP_MINUTES,
        }


def _first_try(name: str, is_usable: Callable[[str], bool]) -> str:
    """An output that is damaged, or passed a lower limit than today's, stays: the job takes another name."""
    for number in count(1):
        with suppress(Damaged):
            if is_usable(tried := name if number == 1 else f"{name}-try{number}"):
                break
    return tried
