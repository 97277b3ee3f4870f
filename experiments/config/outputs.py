"""The `tables`, `figures` and `claims` of an experiment's file. docs/report.md describes each key."""

import math
from collections.abc import Iterable, Mapping
from fnmatch import fnmatchcase
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, PositiveFloat, PositiveInt, model_validator

from experiments import formatting
from experiments.config.paper_figures import PaperFigure, parse_paper_figure
from experiments.formatting import MEASURE_TITLES

Measure = Annotated[str, Field(pattern=r"^\w[\w.-]*$")]
Protocol = Literal["best", "default", "transfer"]


class _Spec(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True)


class OwnMeasure(_Spec):
    """``conf/measure/NAME.yaml``: a function of (true labels, labels)."""

    target: str = Field(pattern=r"^\w+(\.\w+)+$")
    label: str | None = None
    higher_is_better: bool = True
    arguments: dict[str, Any] = {}

    @model_validator(mode="before")
    @classmethod
    def _reads_hydras_form(cls, file: Any) -> Any:
        """As in Hydra, the other keys beside a ``_target_`` are its arguments."""
        if not isinstance(file, dict) or "target" in file:
            return file
        if "_target_" not in file:
            raise ValueError("give _target_, the dotted name of a function of (true labels, labels)")
        rest = dict(file)
        known = {key: rest.pop(key) for key in ("label", "higher_is_better") if key in rest}
        return {"target": rest.pop("_target_"), **known, "arguments": rest}


class Entry(_Spec):
    """One method in a table or figure: the protocol picks among the settings of `run` and `where`."""

    label: str | None = None  # default: the method's
    run: str | list[str] | None = None  # default: the entry's own name
    where: dict[str, Any] = {}  # parameter: value
    each: dict[str, list[Any]] = Field(default={}, max_length=1)  # an entry NAME-VALUE for each value
    quoted: str | None = None  # where the paper took its figure from; such an entry has no run

    def runs(self, name: str) -> list[str]:
        if self.quoted:
            return []
        return self.run if isinstance(self.run, list) else [self.run or name]


def _expand(entries: Mapping[str, Entry]) -> dict[str, Entry]:
    """The entries with their runs spelled out, and one entry for each value of `each`."""
    expanded = {}
    for name, entry in entries.items():
        entry = entry.model_copy(update={"run": entry.runs(name)})
        if not entry.each:
            expanded[name] = entry
        for key, values in entry.each.items():
            for value in values:
                label = f"{entry.label or name}, {formatting.setting({key: value})}"
                update = {"label": label, "where": entry.where | {key: value}, "each": {}}
                expanded[f"{name}-{value}"] = entry.model_copy(update=update)
    return expanded


def _runs(*groups: Mapping[str, Entry]) -> list[str]:
    return sorted({run for group in groups for name, entry in group.items() for run in entry.runs(name)})


THEOREM_METHODS = {
    "connected": "True components",
    "level-sets": "DBSCAN*, level sets",
    "borders-moved": "DBSCAN*, borders moved",
    "all-core": "DBSCAN*, all core points",
}


class Theorem(_Spec):
    """The samples on which the mutual-graph theorem is checked."""

    sizes: list[PositiveInt] = Field(min_length=1)
    c: PositiveFloat  # k = c ln n
    seeds: PositiveInt

    def samples(self) -> dict[str, dict[str, int]]:
        return {f"plateaus-{n}": {"n": n, "n_neighbors": math.ceil(self.c * math.log(n))} for n in self.sizes}


class Shown(_Spec):
    """What a table and a figure have in common."""

    title: str
    number: PositiveInt | None = None  # in the paper
    note: str = ""
    datasets: list[str] = []
    methods: dict[str, Entry] = {}
    protocol: Protocol | None = None  # default: the study's
    tuned_on: list[str] = []  # transfer: the data sets that choose for each other; default: `datasets`

    def runs(self) -> list[str]:
        return _runs(self.methods)

    def entries(self) -> dict[str, Entry]:
        return _expand(self.methods)

    def shown_measures(self) -> list[str]:
        raise NotImplementedError

    def reads_labels(self) -> bool:
        raise NotImplementedError

    def own_measures(self) -> list[str]:
        return [measure for measure in dict.fromkeys(self.shown_measures()) if measure not in MEASURE_TITLES]

    def under(self, protocol: Protocol) -> Self:
        """With that protocol, unless it states its own."""
        return self.model_copy(update={"protocol": self.protocol or protocol})

    def read_datasets(self) -> list[str]:
        """The data sets whose scores it needs."""
        return list(dict.fromkeys(self.datasets + self.tuned_on * (self.protocol == "transfer")))


class Cause(_Spec):
    """Why some of a table's values are far from the paper's."""

    because: str
    of: list[str] = ["*"]  # methods; `*` matches any text
    datasets: list[str] = []  # default: all of the table's


