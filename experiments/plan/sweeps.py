"""From an experiment's runs to sweeps: the settings that one job tries, and where their scores will be."""

import inspect
import shlex
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

import baselines
from experiments.config import grids
from experiments.config.grids import Setting
from experiments.config.load import Config, ConfigError, check, command_for, require
from experiments.config.schema import METRICS, Run, Search, Stages
from experiments.plan.fingerprint import digest
from experiments.plan.job import Jobs
from experiments.plan.timed import TimedJobs

# A baseline's lists are searched to the next of these lengths, so that baselines share them.
LIST_LENGTHS = (20, 50, 128)


@dataclass
class Sweep:
    """Rows of the scores frame. They are read from the file ``scores``, or all have the ``status``."""

    experiment: str
    run: str
    method: str
    label: str
    dataset: str
    settings: list[Setting] = field(default_factory=list)
    seeds: list[int] = field(default_factory=list)
    note: str = ""
    status: str = "not run"
    scores: str | None = None
    command: str = ""


class RunPlanner:
    """Plans one run. With ``budgeted``, a baseline that is too costly for the data is left out."""

    def __init__(
        self, jobs: Jobs, config: Config, experiment: str, name: str, run: Run, budgeted: bool
    ) -> None:
        self.jobs, self.config, self.run, self.budgeted = jobs, config, run, budgeted
        method = run.method or name
        self.method = config.methods[method]
        self.names = (experiment, name, method, self.method.label)
        self.place = f"conf/method/{method}.yaml"
        if run.grid and not budgeted:
            self.place += f" or conf/experiment/{experiment}.yaml (runs.{name}.grid)"
        self.seeds = list(range(min(config.settings.seeds, run.seeds or config.settings.seeds)))

    def sweeps(self) -> Iterator[Sweep]:
        plan = {"cluprop": self._stages, "cluprop.estimator": self._estimator}.get(
            self.method.module, self._baseline
        )
        for dataset in self.run.datasets:
            for metric, settings in self._settings_by_metric(dataset).items():
                yield from plan(dataset, metric, settings)

    def _settings_by_metric(self, dataset: str) -> dict[str, list[Setting]]:
        described, found = self.config.datasets[dataset], defaultdict(list)
        for part in grids.products(self.run.grid):
            for metric in part.pop("metric", [described.metric]):
                grid = grids.overlay(self.method.grid_for(dataset, metric), part)
                if self.config.settings.cheap:
                    grid = grids.overlay(grid, self.method.cheap)
                # Without labels nothing could pick the best of several settings.
                for setting in grids.expand(grid) if described.labelled else [grids.middle(grid)]:
                    found[setting.pop("metric", metric)].append(setting)
        for metric in found:
            require(metric, METRICS, self.place, "metric")
        return {metric: grids.distinct(settings) for metric, settings in found.items()}

    def _stages(self, dataset: str, metric: str, settings: list[Setting]) -> Iterator[Sweep]:
        by_search = defaultdict(list)
        for setting in settings:
            stages = check(Stages, setting, self.place)
            search_k = max(stages.search_k or 0, stages.n_neighbors)
            full = {**stages.model_dump(exclude_none=True), "search_k": search_k}
            by_search[digest([full.get(key) for key in Search.model_fields])].append(full)
        for group in by_search.values():
            sweep, kept, timed = self._start(dataset, metric, group, self.seeds)
            if timed:
                options = {key: kept[0][key] for key in Search.model_fields if key in kept[0]}
                k, options["method"] = options.pop("search_k"), options.pop("knn")
                search_seeds = [0] * len(self.seeds) if options["method"] == "exact" else self.seeds
                if (shards := timed.shard_count(options)) > 1:
                    _annotate(sweep, f"the search time is the sum over {shards} shards")
                outputs = timed.run(
                    kept[0]["propagation"],
                    "experiments.jobs.propagation:sweep",
                    neighbors=timed.search(k, options, sorted(set(search_seeds))),
                    settings=[{key: s[key] for key in s if key not in Search.model_fields} for s in kept],
                    seeds=self.seeds,
                    search_seeds=search_seeds,
                )
                self._finish(sweep, *outputs)
            yield sweep

    def _estimator(self, dataset: str, metric: str, settings: list[Setting]) -> Iterator[Sweep]:
        for key in {key for setting in settings for key in setting}:
            from cluprop import CluProp  # slow to import, and most grids of this module are empty

            known = set(inspect.signature(CluProp).parameters) - {"random_state", "n_jobs"}
            require(key, known, self.place, "parameter")
        sweep, kept, timed = self._start(dataset, metric, settings, self.seeds)
        if timed:
            outputs = timed.run(
                "cluprop",
                "experiments.jobs.estimator:sweep",
                settings=kept,
                seeds=self.seeds,
                warm_up_rows=self.method.warm_up_rows,
            )
            self._finish(sweep, *outputs)
        yield sweep

    def _baseline(self, dataset: str, metric: str, settings: list[Setting]) -> Iterator[Sweep]:
        name, described = self.method.module.removeprefix("baselines."), self.config.datasets[dataset]
        try:
            baseline = baselines.load(name)
            for setting in [*settings, self.method.cheap]:
                baseline.complete(setting)
        except ValueError as error:
            raise ConfigError(f"{self.place}: {error}") from None
        sweep, kept, timed = self._start(
            dataset, metric, settings, None if baseline.deterministic else self.seeds
        )
        # Labels will give a number of classes; here it only matters that there is one.
        if obstacle := baseline.obstacle(metric, 2 if described.labelled else described.n_clusters):
            sweep.status = f"left out: {obstacle}"
        elif timed:
            # A budgeted job may decline to run, so no search is made for it beforehand.
            k = 0 if self.budgeted else max(map(baseline.n_neighbors, kept))
            length = next((length for length in LIST_LENGTHS if length >= k), k)
            outputs = timed.run(
                name,
                "experiments.jobs.baseline:sweep",
                (self.method.module,),
                baseline=name,
                neighbors=timed.search(length, {"method": "exact"}, [0]) if k else None,
                settings=kept,
                seeds=sweep.seeds,
                n_clusters=described.n_clusters,
                cheap=self.method.cheap,
                warm_up_rows=self.method.warm_up_rows,
                budget_minutes=self.config.settings.compare.budget_minutes if self.budgeted else None,
            )
            self._finish(sweep, *outputs)
        yield sweep

    def _start(
        self, dataset: str, metric: str, settings: list[Setting], seeds: list[int] | None
    ) -> tuple[Sweep, list[Setting], TimedJobs | None]:
        """A sweep that states its cuts, the settings that are kept, and None for a skipped data set."""
        kept, uncut_seeds = grids.thin(settings, self.config.settings.max_settings), self.config.uncut_seeds
        sweep = Sweep(*self.names, dataset, [{"metric": metric, **setting} for setting in kept], seeds or [0])
        if seeds and len(seeds) < uncut_seeds:
            _annotate(sweep, f"{len(seeds)} seed{'s' * (len(seeds) > 1)} instead of {uncut_seeds}")
        if len(kept) < len(settings):
            _annotate(sweep, f"{len(kept)} of {len(settings)} settings")
        if self.config.settings.cheap and self.method.cheap:
            _annotate(
                sweep, "cut to " + ", ".join(f"{key}={value}" for key, value in self.method.cheap.items())
            )
        skipped = dataset in self.config.skip
        return (
            sweep,
            kept,
            None if skipped else TimedJobs(self.jobs, self.config, dataset, metric, self.method.priority),
        )

    def _finish(self, sweep: Sweep, labels: str, scores: str) -> None:
        sweep.scores = scores
        sweep.command = f"{command_for(self.config)} {shlex.join([scores, '--forcerun', labels])}"


def _annotate(sweep: Sweep, remark: str) -> None:
    sweep.note = f"{sweep.note}; {remark}".removeprefix("; ")
