"""A study's table or figure, with all that its jobs are given."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from experiments.config.compose import ConfigError
from experiments.config.outputs import THEOREM_METHODS, Figure, Table, Theorem
from experiments.plan.cache import CACHE
from experiments.plan.fingerprint import code_hash
from experiments.plan.jobs import Data, Job
from experiments.plan.sweeps import Sweep
from experiments.plan.together import Together
from experiments.store.files import digest
from experiments.store.runs import REFERENCE

SUFFIXES = {"tables": ("csv", "md", "tex"), "figures": ("png", "pdf")}


@dataclass
class Output:
    """The table, the figure or both of one name. One that is not ``measured`` comes from the reference."""

    name: str
    measured: bool
    specs: dict[str, Table | Figure] = field(default_factory=dict)  # by "tables" or "figures"
    sweeps: list[Sweep] = field(default_factory=list)
    theorem_checks: dict[str, dict[str, Any]] = field(
        default_factory=dict
    )  # parameters, by the file of scores
    together: Together | None = None  # the one job that does all its runs, if there is one
    fault: ConfigError | None = None

    def files(self, kind: str | None = None) -> list[str]:
        """Under the study's folder."""
        kinds = [kind] if kind else self.specs
        return [f"{kind}/{self.name}.{suffix}" for kind in kinds for suffix in SUFFIXES[kind]]

    @cached_property
    def copied(self) -> bool:
        return not self.measured and all((REFERENCE / file).is_file() for file in self.files())

    @property
    def jobs(self) -> list[Job]:
        return (
            list(dict.fromkeys(job for sweep in self.sweeps for job in sweep.jobs)) if self.measured else []
        )

    @property
    def data(self) -> list[Data]:
        return list(dict.fromkeys(job.data for job in self.jobs))

    @property
    def scores(self) -> list[str]:
        runs = [self.together] if self.together else self.jobs
        return [*(run.scores for run in runs), *(self.theorem_checks if self.measured else ())]

    @property
    def labels(self) -> list[str]:
        """The folders of labels that it reads besides the scores."""
        params = self.collection()
        folders = [*(run["folder"] for run in params["labelled_runs"]), *params["checked"].values()]
        return [] if self.together else list(dict.fromkeys(folders))

    def collection(self) -> dict[str, Any]:
        """The parameters of ``collect``."""
        reads_labels = self.measured and any(spec.reads_labels() for spec in self.specs.values())
        is_picture = any(isinstance(spec, Figure) and spec.kind == "clusters" for spec in self.specs.values())
        timed = [timed for job in self.jobs for timed in (job, job.lists) if timed]
        return {
            "jobs": [job.key for job in self.jobs] + list(self.theorem_checks if self.measured else ()),
            "datasets": [data.name for data in self.data],
            "costs": {job.cost_name: job.cost_file for job in timed},
            "layouts": {data.name: data.described.metric for data in self.data if is_picture},
            "checked": {  # a user's file, and the first method's clusters of it
                job.data.name: job.folder
                for job in self.jobs[::-1]
                if "tables" in self.specs and not job.data.described.loader and 0 in job.params["seeds"]
            },
            "labelled_runs": [
                {
                    "folder": job.folder,
                    "dataset": sweep.dataset,
                    "method": sweep.method,
                    "settings": sweep.settings,
                }
                for sweep in (self.sweeps if reads_labels else ())
                for job in sweep.jobs[:1]
            ],
        }

    def add_theorem(self, theorem: Theorem) -> None:
        seeds = list(range(theorem.seeds))
        for sample, setting in theorem.samples().items():
            params = {"sample": sample, "setting": setting, "seeds": seeds}
            key = digest([params, code_hash("experiments.jobs.theorem")])
            self.theorem_checks[f"{CACHE}/theorem/{sample}-{key}.tsv"] = params
            self.sweeps += [
                Sweep(name, name, label, sample, [dict(setting)], seeds)
                for name, label in THEOREM_METHODS.items()
            ]