class Table(Shown):
    measures: list[Measure] = Field(min_length=1)
    theorem: Theorem | None = None  # in place of `datasets` and `methods`
    layout: Literal["long", "wide", "summary"] = "long"  # a row for each method, a column, or ranks alone
    means: dict[str, list[str]] = {}  # title: data sets; each group gets means, ranks and tests
    paper: dict[str, dict[str, dict[Measure, float | str]]] = {}  # data set, method, measure
    causes: list[Cause] = []  # a cell has the first that names it

    def entries(self) -> dict[str, Entry]:
        return _expand({name: Entry() for name in THEOREM_METHODS} if self.theorem else self.methods)

    def shown_measures(self) -> list[str]:
        return self.measures

    def reads_labels(self) -> bool:
        return "agreement" in self.measures

    def dataset_names(self) -> list[str]:
        return list(self.theorem.samples()) if self.theorem else self.datasets

    def groups(self) -> dict[str, list[str]]:
        """The data sets over which it gives means and ranks."""
        return self.means or ({"Mean": self.datasets} if self.layout == "summary" else {})

    def method_names(self) -> list[str]:
        return list(self.entries())

    def paper_figure(self, dataset: str, method: str, measure: Measure) -> PaperFigure | None:
        figure = self.paper.get(dataset, {}).get(method, {}).get(measure)
        return None if figure is None else parse_paper_figure(figure)

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.theorem and (self.datasets or self.methods or self.measures != ["ari"]):
            raise ValueError("a `theorem` table has `measures: [ari]`, and no `datasets` or `methods`")
        if not self.theorem and not (self.datasets and self.methods):
            raise ValueError("a table needs `datasets` and `methods`")
        if self.layout == "summary" and (self.paper or self.theorem):
            raise ValueError("a summary has no `paper` or `theorem`")
        if self.means and self.layout == "long":
            raise ValueError("`means` needs `layout: wide` or `summary`")
        for datasets in (self.paper, *self.means.values(), *(cause.datasets for cause in self.causes)):
            _require(datasets, self.dataset_names(), "data set")
        matching((name for cause in self.causes for name in cause.of), self.method_names())
        for methods in self.paper.values():
            _require(methods, self.method_names(), "method")
            for figures in methods.values():
                _require(figures, self.measures, "measure")
                for figure in figures.values():
                    parse_paper_figure(figure)
        return self


class Panel(_Spec):
    title: str = ""
    measure: Measure = "ami"
    where: dict[str, Any] = {}  # an entry's own `where` wins over it
    datasets: list[str] = []  # those that it averages


class Figure(Shown):
    kind: Literal["curves", "bars", "tradeoff", "ranks", "clusters", "agreement", "trace"]
    panels: list[Panel] = Field(default=[Panel()], min_length=1)  # curves, bars, tradeoff and ranks
    mean: bool = False  # curves and bars: the mean of the data sets, in place of a panel for each
    main: bool = False  # the report opens with it
    x: str = "n_neighbors"  # curves: the parameter along the axis
    levels: dict[str, Entry] = {}  # curves: methods drawn as a level line at their best setting
    table_levels: dict[str, str] = {}  # curves: more level lines, as method: the table that has its score

    def runs(self) -> list[str]:
        return _runs(self.methods, self.levels)

    def shown_measures(self) -> list[str]:
        return [panel.measure for panel in self.panels]

    def drawn_panels(self) -> list[Panel]:
        """Of curves and bars. Without `mean`, a panel that names no data sets is repeated for each."""
        if self.mean or len(self.datasets) == 1:
            return [p.model_copy(update={"datasets": p.datasets or self.datasets}) for p in self.panels]
        each = [[dataset] for dataset in self.datasets]
        return [
            p.model_copy(update={"datasets": d})
            for p in self.panels
            for d in ([p.datasets] if p.datasets else each)
        ]

    def reads_labels(self) -> bool:
        return self.kind in ("clusters", "agreement")

    def level_entries(self) -> dict[str, Entry]:
        return _expand(self.levels)

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.kind != "trace" and not (self.datasets and self.methods):
            raise ValueError(f"a figure of kind {self.kind} needs `datasets` and `methods`")
        if (self.kind == "agreement" or self.table_levels) and len(self.datasets) > 1:
            raise ValueError("a figure of kind agreement, or with `table_levels`, shows one data set")
        for panel in self.panels:
            _require(panel.datasets, self.datasets, "data set")
        return self


