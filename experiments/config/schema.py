"""What the files in ``conf/`` may hold. docs/pipeline.md and docs/extending.md describe each key."""

from collections.abc import Callable
from copy import deepcopy
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    PlainValidator,
    PositiveFloat,
    PositiveInt,
    ValidationInfo,
    model_validator,
)

from experiments.config.grids import Grid as AnyGrid
from experiments.config.grids import middle, overlay
from experiments.config.outputs import Claim, Figure, Protocol, Table, check_table_levels

NAME_PATTERN = r"\w[\w.-]*"
_PAPER_KEYS = ("paper", "number", "causes")  # of a table or figure, which hold only for the paper's own data


def _check_grid(grid: Any) -> AnyGrid:
    parts = grid if isinstance(grid, list) else [grid]
    if not parts or not all(isinstance(part, dict) for part in parts):
        raise ValueError("a grid maps parameters to values, or is a list of such mappings")
    if empty := [key for part in parts for key, values in part.items() if values == []]:
        raise ValueError(f"{empty[0]} has no values")
    return grid


Name = Annotated[str, Field(pattern=f"^{NAME_PATTERN}$")]
Grid = Annotated[AnyGrid, PlainValidator(_check_grid)]
Metric = Literal["euclidean", "cosine", "manhattan", "jensen_shannon", "canberra"]
METRICS = get_args(Metric)


class Section(BaseModel):
    """Refuses keys that it does not know."""

    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True)


class Limits(Section):
    minutes: PositiveFloat
    job_minutes: PositiveFloat
    memory_gb: PositiveFloat


class Comparison(Section):
    methods: list[Name]
    budget_minutes: PositiveFloat
    measures: list[Name] | None = None


class OtherMachine(Section):
    """What ``plan`` is asked about in place of this one."""

    machine_cores: PositiveInt | None = None
    machine_memory_gb: PositiveFloat | None = None


class Settings(Section):
    """``conf/config.yaml``."""

    seeds: PositiveInt
    max_settings: PositiveInt | None
    cheap: bool
    threads: PositiveInt
    shard_rows: PositiveInt
    limits: Limits
    compare: Comparison
    check_fit: bool = True
    protocol: Protocol = "best"


class SpecialGrid(Section):
    datasets: list[str] | None = None
    metrics: list[Metric] | None = None
    grid: Grid
    threads: PositiveInt | None = None


class Method(Section):
    """``conf/method/NAME.yaml``: a ``module`` of this project, or the ``_target_`` of a clusterer."""

    label: str
    module: Annotated[str, Field(pattern=r"^(cluprop|cluprop\.estimator|baselines\.\w+)$")] | None = None
    target: str | None = Field(default=None, alias="_target_")
    fixed: dict[str, Any] = Field(default_factory=dict)
    grid: Grid = Field(default_factory=dict)
    grids: list[SpecialGrid] = Field(default_factory=list)
    paper_grids: list[SpecialGrid] = Field(default_factory=list)  # only for the runs that ask for them
    default: dict[str, Any] = Field(default_factory=dict)
    cheap: dict[str, Any] = Field(default_factory=dict)
    draws_at_random: bool = False  # of a `_target_` that takes no seed, and would otherwise run once
    warm_up_rows: Annotated[int, Field(ge=0)] = 500
    threads: PositiveInt | None = None
    priority: int = 0

    @model_validator(mode="before")
    @classmethod
    def _has_one_source(cls, file: Any) -> Any:
        """As in Hydra, the other keys beside a ``_target_`` are its arguments."""
        if not isinstance(file, dict):
            return file
        if bool(file.get("module")) == bool(file.get("_target_")):
            raise ValueError("give exactly one of module and _target_")
        if not file.get("_target_"):
            return file
        own = {key: file[key] for key in file if key in (*cls.model_fields, "_target_")}
        return own | {"fixed": {key: file[key] for key in file if key not in own} | own.get("fixed", {})}

    def special(self, dataset: str, metric: str, as_paper: bool) -> SpecialGrid:
        """The first special grid that matches, or else the general one."""
        matching = (
            special
            for special in self.grids + self.paper_grids * as_paper
            if {dataset, dataset.rpartition("/")[0]}.intersection(special.datasets or [dataset])
            if metric in (special.metrics or METRICS)
        )
        return next(matching, SpecialGrid(grid=self.grid))

    def grid_for(self, dataset: str, metric: str, as_paper: bool) -> AnyGrid:
        """That grid, over the ``fixed`` values."""
        fixed = {key: [value] for key, value in self.fixed.items()}
        return overlay(fixed, self.special(dataset, metric, as_paper).grid)

    def stated(self, dataset: str, metric: str, as_paper: bool) -> dict[str, Any]:
        """Its one setting where no labels may choose: ``default``, over the middle of the grid."""
        return middle(self.grid_for(dataset, metric, as_paper)) | self.default


class Search(Section):
    """The keys of a CluProp setting that choose its neighbour lists."""

    knn: Literal["auto", "exact", "fast", "nndescent"] = "auto"
    search_k: PositiveInt | None = None
    recall: Annotated[float, Field(gt=0, le=1)] | None = None
    n_trees: PositiveInt | None = None
    n_iters: PositiveInt | None = None
    leaf_size: PositiveInt | Literal["k"] | None = None  # "k": as many as are searched for


