"""A planned job, and the set of them that the rules look theirs up in."""

import json
import math
from dataclasses import dataclass, field
from types import SimpleNamespace
from typing import Any

from experiments.config.schema import Limits
from experiments.jobs.task import SUPERVISOR_MB
from experiments.plan.fingerprint import code_hash, digest

START_UP_MINUTES = 10  # for imports, compiling and reading the data


@dataclass(frozen=True)
class Job:
    """``function`` ("module:name") turns ``params`` into ``output``. It also runs the code of ``modules``."""

    output: str
    function: str
    params: dict[str, Any]
    inputs: list[str] = field(default_factory=list)
    resources: dict[str, int] = field(default_factory=dict)
    modules: tuple[str, ...] = ()
    dataset: str | None = None
    depends_on_code: bool = True
    priority: int = 0

    def payload(self) -> SimpleNamespace:
        """What the job's script is handed. Not a dict, which Snakemake would print whole when it changes."""
        return SimpleNamespace(function=self.function, params=self.params, dataset=self.dataset)

    def fingerprint(self) -> dict[str, str | None]:
        """All that the output depends on besides its inputs. Snakemake reruns the job when it changes."""
        code = code_hash(self.function.partition(":")[0], *self.modules) if self.depends_on_code else None
        return {"parameters": digest([self.function, json.dumps(self.params)]), "code": code}


class Jobs(dict[str, Job]):
    """Jobs by their output. Equal jobs have one output, so they run once."""

    def add(self, job: Job) -> str:
        self[job.output] = job
        return job.output


def timed_resources(limits: Limits, least_memory_gb: float | None, steps: int) -> dict[str, int]:
    """The limits of a job of so many searches or clusterings, and what it asks of a scheduler."""
    limit_mb = math.ceil(1000 * max(limits.memory_gb, least_memory_gb or 0))
    return {
        "limit_seconds": math.ceil(60 * limits.minutes),
        "limit_job_seconds": math.ceil(60 * limits.job_minutes),
        "limit_mb": limit_mb,
        "mem_mb": limit_mb + SUPERVISOR_MB,
        "runtime": math.ceil(min(steps * limits.minutes, limits.job_minutes)) + START_UP_MINUTES,
    }
