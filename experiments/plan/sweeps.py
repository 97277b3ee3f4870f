"""From an experiment's run to sweeps: the settings that it tries, and the jobs that try them."""

import inspect
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import baselines
from experiments.config import grids
from experiments.config.compose import ConfigError, check, require
from experiments.config.grids import Setting
from experiments.config.load import Config
from experiments.config.schema import METRICS, Run, Search, Stages
from experiments.formatting import NOT_RUN
from experiments.jobs.heuristics import NEUTRAL
from experiments.plan.data import Data
from experiments.plan.fingerprint import script_hash
from experiments.plan.jobs import Job, Jobs
from experiments.store.files import digest

# A baseline's lists are searched to the next of these lengths, so that baselines share them.
LIST_LENGTHS = (20, 50, 128)
NO_CLASSES_NEEDED = 2  # stands in where only the presence of a number of classes matters


@dataclass(eq=False)
class Sweep:
    """The rows of scores that a run should have on one data set. One that is missing reads as ``status``."""

    run: str
    method: str
    label: str
    dataset: str
    settings: list[Setting]
    seeds: list[int]
    uncut_seeds: int = 1
    default: Setting = field(default_factory=dict)  # the method's stated setting
    told: bool = False  # whether it is given the number of classes
    notes: list[str] = field(default_factory=list)
    status: str = NOT_RUN
    jobs: list[Job] = field(default_factory=list)

    def plain(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "jobs"}


