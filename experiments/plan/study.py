"""The whole study: its tables and figures, and the jobs behind them."""

from collections.abc import Mapping
from typing import Any

from experiments.config.comparison import comparison_specs, picture_name
from experiments.config.compose import ConfigError, require
from experiments.config.load import Config, comparison_name
from experiments.config.outputs import Figure, Table, check_claims
from experiments.config.schema import Experiment, Run
from experiments.plan.jobs import Data, Jobs
from experiments.plan.outputs import SUFFIXES, Output
from experiments.plan.sweeps import RunPlanner, Sweep
from experiments.plan.together import Together

COMPARISON_K = 20  # one search serves all of CluProp's settings in an automatic comparison


class Plan:
    """A fault in a file is kept with what it spoils, and raised only when that is asked for."""

    def __init__(self, config: Config) -> None:
        self.config, self.folder = config, f"results/{config.name}"
        self.jobs = Jobs(config.settings)
        self.data: dict[str, Data] = {}
        self.outputs: dict[str, Output] = {}
        self.experiments: dict[str, Experiment] = {}
        self.faults: list[ConfigError] = []
        self._read_experiments()
        for name, experiment in self.experiments.items():
            self._plan_experiment(name, experiment)
        for dataset in config.study.compare:
            for output in (self.outputs[comparison_name(dataset)], self.outputs[picture_name(dataset)]):
                output.together = Together.of(output.jobs)
        for name in sorted(config.measure):
            try:
                require(name, self.outputs, "--config measure", "table or figure")
            except ConfigError as unknown:
                raise (self.faults[0] if self.faults else unknown) from None

    def output(self, name: str) -> Output:
        if fault := self.outputs[name].fault:
            raise fault
        return self.outputs[name]

    def files(self, name: str) -> list[str]:
        return [f"{self.folder}/{file}" for file in self.output(name).files()]

    def drawn(self) -> list[str]:
        """The files of every table and figure."""
        if self.faults:
            raise self.faults[0]
        return [file for name in self.outputs for file in self.files(name)]

    def target(self, name: str) -> list[str]:
        """An output's files; and its scores and data, which Snakemake would not remake while those stand."""
        output = self.outputs[name]
        files = [f"{self.folder}/{file}" for file in output.files()]
        return [*files, *output.scores, *(data.folder for data in output.data)]

    def runs(self, name: str) -> list[str]:
        """The folder that a table or figure is drawn from, unless it is copied."""
        return [] if self.output(name).copied else [f"{self.folder}/runs/{name}"]

    def compared(self) -> list[str]:
        return [dataset for dataset in self.config.study.compare if dataset not in self.config.skip]

    def downloads(self) -> dict[str, dict[str, Any]]:
        """The parameters of ``download``, by the file's place under data/raw/."""
        return {
            params["name"]: {**params, "dataset": data.name}
            for data in dict.fromkeys(job.data for job in self.jobs.values())
            for params in data.preparation.downloads.values()
        }

    def together(self, key: str) -> Together:
        return next(o.together for o in self.outputs.values() if o.together and o.together.key == key)

    def theorem_checks(self) -> dict[str, dict[str, Any]]:
        return {
            file: check for output in self.outputs.values() for file, check in output.theorem_checks.items()
        }

    def _read_experiments(self) -> None:
        config, place = self.config, f"conf/study/{self.config.name}.yaml"
        config.experiments.read(config.study.experiments)
        for name in config.study.experiments:
            config.experiments.require(name, f"{place}: experiments")
            try:
                self.experiments[name] = config.experiments[name]
            except ConfigError as fault:
                self.faults.append(fault)
        runs = [
            (name, run) for experiment in self.experiments.values() for name, run in experiment.runs.items()
        ]
        compared = config.settings.compare.methods if config.study.compare else []
        config.methods.read([*compared, *(run.method or name for name, run in runs)])
        config.datasets.read(
            [*config.study.compare, *(dataset for _, run in runs for dataset in run.datasets)]
        )
        for dataset in config.study.compare:
            config.datasets.require(dataset, f"{place}: compare")
            self.experiments[comparison_name(dataset)] = self._comparison(dataset)
        tables = {
            name: table
            for experiment in self.experiments.values()
            for name, table in experiment.tables.items()
        }
        for name, experiment in self.experiments.items():
            try:
                check_claims(experiment.claims, tables)
            except ValueError as error:
                self.faults.append(ConfigError(f"conf/experiment/{name}.yaml: {error}"))

    def _comparison(self, dataset: str) -> Experiment:
        runs = {}
        for name in self.config.settings.compare.methods:
            self.config.methods.require(name, "conf/config.yaml: compare.methods")
            grid = {"search_k": COMPARISON_K} if self.config.methods[name].module == "cluprop" else {}
            runs[name] = Run(datasets=[dataset], grid=grid)
        return Experiment(
            runs=runs, **comparison_specs(dataset, list(runs), self.config.datasets[dataset].labelled)
        )

    def _plan_experiment(self, name: str, experiment: Experiment) -> None:
        planned = {
            (run_name, dataset): self._sweeps(name, run_name, run, dataset)
            for run_name, run in experiment.runs.items()
            for dataset in run.datasets
        }
        for kind in SUFFIXES:
            specs: Mapping[str, Table | Figure] = getattr(experiment, kind)
            for title, spec in specs.items():
                measured = not self.config.measure or title in self.config.measure
                output = self.outputs.setdefault(title, Output(title, measured))
                if kind in output.specs:
                    raise ConfigError(
                        f"conf/experiment/{name}.yaml: {kind}.{title}: the study has one so named"
                    )
                output.specs[kind] = spec
                if isinstance(spec, Table) and spec.theorem:
                    output.add_theorem(spec.theorem)
                for (run_name, dataset), sweeps in planned.items():
                    if run_name in spec.runs() and dataset in spec.datasets:
                        if isinstance(sweeps, ConfigError):
                            output.fault = sweeps
                        else:
                            output.sweeps += [sweep for sweep in sweeps if sweep not in output.sweeps]

    def _sweeps(self, experiment: str, name: str, run: Run, dataset: str) -> list[Sweep] | ConfigError:
        place = f"conf/experiment/{experiment}.yaml: runs.{name}"
        budgeted = experiment not in self.config.study.experiments  # an automatic comparison
        try:
            self.config.datasets.require(dataset, place)
            data = self.data.setdefault(dataset, Data(dataset, self.config.datasets[dataset]))
            return list(RunPlanner(self.config, self.jobs, place, name, run, budgeted).sweeps(data))
        except ConfigError as fault:
            self.faults.append(fault)
            return fault