class Check(_Spec):
    """A bound on a quantity that is computed from one table, for each of its data sets.

    value   the best of `of`
    margin  the best of `of` minus the best of `over`
    ratio   the best of `of` divided by the best of `over`
    spread  the highest of `of` minus the lowest

    The best score is the highest, and the best time the shortest.
    """

    rule: Literal["value", "margin", "ratio", "spread"]
    table: str
    measure: Measure = "ami"
    of: list[str] = Field(min_length=1)  # methods; `*` matches any text
    over: list[str] = []
    datasets: list[str] = []  # default: all of the table's
    mean: bool = False  # judge the mean over the data sets, not each one
    at_least: float | None = None
    at_most: float | None = None
    reaches: float | str | None = None  # `at_least` a figure as the paper prints it, such as 89 ± 1
    needs: str = ""  # the hardware or program, which we lack, that a miss may be owed to

    def is_bounded(self) -> bool:
        return self.at_least is not None or self.at_most is not None

    def paper_figure(self) -> PaperFigure | None:
        return None if self.reaches is None else parse_paper_figure(self.reaches)

    @model_validator(mode="before")
    @classmethod
    def _takes_its_bound_from_the_paper(cls, check: Any) -> Any:
        if isinstance(check, dict) and isinstance(check.get("reaches"), str | int | float):
            return {**check, "at_least": parse_paper_figure(check["reaches"]).value}
        return check

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if bool(self.over) != (self.rule in ("margin", "ratio")):
            raise ValueError("`over` belongs to the rules `margin` and `ratio`, and they need it")
        return self


class StandIn(_Spec):
    """Where the reference tests a claim's direction on other data, for as long as its own is not run."""

    study: str  # it has a table STUDY-NAME for each table NAME
    datasets: dict[str, list[str]]  # of a data set's stand-ins, the first that has a check's cells counts
    checks: list[Check] = []  # default: the claim's


class Claim(_Spec):
    statement: str
    source: str  # where it is made
    checks: list[Check] = Field(min_length=1)  # all must pass
    paper: str | None = None  # the paper's own figure or words. With it the claim is graded and counted.
    exact: bool = False  # a theorem, which a near miss refutes
    main: PositiveInt | None = None  # its place among the claims that the report opens with
    title: str = ""  # a few words for that list; default: the statement
    beside: dict[str, list[Check]] = {}  # other readings, by their words: shown, and not graded
    note: str = ""
    link: Annotated[str, Field(pattern="^https?://")] | None = None  # the note's source
    cause: str = ""  # why it is missed; shown only if it is
    stand_in: StandIn | None = None

    @model_validator(mode="after")
    def _has_bounds(self) -> Self:
        if not all(check.is_bounded() for check in self.checks):
            raise ValueError("a check needs `at_least` or `at_most`")
        return self

    def shown_checks(self) -> list[Check]:
        return [*self.checks, *(check for checks in self.beside.values() for check in checks)]

    def stand_in_checks(self) -> list[Check]:
        return (self.stand_in.checks or self.checks) if self.stand_in else []

    def tables(self) -> list[str]:
        return list(dict.fromkeys(check.table for check in self.shown_checks()))

    def cells(self, tables: Mapping[str, Table]) -> set[tuple[str, str, str]]:
        """The table, data set and entry of each cell that its checks read."""
        return {
            (check.table, dataset, method)
            for check in self.shown_checks()
            for dataset in check.datasets or tables[check.table].dataset_names()
            for method in matching(check.of + check.over, tables[check.table].method_names())
        }


def matching(patterns: Iterable[str], methods: Iterable[str]) -> list[str]:
    """The methods that the patterns name; a pattern that names none is an error."""
    methods = list(methods)
    found: list[str] = []
    for pattern in patterns:
        matches = [method for method in methods if fnmatchcase(method, pattern)]
        _require(matches or [pattern], methods, "method")
        found += matches
    return list(dict.fromkeys(found))


def check_claims(claims: Mapping[str, Claim], tables: Mapping[str, Table]) -> None:
    """Refuse a claim that reads a cell which none of the tables has."""
    for name, claim in claims.items():
        try:
            for check in claim.shown_checks() + claim.stand_in_checks():
                _require([check.table], tables, "table")
                table = tables[check.table]
                if table.layout == "summary":
                    raise ValueError(f"{check.table} is a summary; check a table of scores with `mean: true`")
                _require([check.measure], table.measures, "measure")
                _require(check.datasets, table.dataset_names(), "data set")
                matching(check.of + check.over, table.method_names())
        except ValueError as error:
            raise ValueError(f"claim {name}: {error}") from None


def check_table_levels(figures: Mapping[str, Figure], tables: Mapping[str, Table]) -> None:
    """Refuse a level line that reads a cell which none of the tables has."""
    for name, figure in figures.items():
        try:
            for method, table in figure.table_levels.items():
                _require([table], tables, "table")
                _require([method], tables[table].method_names(), "method")
                _require(figure.datasets, tables[table].dataset_names(), "data set")
                _require([panel.measure for panel in figure.panels], tables[table].measures, "measure")
        except ValueError as error:
            raise ValueError(f"figures.{name}.table_levels: {error}") from None


def _require(names: Iterable[str], known: Iterable[str], kind: str) -> None:
    known = list(known)
    for name in names:
        if name not in known:
            raise ValueError(f"there is no {kind} {name!r}; choose from {', '.join(known)}")
