"""The whole study: its sweeps, and the tables, figures and reports that follow from them."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, replace
from typing import Any

from pydantic import BaseModel

from experiments.config.load import Config, ConfigError, command_for, comparison_name, require
from experiments.config.schema import Experiment, Run
from experiments.plan.data import plan_dataset, preparation_note
from experiments.plan.fingerprint import ROOT, digest
from experiments.plan.job import Job, Jobs
from experiments.plan.pieces import copy_job, earlier_runs
from experiments.plan.sweeps import RunPlanner, Sweep
from experiments.report.own import own_specs
from experiments.report.schema import Figure, Table, check_claims
from experiments.report.wording import NOT_RUN

SUFFIXES = {"tables": ("csv", "md", "tex"), "figures": ("png", "pdf")}
OUTPUTS = "experiments.jobs.outputs"
COMPARISON_K = 20  # one search serves all of CluProp's settings in an automatic comparison


class Plan:
    """``jobs`` by output, the files behind each named target, and all the ``final`` files."""

    def __init__(self, config: Config) -> None:
        self.config, self.jobs, self.out_dir = config, Jobs(), f"results/{config.name}"
        self.targets: dict[str, list[str]] = {}
        self.sweeps: list[Sweep] = []
        self.clusters: list[str] = []
        self.measured: set[str] = set()
        self.copied: set[str] = set()
        experiments = {name: config.experiments[name] for name in config.study.experiments}
        for name, experiment in experiments.items():
            self._plan_experiment(name, experiment, budgeted=False)
        for dataset in config.study.compare:
            name = comparison_name(dataset)
            experiments[name] = self._comparison(dataset)
            sweeps = self._plan_experiment(name, experiments[name], budgeted=True)
            if dataset not in config.skip:
                self.clusters.append(self._add(f"clusters/{dataset}.csv", "clusters", sweeps))
        for name in sorted(config.measure):
            require(name, self.targets, "--config measure", "table or figure")
        drawn = [file for files in self.targets.values() for file in files]
        self.final = [*drawn, *self.clusters, *self._plan_summaries(experiments, drawn)]

    def _comparison(self, dataset: str) -> Experiment:
        runs = {}
        for name in self.config.settings.compare.methods:
            grid = {"search_k": COMPARISON_K} if self.config.methods[name].module == "cluprop" else {}
            runs[name] = Run(datasets=[dataset], grid=grid)
        return Experiment(runs=runs, **own_specs(dataset, list(runs), self.config.datasets[dataset].labelled))

    def _plan_experiment(self, name: str, experiment: Experiment, budgeted: bool) -> list[Sweep]:
        sweeps = [
            sweep
            for run_name, run in experiment.runs.items()
            for sweep in RunPlanner(self.jobs, self.config, name, run_name, run, budgeted).sweeps()
        ]
        for kind, suffixes in SUFFIXES.items():
            specs: Mapping[str, Table | Figure] = getattr(experiment, kind)
            for title, spec in specs.items():
                files = [f"{kind}/{title}.{suffix}" for suffix in suffixes]
                if f"{self.out_dir}/{files[0]}" in self.jobs:
                    raise ConfigError(
                        f"conf/experiment/{name}.yaml: {kind}.{title}: the study has one so named"
                    )
                runs = spec.runs()
                read = [sweep for sweep in sweeps if sweep.run in runs and sweep.dataset in spec.datasets]
                self._plan_piece(title, kind, files, spec, read)
        return sweeps

    def _plan_piece(
        self, name: str, kind: str, files: list[str], spec: Table | Figure, sweeps: list[Sweep]
    ) -> None:
        """A table or figure: measured, or else copied from the reference, or else shown as not run."""
        wanted = not self.config.measure or name in self.config.measure
        if not wanted:
            sweeps = [replace(sweep, scores=None, status=NOT_RUN) for sweep in sweeps]
        if not wanted and (copy := copy_job(self.out_dir, files)):
            self.jobs.add(copy)
            self.copied.add(name)
        else:
            tables = spec.table_levels.values() if isinstance(spec, Figure) else ()
            cells = [f"{self.out_dir}/tables/{table}.csv" for table in tables]
            self._add(files[0], kind, sweeps, cells, name=name, spec=_dump(spec))
            if wanted or not sweeps:
                self.measured.add(name)
        self.targets.setdefault(name, []).extend(f"{self.out_dir}/{file}" for file in files)
        self.sweeps += sweeps

    def _plan_summaries(self, experiments: Mapping[str, Experiment], drawn: list[str]) -> list[str]:
        tables = {
            name: table for experiment in experiments.values() for name, table in experiment.tables.items()
        }
        for name, experiment in experiments.items():
            try:
                check_claims(experiment.claims, tables)
            except ValueError as error:
                raise ConfigError(f"conf/experiment/{name}.yaml: {error}") from None
        specs = {
            name: {
                kind: {title: _dump(spec) for title, spec in getattr(experiment, kind).items()}
                for kind in ("tables", "figures", "claims")
            }
            for name, experiment in experiments.items()
        }
        datasets = [sweep.dataset for sweep in self.sweeps]
        cells = [file for file in drawn if file.endswith(".csv")]
        claims = self._add(
            "claims.md", "claims", [], cells, claims={n: s["claims"] for n, s in specs.items()}
        )
        scores = sorted({sweep.scores for sweep in self.sweeps if sweep.scores})
        provenance = self._add(
            "provenance.json",
            "provenance",
            [],
            scores,
            datasets,
            scores=scores,
            settings={**self.config.settings.model_dump(), "skip": sorted(self.config.skip)},
            measured=sorted(self.measured),
            earlier=earlier_runs(self.config.name, self.copied),
        )
        assets = sorted(ROOT.glob("experiments/report/page.*"))
        report = self._add(
            "report.html",
            "report",
            [],
            [*drawn, claims, provenance],
            datasets,
            experiments=specs,
            assets=digest([asset.read_text("utf-8") for asset in assets]),
        )
        return [claims, provenance, report]

    def _add(
        self,
        file: str,
        kind: str,
        sweeps: list[Sweep],
        inputs: Iterable[str] = (),
        datasets: Iterable[str] = (),
        **params: Any,
    ) -> str:
        """A job of the module ``outputs.<kind>``, which is given the sweeps and their data sets."""
        described = {name: self._describe(name) for name in sorted({*datasets, *(s.dataset for s in sweeps)})}
        context = {
            "study": self.config.name,
            "title": self.config.study.title,
            "description": self.config.study.description,
            "out_dir": self.out_dir,
            "datasets": described,
        }
        if kind == "report":  # in any other job, one more `skip` would cause a needless rerun
            context["command"] = command_for(self.config, skipping=True)
        needs = [
            *inputs,
            *(sweep.scores for sweep in sweeps),
            *(info["folder"] for info in described.values()),
        ]
        params = {**params, "context": context, "sweeps": [asdict(sweep) for sweep in sweeps]}
        job = Job(
            f"{self.out_dir}/{file}", f"{OUTPUTS}.{kind}:write", params, sorted(set(filter(None, needs)))
        )
        return self.jobs.add(job)

    def _describe(self, name: str) -> dict[str, Any]:
        dataset = self.config.datasets[name]
        return {
            "title": dataset.title or name,
            "note": preparation_note(dataset),
            "credit": dataset.credit,
            "labelled": dataset.labelled,
            "folder": None if name in self.config.skip else plan_dataset(self.jobs, name, dataset),
        }


def _dump(spec: BaseModel) -> dict[str, Any]:
    return spec.model_dump(mode="json", exclude_unset=True)