class Stages(Search):
    """A setting of the module ``cluprop``, whose search and propagation are separate jobs."""

    n_neighbors: PositiveInt
    propagation: Literal["auto", "leiden", "louvain", "lpa", "dane", "mutual", "hybrid"]
    weights: Literal["auto", "unit", "rank", "local", "inverse", "distance"] = "auto"
    resolution: PositiveFloat = 1.0
    density: Literal["knn", "degree", "core"] = "knn"
    backend: Literal["native", "igraph", "leidenalg"] = "native"


class Run(Section):
    """A method on some data sets."""

    method: Name | None = None
    datasets: list[str]
    search: Grid = Field(default_factory=dict)  # under `grid`, so that runs can share it by interpolation
    grid: Grid = Field(default_factory=dict)
    seeds: PositiveInt | None = None
    paper_grids: bool = False
    prepared: bool = False  # the method gets the usual preparation, which the loader `raw` makes
    left_out: dict[str, str] = Field(default_factory=dict)  # by data set, what its cells say instead


class Experiment(Section):
    """``conf/experiment/NAME.yaml``."""

    runs: dict[Name, Run] = Field(default_factory=dict)
    tables: dict[Name, Table] = Field(default_factory=dict)
    figures: dict[Name, Figure] = Field(default_factory=dict)
    claims: dict[Name, Claim] = Field(default_factory=dict)

    @model_validator(mode="before")
    @classmethod
    def _spells_out(cls, file: Any, info: ValidationInfo) -> Any:
        """The file's ``datasets``, ``protocol`` and ``paper_grids`` serve each part that states none.

        The context gives the function that expands families of data sets, and the study's protocol.
        """
        if not isinstance(file, dict):
            return file
        expand, protocol = info.context or (list, None)
        file = _without_nulls(deepcopy(file))
        datasets, protocol = file.pop("datasets", None), file.pop("protocol", protocol)
        for_runs, for_shown = {"paper_grids": file.pop("paper_grids", None)}, {"protocol": protocol}
        for kind, handed in {"runs": for_runs, "tables": for_shown, "figures": for_shown}.items():
            for part in _parts(file, kind):
                has_data = "theorem" not in part and part.get("kind") != "trace"
                shared = _without_nulls({**handed, "datasets": datasets if has_data else None})
                part |= shared | _without_nulls(part)
                _expand_families(part, expand)
        for claim in _parts(file, "claims"):
            _expand_families(claim, expand)
        return _on_other_data(file) if "prefix" in file else file

    @model_validator(mode="after")
    def _reads_its_own_runs(self) -> Self:
        for kind in ("tables", "figures"):
            for name, spec in getattr(self, kind).items():
                if unknown := sorted(set(spec.runs()) - set(self.runs)):
                    raise ValueError(f"{kind}.{name} reads the run {unknown[0]!r}, which is not under runs")
        check_table_levels(self.figures, self.tables)
        return self


def _without_nulls(keys: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in keys.items() if value is not None}


def _parts(keys: dict[str, Any], kind: str) -> list[dict[str, Any]]:
    """The parts under ``kind``, less the null ones: so a file leaves out some of one that it extends."""
    if not isinstance(keys.get(kind), dict):
        return []
    keys[kind] = _without_nulls(keys[kind])
    parts = [part for part in keys[kind].values() if isinstance(part, dict)]
    for part in parts:
        _parts(part, "methods")
    return parts


def _on_other_data(file: dict[str, Any]) -> dict[str, Any]:
    """Its tables and figures get the ``prefix``, and lose the paper's figures and the claims about those."""
    prefix = file.pop("prefix")
    for kind in ("tables", "figures"):
        for part in _parts(file, kind):
            for key in _PAPER_KEYS:
                part.pop(key, None)
        file[kind] = {f"{prefix}{name}": part for name, part in file.get(kind, {}).items()}
    return file | {"claims": {}}


def _expand_families(part: Any, expand: Callable[[list[str]], list[str]]) -> None:
    """In each list of data sets of a run, table, figure or claim, put a family's members in its place."""
    if not isinstance(part, dict):
        return
    means = part["means"] if isinstance(part.get("means"), dict) else {}
    for keys, key in [(part, "datasets"), (part, "tuned_on"), *((means, title) for title in means)]:
        if isinstance(keys.get(key), list):
            keys[key] = expand([str(name) for name in keys[key]])
    beside = part["beside"] if isinstance(part.get("beside"), dict) else {}
    for inner in (part.get("panels"), part.get("checks"), *beside.values()):
        for each in inner if isinstance(inner, list) else ():
            _expand_families(each, expand)


class Study(Section):
    """``conf/study/NAME.yaml``."""

    title: str
    description: str = ""
    experiments: list[Name] = Field(default_factory=list)
    compare: list[str] = Field(default_factory=list)
    claims: list[Name] = Field(default_factory=list)  # if given, only what these read is run, in their order
    settings: dict[str, Any] = Field(default_factory=dict)
