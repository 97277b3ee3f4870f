"""The timed jobs: searches and clusterings.

Each is named by a hash of its parameters, its code and its data. So experiments share it, and a change to
any of the three makes it another job.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import count
from typing import Any

from baselines import Cost
from experiments.config.dataset import Dataset
from experiments.config.schema import Settings
from experiments.jobs.task import SUPERVISOR_MB
from experiments.plan.cache import CACHE, check_outcome, check_scores, is_whole
from experiments.plan.data import Preparation, plan_dataset
from experiments.plan.estimates import Size, search_cost, size_of
from experiments.plan.fingerprint import code_hash
from experiments.store import prepared
from experiments.store.files import digest, is_newer
from experiments.store.timed import read_outcome

LARGE_ROWS = 1_000_000  # above this each seed is a job, so that the disk holds one seed's lists at a time
ROWS_FOR_A_THREAD = 2000
START_UP_MINUTES = 10  # for imports, compiling and reading the data


@dataclass(eq=False)
class Data:
    """A data set that is to be prepared."""

    name: str
    described: Dataset

    @property
    def folder(self) -> str:
        return prepared.folder_of(self.name).as_posix()

    @cached_property
    def preparation(self) -> Preparation:
        return plan_dataset(self.name, self.described)

    @cached_property
    def done(self) -> bool:
        return is_whole(self.folder, prepared.check_whole) and is_newer(
            self.folder, self.preparation.params["files"]
        )

    @cached_property
    def size(self) -> Size:
        return size_of(self.described, prepared.load_info(prepared.folder_of(self.name)) if self.done else {})

    @property
    def is_large(self) -> bool:
        """By its file alone, since the jobs' names must not change once it is prepared."""
        return (self.described.known_rows or 0) > LARGE_ROWS

    def seed_batches(self, seeds: list[int]) -> list[list[int]]:
        return [[seed] for seed in seeds] if self.is_large else [seeds]


@dataclass(eq=False)
class Job:
    """A search, with a ``method`` such as ``exact-k20``, or a method's settings and seeds on ``lists``."""

    stage: str  # the folder of the cache: "neighbors", "merged" or "runs"
    data: Data
    method: str
    metric: str
    key: str
    params: dict[str, Any]
    resources: dict[str, int]
    threads: int
    estimate: Cost  # of one seed
    cost_name: str  # under which its cost is kept, whatever the seeds and the code
    modules: list[str]  # that hold its code
    lists: "Job | None" = None
    shown_settings: Sequence[dict[str, Any]] = ()  # as in the rows of scores, with the metric and the search
    shards: int = 1
    package: str | None = None  # another library that does the work
    priority: int = 0

    def path(self, stage: str) -> str:
        return f"{CACHE}/{stage}/{self.data.name}/{self.method}/{self.metric}-{self.key}"

    @property
    def folder(self) -> str:
        return self.path(self.stage)

    @property
    def scores(self) -> str:
        return f"{self.path('scores')}.tsv"

    @property
    def cost_file(self) -> str:
        return f"{CACHE}/costs/{self.cost_name}.json"

    @property
    def steps(self) -> int:
        return len(self.params.get("settings", [None])) * len(self.params["seeds"])

    @cached_property
    def done(self) -> bool:
        return self.data.done and is_newer(self.folder, [self.data.folder])

    def scoring(self) -> dict[str, Any]:
        """The parameters of ``score``."""
        names = {"dataset": self.data.name, "method": self.method}
        return {**names, "settings": self.shown_settings, "seeds": self.params["seeds"]}

    def needed_lists(self) -> list[str]:
        """Once it is done, only the very lists that it read: Snakemake would rerun it for remade ones.

        Those stay its input so that they are removed if a kill makes Snakemake repeat the job.
        """
        if self.lists and (not self.done or (self.lists.done and is_newer(self.folder, [self.lists.folder]))):
            return [self.lists.folder]
        return []


class Jobs(dict[str, Job]):
    """The jobs of a study, by their keys."""

    def __init__(self, settings: Settings) -> None:
        super().__init__()
        self.settings = settings

    def shard_count(self, data: Data, options: dict[str, Any]) -> int:
        if options not in ({"method": "exact"}, {"method": "fast"}):
            return 1
        return math.ceil((data.described.known_rows or 1) / self.settings.shard_rows)

    def search(self, data: Data, search: dict[str, Any], seeds: list[int]) -> Job:
        """``search`` is as ``experiments.jobs.neighbors`` describes it."""
        k, options = search["k"], search["options"]
        shards, by_nndescent = self.shard_count(data, options), options["method"] == "nndescent"
        return self.add(
            "neighbors" if shards == 1 else "merged",
            data,
            f"{options['method']}-k{k}",
            {**search, "shards": shards, "seeds": seeds},
            ["experiments.jobs.neighbors"],
            estimate=search_cost(data.size, search["metric"], k, options),
            shards=shards,
            package="pynndescent" if by_nndescent else None,
            priority=2 * by_nndescent,  # above UMAP's, which then finds PyNNDescent compiled
        )

    def add(
        self,
        stage: str,
        data: Data,
        method: str,
        params: dict[str, Any],
        modules: list[str],
        threads: int | None = None,
        **details: Any,
    ) -> Job:
        """``params`` have a ``metric`` and ``seeds``."""
        metric, work = params["metric"], {name: params[name] for name in params if "seeds" not in name}
        job = Job(
            stage,
            data,
            method,
            metric,
            key=digest([data.name, data.preparation.params, method, params, code_hash(*modules)]),
            params=params,
            resources={},
            threads=min(
                self.settings.threads,
                threads or self.settings.threads,
                math.ceil(data.size.rows / ROWS_FOR_A_THREAD),
            ),
            cost_name=f"{data.name}/{method}/{metric}-{digest(work)}",
            modules=modules,
            **details,
        )
        job.resources = self._resources(data, job.steps)
        _pass_over_tries_with_lower_limits(job)
        if job.key not in self and stage == "runs":
            is_whole(job.scores, partial(check_scores, count=job.steps))
        return self.setdefault(job.key, job)

    def _resources(self, data: Data, steps: int) -> dict[str, int]:
        """The limits of a job of so many searches or clusterings, and what it asks of a scheduler."""
        limits = self.settings.limits
        limit_mb = math.ceil(1000 * max(limits.memory_gb, data.described.memory_gb or 0))
        return {
            "limit_seconds": math.ceil(60 * limits.minutes),
            "limit_job_seconds": math.ceil(60 * limits.job_minutes),
            "limit_mb": limit_mb,
            "mem_mb": limit_mb + SUPERVISOR_MB,
            "runtime": math.ceil(min(steps * limits.minutes, limits.job_minutes)) + START_UP_MINUTES,
        }


def _pass_over_tries_with_lower_limits(job: Job) -> None:
    """Limits are no part of the key. A job that passed a lower limit than today's gets a new try."""
    first = job.key
    for number in count(2):
        passed = read_outcome(job.folder)["passed"] if is_whole(job.folder, check_outcome, job.scores) else {}
        if not any(value < job.resources[limit] for limit, value in passed.items()):
            return
        job.key = f"{first}-try{number}"
