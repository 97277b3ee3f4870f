"""Which comparisons run as one job, and what that job is given."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from experiments.plan.cache import CACHE, check_scores, is_whole
from experiments.plan.estimates import size_of
from experiments.plan.jobs import ROWS_FOR_A_THREAD, Job
from experiments.store.files import digest

LEAST_JOBS = 5  # fewer gain little


@dataclass(frozen=True)
class Together:
    runs: list[Job]

    @classmethod
    def of(cls, runs: list[Job]) -> "Together | None":
        """The size is judged by the data set's file alone, so that it is the same before and after a run."""
        if len(runs) < LEAST_JOBS or size_of(runs[0].data.described, {}).rows > ROWS_FOR_A_THREAD:
            return None
        together = cls(runs)
        is_scored = is_whole(together.scores, partial(check_scores, count=sum(run.steps for run in runs)))
        if is_scored and not all(
            Path(run.folder).exists() for run in runs
        ):  # Snakemake does not know of them
            Path(together.scores).unlink()
        return together

    @property
    def key(self) -> str:
        return digest([run.key for run in self.runs])

    @property
    def scores(self) -> str:
        return f"{CACHE}/scores/{self.runs[0].data.name}/together-{self.key}.tsv"

    def params(self) -> dict[str, Any]:
        return {
            "imports": sorted({module for run in self.runs for module in run.modules}),
            "runs": [
                {
                    "job": run.params,
                    "folder": run.folder,
                    "resources": run.resources,
                    "scoring": run.scoring(),
                }
                for run in self.runs
            ],
        }

    def resource(self, name: str) -> int:
        return (sum if name == "runtime" else max)(run.resources[name] for run in self.runs)
