"""From an experiment's run to sweeps: the settings that it tries, and the jobs that try them."""

import inspect
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import baselines
from baselines import Cost
from experiments.config import grids
from experiments.config.compose import ConfigError, check, require
from experiments.config.grids import Setting
from experiments.config.load import Config
from experiments.config.schema import METRICS, Run, Search, Stages
from experiments.formatting import NOT_RUN
from experiments.plan.estimates import baseline_cost, propagation_cost, search_cost
from experiments.plan.jobs import Data, Job, Jobs
from experiments.store.files import digest

# A baseline's lists are searched to the next of these lengths, so that baselines share them.
LIST_LENGTHS = (20, 50, 128)
NO_CLASSES_NEEDED = 2  # stands in where only the presence of a number of classes matters


@dataclass
class Sweep:
    """The rows of scores that a run should have on one data set. One that is missing reads as ``status``."""

    run: str
    method: str
    label: str
    dataset: str
    settings: list[Setting]
    seeds: list[int]
    uncut_seeds: int = 1
    notes: list[str] = field(default_factory=list)
    status: str = NOT_RUN
    jobs: list[Job] = field(default_factory=list)

    def plain(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "jobs"}


class RunPlanner:
    """Plans one run. With ``budgeted``, a baseline that is too costly for the data is left out."""

    def __init__(
        self, config: Config, jobs: Jobs, place: str, name: str, run: Run, budgeted: bool = False
    ) -> None:
        self.config, self.jobs, self.name, self.run, self.budgeted = config, jobs, name, run, budgeted
        self.method_name = run.method or name
        config.methods.require(self.method_name, place)
        self.method = config.methods[self.method_name]
        self.place = f"conf/method/{self.method_name}.yaml"
        for dataset in (dataset for special in self.method.grids for dataset in special.datasets or []):
            config.datasets.require(dataset, f"{self.place}: grids")
        if (run.grid or run.search) and not budgeted:
            self.place += f" or {place}.grid"
        self.seeds = list(range(min(config.settings.seeds, run.seeds or config.settings.seeds)))

    def sweeps(self, data: Data) -> Iterator[Sweep]:
        plans = {"cluprop": self._stages, "cluprop.estimator": self._estimator}
        for metric, settings in self._settings_by_metric(data).items():
            yield from plans.get(self.method.module or "", self._baseline)(data, metric, settings)

    def _settings_by_metric(self, data: Data) -> dict[str, list[Setting]]:
        found = defaultdict(list)
        for part in grids.products(grids.overlay(self.run.search, self.run.grid)):
            for metric in part.pop("metric", [data.described.metric]):
                grid = grids.overlay(self.method.grid_for(data.name, metric), part)
                if self.config.settings.cheap:
                    grid = grids.overlay(grid, self.method.cheap)
                # Without labels nothing could pick the best of several settings.
                for setting in grids.expand(grid) if data.described.labelled else [grids.middle(grid)]:
                    found[setting.pop("metric", metric)].append(setting)
        for metric in found:
            require(metric, METRICS, self.place, "metric")
        return {metric: grids.distinct(settings) for metric, settings in found.items()}

    def _stages(self, data: Data, metric: str, settings: list[Setting]) -> Iterator[Sweep]:
        """The module ``cluprop``: a sweep for each search that its settings ask for."""
        by_search = defaultdict(list)
        for setting in settings:
            stages = check(Stages, setting, self.place)
            search_k = max(stages.search_k or 0, stages.n_neighbors)
            full = {**stages.model_dump(exclude_none=True), "search_k": search_k}
            if stages.leaf_size == "k":
                full["leaf_size"] = search_k
            by_search[digest([full.get(key) for key in Search.model_fields])].append(full)
        for group in by_search.values():
            sweep, kept = self._start(data, metric, group)
            options = {key: kept[0][key] for key in Search.model_fields if key in kept[0]}
            k, options["method"] = options.pop("search_k"), options.pop("knn")
            if (shards := self.jobs.shard_count(data, options)) > 1:
                sweep.notes.append(f"the search time is the sum over {shards} shards")
            kept = [
                {key: setting[key] for key in setting if key not in Search.model_fields} for setting in kept
            ]
            serial = all(setting["backend"] != "native" for setting in kept)
            if self._is_wanted(data):
                search = {"metric": metric, "k": k, "options": options, "among": "nodes"}
                cost = propagation_cost(data.size, kept)
                self._add_jobs(sweep, data, "propagation", {"settings": kept}, search, cost, serial=serial)
            yield sweep

    def _estimator(self, data: Data, metric: str, settings: list[Setting]) -> Iterator[Sweep]:
        for key in {key for setting in settings for key in setting}:
            from cluprop import CluProp  # slow to import, and most grids of this module are empty

            known = set(inspect.signature(CluProp).parameters) - {"random_state", "n_jobs"}
            require(key, known, self.place, "parameter")
        sweep, kept = self._start(data, metric, settings)
        if self._is_wanted(data):
            searching = search_cost(data.size, metric, 15, {"method": "auto"}).seconds
            seconds, memory = propagation_cost(data.size, kept)
            params = {"settings": kept, "warm_up_rows": self.method.warm_up_rows}
            self._add_jobs(
                sweep, data, "estimator", params, None, Cost(seconds + len(kept) * searching, memory)
            )
        yield sweep

    def _baseline(self, data: Data, metric: str, settings: list[Setting]) -> Iterator[Sweep]:
        source = self.method.target or self.method.module or ""
        name = self.method.target or source.removeprefix("baselines.")
        try:
            baseline = baselines.load(name)
            for setting in [*settings, self.method.cheap]:
                baseline.complete(setting)
        except (ValueError, ImportError, SyntaxError) as error:
            raise ConfigError(f"{self.place}: {error}") from None
        sweep, kept = self._start(data, metric, settings, baseline.deterministic)
        n_clusters = data.described.n_clusters
        if self.method.target and all("n_clusters" in setting for setting in kept):
            n_clusters = NO_CLASSES_NEEDED
        if obstacle := baseline.obstacle(
            metric, NO_CLASSES_NEEDED if data.described.labelled else n_clusters
        ):
            sweep.status = f"left out: {obstacle}"
        elif self._is_wanted(data):
            # A budgeted job may decline to run, so no search is made for it beforehand.
            k = 0 if self.budgeted else max(map(baseline.n_neighbors, kept))
            k = k and next((length for length in LIST_LENGTHS if length >= k), k)
            params = {
                "baseline": name,
                "settings": kept,
                "n_clusters": n_clusters,
                "cheap": self.method.cheap,
                "warm_up_rows": self.method.warm_up_rows,
                "budget_minutes": self.config.settings.compare.budget_minutes if self.budgeted else None,
            }
            search = (
                {"metric": metric, "k": k, "options": {"method": "exact"}, "among": "rows"} if k else None
            )
            cost = baseline_cost(data.size, metric, baseline, kept)
            module = source.rpartition(".")[0] if self.method.target else source
            self._add_jobs(sweep, data, "baseline", params, search, cost, [module], package=baseline.package)
        yield sweep

    def _is_wanted(self, data: Data) -> bool:
        return data.name not in self.config.skip and self.method_name not in self.config.skipped_methods

    def _start(
        self, data: Data, metric: str, settings: list[Setting], deterministic: bool = False
    ) -> tuple[Sweep, list[Setting]]:
        """A sweep that states its cuts, and the settings that are kept."""
        kept = grids.thin(settings, self.config.settings.max_settings)
        shown = [{"metric": metric, **setting} for setting in kept]
        seeds, uncut = ([0], 1) if deterministic else (self.seeds, self.config.uncut_seeds)
        sweep = Sweep(self.name, self.method_name, self.method.label, data.name, shown, seeds, uncut)
        if len(kept) < len(settings):
            sweep.notes.append(f"{len(kept)} of {len(settings)} settings")
        if self.config.settings.cheap and self.method.cheap:
            sweep.notes.append(
                "cut to " + ", ".join(f"{key}={value}" for key, value in self.method.cheap.items())
            )
        return sweep, kept

    def _add_jobs(
        self,
        sweep: Sweep,
        data: Data,
        kind: str,
        params: Mapping[str, Any],
        search: dict[str, Any] | None,
        cost: Cost,
        modules: list[str] | None = None,
        package: str | None = None,
        serial: bool = False,
    ) -> None:
        """``kind`` is the module in ``experiments.jobs`` that does the work."""
        for seeds in data.seed_batches(sweep.seeds):
            is_seeded = search and search["options"]["method"] != "exact"
            search_seeds = seeds if is_seeded else [0] * len(seeds)
            whole = {"kind": kind, "metric": sweep.settings[0]["metric"], "search": search, **params}
            job = self.jobs.add(
                "runs",
                data,
                self.method_name,
                {**whole, "seeds": seeds, "search_seeds": search_seeds},
                [f"experiments.jobs.{kind}", *(modules or [])],
                threads=1 if serial else self.method.threads,
                estimate=cost,
                lists=self.jobs.search(data, search, sorted(set(search_seeds))) if search else None,
                shown_settings=sweep.settings,
                package=package,
                priority=self.method.priority,
            )
            sweep.jobs.append(job)
