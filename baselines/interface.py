"""What a baseline is given, what it gives back, and what it tells about itself."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from importlib.util import find_spec
from time import perf_counter
from typing import Any, NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from cluprop.stages import runtime

Setting = Mapping[str, Any]
NeighborLists = tuple[np.ndarray, np.ndarray, float]  # indices, distances, the seconds that they cost

ALL_METRICS = ("euclidean", "cosine", "manhattan", "jensen_shannon", "canberra")
# Methods that need coordinates meet cosine as Euclidean distance between unit rows.
VECTOR_METRICS = ("euclidean", "cosine")


@dataclass(frozen=True)
class Problem:
    """A data set without its labels. ``X`` may be a read-only memory map of any number type."""

    X: np.ndarray
    metric: str = "euclidean"
    n_classes: int | None = None
    n_jobs: int = -1
    cached_neighbors: Callable[[int], NeighborLists] | None = None

    def defined_rows(self) -> np.ndarray:
        """Which rows have a distance to others: under cosine and Jensen-Shannon a row of zeros has none."""
        defined = np.ones(len(self.X), bool)
        for start, stop in runtime.spans(len(self.X), 4096):
            rows = self.X[start:stop]
            faults = [(~np.isfinite(rows), "is not finite")] if rows.dtype.kind == "f" else []
            if self.metric == "jensen_shannon":
                faults.append((rows < 0, "is negative, which jensen_shannon does not allow"))
            for faulty, reason in faults:
                if faulty.any():
                    row, column = np.argwhere(faulty)[0]
                    raise ValueError(f"the value in row {start + row}, column {column} {reason}")
            if self.metric in ("cosine", "jensen_shannon"):
                defined[start:stop] = rows.any(axis=1)
        return defined

    def neighbors(self, k: int) -> NeighborLists:
        """Exact lists of the ``k`` nearest other rows (of all, if there are fewer), and their cost."""
        k = min(k, len(self.X) - 1)
        if self.cached_neighbors is not None:
            return self.cached_neighbors(k)
        from cluprop import nearest_neighbors

        start = perf_counter()
        indices, distances = nearest_neighbors(
            self.X, k, metric=self.metric, method="exact", n_jobs=self.n_jobs
        )
        return indices, distances, perf_counter() - start


class Run(NamedTuple):
    """One clustering; -1 is noise. ``seconds`` is what this setting would have taken alone."""

    setting: Setting
    seed: int
    labels: np.ndarray
    seconds: float


class Cost(NamedTuple):
    """One setting and seed on one core, to an order of magnitude."""

    seconds: float
    bytes: float


@dataclass(frozen=True)
class Baseline:
    """A method. ``defaults`` names every key that a setting may have."""

    sweep: Callable[[Problem, Sequence[Setting], Sequence[int]], Iterator[Run]]
    defaults: Setting
    estimate: Callable[[int, int, Setting], Cost]
    metrics: tuple[str, ...] = VECTOR_METRICS
    deterministic: bool = False
    needs_classes: bool = False
    list_length: Callable[[Setting], int] = lambda setting: 0
    package: str | None = None  # the one that does the work, where that is not always installed
    asks_classes: Callable[[Setting], bool] = lambda setting: False  # where only some settings need them

    @property
    def shares_work(self) -> bool:
        """Whether its settings are cheaper together than one by one."""
        return getattr(self.sweep, "shares_work", True)

    def is_told_classes(self, setting: Setting) -> bool:
        """Whether ``setting`` is given the number of classes."""
        return self.needs_classes or self.asks_classes(self.complete(setting))

    def complete(self, setting: Setting) -> dict[str, Any]:
        """``setting`` with the defaults filled in."""
        if unknown := sorted(set(setting) - set(self.defaults)):
            raise ValueError(f"unknown parameter {unknown[0]!r}: this method takes {sorted(self.defaults)}")
        return {**self.defaults, **setting}

    def cost(self, n: int, d: int, setting: Setting) -> Cost:
        """A rough cost on ``n`` rows of ``d`` columns, neighbour lists included."""
        return self.estimate(n, d, self.complete(setting))

    def n_neighbors(self, setting: Setting) -> int:
        """The ``k`` for which ``setting`` calls ``Problem.neighbors``, or 0 if it does not."""
        return self.list_length(self.complete(setting))

    def obstacle(self, metric: str, n_classes: int | None) -> str | None:
        """Why the method cannot run on such data, or None if it can."""
        if metric not in self.metrics:
            return f"does not take the {metric} metric"
        if self.needs_classes and n_classes is None:
            return "needs the number of classes"
        if self.package and not find_spec(self.package):
            return f"needs {self.package}, which is not installed"
        return None

    def run(self, problem: Problem, settings: Sequence[Setting], seeds: Sequence[int]) -> Iterator[Run]:
        """A run for each setting and seed (the first seed alone if deterministic), in any order."""
        if obstacle := self.obstacle(problem.metric, problem.n_classes):
            raise ValueError(f"this method {obstacle}")
        completed = [self.complete(setting) for setting in settings]
        if not (completed and seeds):
            return
        given = {id(full): setting for full, setting in zip(completed, settings, strict=True)}
        defined = problem.defined_rows()
        if defined.sum() < 3:
            raise ValueError(f"a baseline needs at least 3 rows with a distance, not {defined.sum()}")
        if not defined.all():
            problem = replace(problem, X=problem.X[defined], cached_neighbors=None)
        with threadpool_limits(runtime.thread_count(problem.n_jobs)):
            for run in self.sweep(problem, completed, seeds[:1] if self.deterministic else seeds):
                labels = np.full(len(defined), -1, np.int32)
                labels[defined] = _whole_numbers(run.labels, len(problem.X))
                yield Run(given[id(run.setting)], run.seed, labels, float(run.seconds))


def _whole_numbers(labels: Any, n: int) -> np.ndarray:
    """A fault here is the method's own, so it is no ``ValueError``, which would mean a refused setting."""
    labels = np.asarray(labels)
    if labels.shape != (n,):
        raise RuntimeError(f"it gave labels of shape {labels.shape} for {n} rows")
    if labels.dtype.kind not in "biuf":
        raise RuntimeError(f"its labels must be whole numbers, not {labels[:1].tolist()[0]!r}")
    with np.errstate(invalid="ignore"):
        whole = labels.astype(np.int32)
    if len(faulty := np.flatnonzero(whole != labels)):
        raise RuntimeError(
            f"its labels must be whole numbers of 32 bits, not {labels[faulty[0]]} (row {faulty[0]})"
        )
    return whole