class RunPlanner:
    """Plans one run on one data set. With ``budgeted``, a baseline that is too costly for it is left out."""

    def __init__(
        self, config: Config, jobs: Jobs, place: str, name: str, run: Run, data: Data, budgeted: bool
    ) -> None:
        self.config, self.jobs, self.name, self.run, self.data = config, jobs, name, run, data
        self.budget = config.settings.compare.budget_minutes if budgeted else None
        self.method_name = run.method or name
        config.methods.require(self.method_name, place)
        self.method = config.methods[self.method_name]
        self.cheap = self.method.cheap if config.settings.cheap else {}
        self.place = f"conf/method/{self.method_name}.yaml"
        special = self.method.grids + self.method.paper_grids * run.paper_grids
        for dataset in (dataset for grid in special for dataset in grid.datasets or []):
            config.datasets.require(dataset, f"{self.place}: grids")
        if (run.grid or run.search) and not budgeted:
            self.place += f" or {place}.grid"
        if run.prepared and (data.described.loader != "raw" or self.method.module == "cluprop"):
            raise ConfigError(f"{place}: `prepared` needs the loader raw, and another module than cluprop")
        self.metric = data.described.usual_metric if run.prepared else data.described.metric
        self.planned: list[Setting] = []

    def sweeps(self, stated: bool = False) -> list[Sweep]:
        """Of the grid; or, in a later call, of the method's ``stated`` setting where the grid lacks it."""
        plan = {"cluprop": self._stages, "cluprop.estimator": self._estimator}.get(
            self.method.module or "", self._baseline
        )
        found = defaultdict(list)
        is_labelled = self.data.described.labelled  # or nothing could pick the best of several settings
        for part in grids.products(grids.overlay(self.run.search, self.run.grid)):
            for metric in part.pop("metric", [self.metric]):
                grid = self.method.grid_for(self.data.name, metric, self.run.paper_grids)
                if stated or not is_labelled:
                    grid = {key: [value] for key, value in self._stated(metric).items()}
                grid = grids.overlay(grids.overlay(grid, part), self.cheap)
                for setting in grids.expand(grid) if is_labelled else [grids.middle(grid)]:
                    found[setting.pop("metric", metric)].append(setting)
        for metric in found:
            require(metric, [*METRICS, *["auto"] * (plan == self._estimator)], self.place, "metric")
        return [s for metric in found for s in plan(metric, grids.distinct(found[metric])) if s.settings]

    def _stated(self, metric: str) -> Setting:
        return self.method.stated(self.data.name, metric, self.run.paper_grids)

    def _stages(self, metric: str, settings: list[Setting]) -> Iterator[Sweep]:
        """The module ``cluprop``: a sweep for each search that its settings ask for."""
        by_search = defaultdict(list)
        for setting in settings:
            stages = check(Stages, setting, self.place)
            search_k = max(stages.search_k or 0, stages.n_neighbors)
            full = {**stages.model_dump(exclude_none=True), "search_k": search_k}
            if stages.leaf_size == "k":
                full["leaf_size"] = search_k
            keys = list(Search.model_fields)
            # igraph's graphs of large data take long and fill the memory. So each is a job, which
            # reserves only its own, and which tables can share.
            if self.data.is_large and stages.backend != "native":
                keys += ["n_neighbors", "backend"]
            by_search[digest([full.get(key) for key in keys])].append(full)
        for group in by_search.values():
            sweep, kept = self._start(metric, group)
            options = {key: group[0][key] for key in Search.model_fields if key in group[0]}
            k, options["method"] = options.pop("search_k"), options.pop("knn")
            if (shards := self.jobs.shard_count(self.data, options)) > 1:
                sweep.notes.append(f"the search time is the sum over {shards} shards")
            kept = [{key: each[key] for key in each if key not in Search.model_fields} for each in kept]
            search = {"metric": metric, "k": k, "options": options, "among": "nodes"}
            serial = all(setting["backend"] != "native" for setting in kept)
            yield self._with_jobs(sweep, {"kind": "propagation", "settings": kept, "search": search}, serial)

    def _estimator(self, metric: str, settings: list[Setting]) -> Iterator[Sweep]:
        for key in {key for setting in settings for key in setting}:
            from cluprop import CluProp  # slow to import, and most grids of this module are empty

            known = set(inspect.signature(CluProp).parameters) - {"random_state", "n_jobs"}
            require(key, {*known, "without"}, self.place, "parameter")
        for setting in settings:
            require(setting.get("without", "nothing"), NEUTRAL, self.place, "heuristic")
        sweep, kept = self._start(metric, settings)
        params = {"kind": "estimator", "settings": kept, "warm_up_rows": self.method.warm_up_rows}
        yield self._with_jobs(sweep, params | {"search": None})

    def _baseline(self, metric: str, settings: list[Setting]) -> Iterator[Sweep]:
        source, described = self.method.target or self.method.module or "", self.data.described
        name = self.method.target or source.removeprefix("baselines.")
        try:
            baseline = baselines.load(name)
            for setting in [*settings, self.method.cheap]:
                baseline.complete(setting)
        except (ValueError, ImportError, SyntaxError) as error:
            raise ConfigError(f"{self.place}: {error}") from None
        is_random = not baseline.deterministic or bool(self.method.target and self.method.draws_at_random)
        sweep, kept = self._start(metric, settings, deterministic=not is_random)
        sweep.told = any(map(baseline.is_told_classes, kept))
        is_given = self.method.target and all("n_clusters" in setting for setting in kept)
        n_clusters = NO_CLASSES_NEEDED if is_given else described.n_clusters
        if obstacle := baseline.obstacle(metric, NO_CLASSES_NEEDED if described.labelled else n_clusters):
            sweep.status = f"left out: {obstacle}"
            yield sweep
            return
        # A shared search is on the plain numbers, and is of no use to a job that may decline to run.
        k = 0 if self.budget or self.run.prepared else max(map(baseline.n_neighbors, kept), default=0)
        k = k and next((length for length in LIST_LENGTHS if length >= k), k)
        params = {
            "kind": "baseline",
            "baseline": name,
            "settings": kept,
            "search": {"metric": metric, "k": k, "options": {"method": "exact"}, "among": "rows"}
            if k
            else None,
            "n_clusters": n_clusters,
            "cheap": self.method.cheap,
            "warm_up_rows": self.method.warm_up_rows,
            "budget_minutes": self.budget,
        }
        module = source.rpartition(".")[0] if self.method.target else source
        packages = [module.partition(".")[0]] if self.method.target else []  # whose version is recorded
        yield self._with_jobs(
            sweep, params, modules=(module,), shares_work=baseline.shares_work, packages=packages
        )

    def _start(
        self, metric: str, settings: list[Setting], deterministic: bool = False
    ) -> tuple[Sweep, list[Setting]]:
        """A sweep that states its cuts, and the settings that are kept."""
        shared = {"metric": metric, **({"prepared": True} if self.run.prepared else {})}
        settings = [setting for setting in settings if shared | setting not in self.planned]
        kept, config = grids.thin(settings, self.config.settings.max_settings), self.config
        shown = [shared | setting for setting in kept]
        self.planned += shown
        seeds = min(config.settings.seeds, self.run.seeds or config.settings.seeds)
        seeds, uncut = (1, 1) if deterministic else (seeds, config.uncut_seeds)
        names = self.name, self.method_name, self.method.label, self.data.name
        sweep = Sweep(*names, shown, list(range(seeds)), uncut, self._stated(metric) | self.cheap)
        if len(kept) < len(settings):
            sweep.notes.append(f"{len(kept)} of {len(settings)} settings")
        if self.cheap:
            sweep.notes.append("cut to " + ", ".join(f"{key}={value}" for key, value in self.cheap.items()))
        return sweep, kept

    def _with_jobs(
        self,
        sweep: Sweep,
        params: dict[str, Any],
        serial: bool = False,
        modules: tuple[str, ...] = (),
        **details: Any,
    ) -> Sweep:
        """The ``kind`` in ``params`` is the module of ``experiments.jobs`` that does the work."""
        if sweep.dataset in self.run.left_out:
            sweep.status = self.run.left_out[sweep.dataset]
            return sweep
        if not (sweep.settings and self.config.wants(sweep.dataset, sweep.method)):
            return sweep
        search, code = (
            params["search"],
            script_hash("cluster", f"experiments.jobs.{params['kind']}", *modules),
        )
        details["clustered"] = {"dataset": sweep.dataset, "method": sweep.method, "settings": sweep.settings}
        metric = sweep.settings[0]["metric"]
        threads = (
            self.method.special(sweep.dataset, metric, self.run.paper_grids).threads or self.method.threads
        )
        if self.run.prepared or (metric == "auto" and self.data.described.loader == "raw"):
            params = params | {"form": "usual" if self.run.prepared else "given"}
        for seeds in [[seed] for seed in sweep.seeds] if self.data.is_large else [sweep.seeds]:
            search_seeds = seeds if search and search["options"]["method"] != "exact" else [0] * len(seeds)
            lists = self.jobs.search(self.data, search, sorted(set(search_seeds))) if search else None
            whole = {**params, "metric": metric, "seeds": seeds, "search_seeds": search_seeds}
            job = Job("runs", self.data, sweep.method, whole, lists, details, self.method.priority)
            sweep.jobs.append(self.jobs.add(job, [code], 1 if serial else threads))
        return sweep
