"""What the files in ``conf/`` may hold. docs/pipeline.md and docs/extending.md describe each key."""

from typing import Annotated, Any, Literal, Self, get_args

from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    PlainValidator,
    PositiveFloat,
    PositiveInt,
    model_validator,
)

from experiments.config.grids import Grid as AnyGrid
from experiments.report.schema import Claim, Figure, Table, check_table_levels

NAME_PATTERN = r"\w[\w.-]*"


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


class Settings(Section):
    """``conf/config.yaml``."""

    seeds: PositiveInt
    max_settings: PositiveInt | None
    cheap: bool
    threads: PositiveInt
    shard_rows: PositiveInt
    limits: Limits
    compare: Comparison


class SpecialGrid(Section):
    datasets: list[str] | None = None
    metrics: list[Metric] | None = None
    grid: Grid


class Method(Section):
    """``conf/method/NAME.yaml``."""

    label: str
    module: Annotated[str, Field(pattern=r"^(cluprop|cluprop\.estimator|baselines\.\w+)$")]
    grid: Grid = Field(default_factory=dict)
    grids: list[SpecialGrid] = Field(default_factory=list)
    cheap: dict[str, Any] = Field(default_factory=dict)
    warm_up_rows: Annotated[int, Field(ge=0)] = 500
    priority: int = 0

    def grid_for(self, dataset: str, metric: str) -> AnyGrid:
        """The first special grid that matches, or else the default."""
        for special in self.grids:
            if dataset in (special.datasets or [dataset]) and metric in (special.metrics or METRICS):
                return special.grid
        return self.grid


class Search(Section):
    """The keys of a CluProp setting that choose its neighbour lists."""

    knn: Literal["auto", "exact", "fast", "nndescent"] = "auto"
    search_k: PositiveInt | None = None
    recall: Annotated[float, Field(gt=0, le=1)] | None = None
    n_trees: PositiveInt | None = None
    n_iters: PositiveInt | None = None
    leaf_size: PositiveInt | None = None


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
    grid: Grid = Field(default_factory=dict)
    seeds: PositiveInt | None = None


class Experiment(Section):
    """``conf/experiment/NAME.yaml``."""

    runs: dict[Name, Run] = Field(default_factory=dict)
    tables: dict[Name, Table] = Field(default_factory=dict)
    figures: dict[Name, Figure] = Field(default_factory=dict)
    claims: dict[Name, Claim] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _reads_its_own_runs(self) -> Self:
        for kind in ("tables", "figures"):
            for name, spec in getattr(self, kind).items():
                if unknown := sorted(set(spec.runs()) - set(self.runs)):
                    raise ValueError(f"{kind}.{name} reads the run {unknown[0]!r}, which is not under runs")
        check_table_levels(self.figures, self.tables)
        return self


class Study(Section):
    """``conf/study/NAME.yaml``."""

    title: str
    description: str = ""
    experiments: list[Name] = Field(default_factory=list)
    compare: list[str] = Field(default_factory=list)
    settings: dict[str, Any] = Field(default_factory=dict)
