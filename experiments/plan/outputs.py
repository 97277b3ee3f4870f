"""A study's table or figure, with all that its jobs are given."""

from dataclasses import dataclass, field
from typing import Any

from experiments.config.compose import ConfigError
from experiments.config.outputs import THEOREM_METHODS, Figure, Table, Theorem
from experiments.plan.data import Data
from experiments.plan.fingerprint import script_hash
from experiments.plan.jobs import Job
from experiments.plan.sweeps import Sweep
from experiments.store.files import CACHE, digest

SUFFIXES = {"tables": ("csv", "md", "tex"), "figures": ("png", "pdf")}


@dataclass
class Output:
    """The table, the figure or both of one name. One that is not ``measured`` comes from the reference."""

    name: str
    measured: bool
    specs: dict[str, Table | Figure] = field(default_factory=dict)  # by "tables" or "figures"
    sweeps: list[Sweep] = field(default_factory=list)
    theorem_checks: dict[str, dict[str, Any]] = field(default_factory=dict)  # by the file of scores
    fault: ConfigError | None = None

    def files(self, kind: str | None = None) -> list[str]:
        """Under the study's folder."""
        kinds = [kind] if kind else self.specs
        return [f"{kind}/{self.name}.{suffix}" for kind in kinds for suffix in SUFFIXES[kind]]

    @property
    def jobs(self) -> list[Job]:
        return list(dict.fromkeys(job for sweep in self.sweeps for job in sweep.jobs if self.measured))

    @property
    def data(self) -> list[Data]:
        return list(dict.fromkeys(job.data for job in self.jobs))

    @property
    def scores(self) -> list[str]:
        return [*(job.scores for job in self.jobs), *(self.theorem_checks if self.measured else ())]

    @property
    def notices(self) -> list[str]:
        return [notice for data in self.data for notice in data.notices]

    def sweeps_of(self, dataset: str, method: str) -> list[Sweep]:
        """Those that one cell of the table is picked from."""
        spec = self.specs["tables"]
        entry, read = (
            spec.entries()[method],
            spec.read_datasets() if spec.protocol == "transfer" else [dataset],
        )
        return [
            sweep
            for sweep in self.sweeps
            if sweep.dataset in read and sweep.run in entry.runs(method)
            if any(entry.where.items() <= setting.items() for setting in sweep.settings)
        ]

    def collection(self) -> dict[str, Any]:
        """The parameters of ``collect``."""
        is_picture = any(isinstance(spec, Figure) and spec.kind == "clusters" for spec in self.specs.values())
        return {
            "scores": self.scores,
            "datasets": [data.name for data in self.data],
            "reads_labels": any(spec.reads_labels() for spec in self.specs.values()),
            "layouts": {data.name: data.described.metric for data in self.data if is_picture},
        }

    def add_theorem(self, theorem: Theorem) -> None:
        seeds = list(range(theorem.seeds))
        for sample, setting in theorem.samples().items():
            params = {"sample": sample, "setting": setting, "seeds": seeds}
            key = digest([params, script_hash("check_theorem")])
            self.theorem_checks[f"{CACHE}/theorem/{sample}-{key}.tsv"] = params
            self.sweeps += [
                Sweep(name, name, label, sample, [dict(setting)], seeds)
                for name, label in THEOREM_METHODS.items()
            ]
