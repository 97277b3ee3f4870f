"""The whole study: its tables and figures, and the jobs behind them."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from typing import Any

from experiments.config.comparison import comparison_specs, summary_specs
from experiments.config.compose import ConfigError, require
from experiments.config.load import Config, comparison_name
from experiments.config.outputs import Claim, Figure, Table, check_claims
from experiments.config.schema import Experiment, Run
from experiments.formatting import MEASURE_TITLES, NOT_RUN
from experiments.plan.data import Data
from experiments.plan.jobs import Job, Jobs
from experiments.plan.outputs import SUFFIXES, Output
from experiments.plan.sweeps import RunPlanner, Sweep
from experiments.store.files import NewerFormat
from experiments.store.rows import COLUMNS

COMPARISON_K = 20  # one search serves all of CluProp's settings in an automatic comparison


class Plan:
    """Nothing changes it once it is made. A file's fault is raised only when what it spoils is asked for.

    ``cores`` are the most that a job can get. ``left_out`` gives, by a job's key, what its cells say instead.
    """

    def __init__(self, config: Config, cores: int | None = None, left_out: Mapping[str, str] = {}) -> None:
        self.config, self.cores, self.folder = config, cores, f"results/{config.name}"
        self.jobs = Jobs(config.settings, cores)
        self.data: dict[str, Data] = {}
        self.outputs: dict[str, Output] = {}
        self.experiments: dict[str, Experiment] = {}
        self.faults: list[ConfigError] = []
        for name in config.study.experiments:
            with self._keeping_faults(name):
                self.experiments[name] = config.experiments[name]
        self._add_comparisons()
        self.tables = {name: t for each in self.experiments.values() for name, t in each.tables.items()}
        self.claims: dict[str, Claim] = {}
        for name, experiment in self.experiments.items():
            with self._keeping_faults(name):
                check_claims(experiment.claims, self.tables)
                self.claims |= experiment.claims
            self._plan_experiment(name, experiment)
        self._leave_out(left_out)
        if config.study.claims:
            self._narrow_to(config.study.claims)
        for name in config.chosen["piece"]:
            if name not in self.outputs:
                self.raise_faults()
            require(name, self.outputs, "--config piece", "table or figure")

    def raise_faults(self) -> None:
        if self.faults:
            raise self.faults[0]

    def output(self, name: str) -> Output:
        if fault := self.outputs[name].fault:
            raise fault
        return self.outputs[name]

    def drawn(self) -> list[str]:
        """The files of every table and figure."""
        self.raise_faults()
        return [f"{self.folder}/{file}" for output in self.outputs.values() for file in output.files()]

    def target(self, name: str) -> list[str]:
        """An output's files; and what Snakemake would not ask for while those stand."""
        output = self.outputs[name]
        return [*(f"{self.folder}/{file}" for file in output.files()), *output.scores, *output.notices]

    def runs(self, name: str) -> list[str]:
        """The folder that a table or figure is drawn from, unless the reference's rows serve."""
        return [f"{self.folder}/runs/{name}"] if self.output(name).measured else []

    def clusterings(self) -> list[Job]:
        return list(dict.fromkeys(job for output in self.outputs.values() for job in output.jobs))

    def compared(self) -> list[str]:
        return list(filter(self.config.wants, self.config.study.compare))

    @cached_property
    def downloads(self) -> dict[str, dict[str, Any]]:
        """The parameters of ``download``, by the file's place under data/raw/."""
        return {
            params["name"]: {**params, "dataset": data.name}
            for data in dict.fromkeys(job.data for job in self.jobs.values())
            for params in data.preparation.downloads.values()
        }

    def theorem_checks(self) -> dict[str, dict[str, Any]]:
        return {file: check for o in self.outputs.values() for file, check in o.theorem_checks.items()}

    def sweeps_behind(self, claim: Claim) -> list[Sweep]:
        cells = sorted(claim.cells(self.tables))
        return [sweep for table, *cell in cells for sweep in self.outputs[table].sweeps_of(*cell)]

    def _leave_out(self, statuses: Mapping[str, str]) -> None:
        for sweep in (sweep for output in self.outputs.values() for sweep in output.sweeps):
            for job in [job for job in sweep.jobs if job.key in statuses]:
                sweep.jobs.remove(job)
                sweep.status = statuses[job.key]

    @contextmanager
    def _keeping_faults(self, experiment: str, output: Output | None = None) -> Iterator[None]:
        try:
            yield
        except ValueError as error:
            is_placed = isinstance(error, ConfigError | NewerFormat)
            self.faults.append(
                ConfigError(f"conf/experiment/{experiment}.yaml: " * (not is_placed) + str(error))
            )
            if output:
                output.fault = self.faults[-1]

    def _add_comparisons(self) -> None:
        config, compared, chosen = self.config, self.config.study.compare, self.config.settings.compare

        def add(name: str, datasets: list[str], specs: dict[str, Any]) -> None:
            runs = {method: Run(datasets=datasets, grid=grid) for method, grid in grids.items()}
            shown = {
                kind: {title: spec.under(config.settings.protocol) for title, spec in specs[kind].items()}
                for kind in specs
            }
            self.experiments[name] = Experiment(runs=runs, **shown)

        grids: dict[str, Any] = {}
        for name in chosen.methods if compared else ():
            config.methods.require(name, "conf/config.yaml: compare.methods")
            grids[name] = {"search_k": COMPARISON_K} if config.methods[name].module == "cluprop" else {}
        labelled = [dataset for dataset in compared if config.datasets[dataset].labelled]
        if len(labelled) > 1:
            add("compare", labelled, summary_specs(labelled, list(grids), chosen.measures))
        for dataset in compared:
            specs = comparison_specs(dataset, list(grids), dataset in labelled, chosen.measures, labelled)
            reads_others = config.settings.protocol == "transfer" and dataset in labelled
            add(comparison_name(dataset), labelled if reads_others else [dataset], specs)

    def _plan_experiment(self, name: str, experiment: Experiment) -> None:
        planned: dict[tuple[str, str], list[Sweep]] = {}
        stated: dict[tuple[str, str], list[Sweep]] = {}
        faults: dict[tuple[str, str], ConfigError] = {}
        specs = [(kind, n, spec) for kind in SUFFIXES for n, spec in getattr(experiment, kind).items()]
        for run_name, run in experiment.runs.items():
            for dataset in run.datasets:
                place, key = f"conf/experiment/{name}.yaml: runs.{run_name}", (run_name, dataset)
                try:
                    self.config.datasets.require(dataset, place)
                    data = self.data.setdefault(dataset, Data(dataset, self.config.datasets[dataset]))
                    is_automatic = name not in self.config.study.experiments
                    planner = RunPlanner(self.config, self.jobs, place, run_name, run, data, is_automatic)
                    planned[key] = planner.sweeps()
                    if any(spec.protocol == "default" for *_, spec in specs):
                        stated[key] = planner.sweeps(stated=True)
                except ConfigError as fault:
                    self.faults.append(faults.setdefault(key, fault))
        for kind, title, spec in specs:
            pieces = self.config.chosen["piece"]
            output = self.outputs.setdefault(title, Output(title, not pieces or title in pieces))
            if kind in output.specs:
                raise ConfigError(f"conf/experiment/{name}.yaml: {kind}.{title}: the study has one so named")
            output.specs[kind] = spec
            if isinstance(spec, Table) and spec.theorem:
                output.add_theorem(spec.theorem)
            runs, datasets = spec.runs(), spec.read_datasets()
            for key in (key for key in (*planned, *faults) if key[0] in runs and key[1] in datasets):
                sweeps = planned.get(key, []) + stated.get(key, []) * (spec.protocol == "default")
                output.sweeps = list(dict.fromkeys(output.sweeps + sweeps))
                output.fault = faults.get(key, output.fault)
            with self._keeping_faults(name, output):
                own = self.own_measures(spec)
                for job in output.jobs:
                    job.measures |= own

    def own_measures(self, spec: Table | Figure) -> dict[str, dict[str, Any]]:
        """The files of conf/measure/ that a table or figure names."""
        known = [*MEASURE_TITLES, *(name for name in self.config.measures if name not in COLUMNS)]
        for name in spec.own_measures():
            require(name, known, f"the measures of {spec.title!r}", "measure")
        return {name: self.config.measures[name].model_dump() for name in spec.own_measures()}

    def _narrow_to(self, names: list[str]) -> None:
        """Keep those claims, their tables in that order, and the jobs of the cells that they read."""
        self.raise_faults()
        for name in () if self.config.chosen["experiment"] else names:
            require(name, self.claims, f"conf/study/{self.config.chosen['study'][0]}.yaml: claims", "claim")
        self.claims = {name: self.claims[name] for name in names if name in self.claims}
        read = {job for claim in self.claims.values() for s in self.sweeps_behind(claim) for job in s.jobs}
        self.outputs = {name: self.outputs[name] for c in self.claims.values() for name in c.tables()}
        self._leave_out({job.key: NOT_RUN for job in self.clusterings() if job not in read})
        for output in self.outputs.values():
            output.specs.pop("figures", None)
        for name, experiment in self.experiments.items():
            tables = {title: spec for title, spec in experiment.tables.items() if title in self.outputs}
            claims = {title: claim for title, claim in experiment.claims.items() if title in self.claims}
            self.experiments[name] = Experiment(runs=experiment.runs, tables=tables, claims=claims)
