"""Doing work once for many settings, and knowing what each part cost."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from time import perf_counter
from typing import Any, TypeVar

import numpy as np

from baselines.interface import Problem, Run, Setting

Result = TypeVar("Result")


def timed(function: Callable[..., Result], *args: Any, **kwargs: Any) -> tuple[Result, float]:
    """The result of a call, and its seconds."""
    start = perf_counter()
    return function(*args, **kwargs), perf_counter() - start


def timed_steps(steps: Iterable[Result]) -> Iterator[tuple[Result, float]]:
    """Each item, with the seconds that it took to make."""
    start = perf_counter()
    for step in steps:
        yield step, perf_counter() - start
        start = perf_counter()


def grouped(settings: Sequence[Setting], *keys: str) -> list[list[Setting]]:
    """The settings in groups that agree on ``keys``."""
    groups: dict[tuple, list[Setting]] = {}
    for setting in settings:
        groups.setdefault(tuple(setting[key] for key in keys), []).append(setting)
    return list(groups.values())


def one_by_one(
    fit: Callable[[Problem, Setting, int], np.ndarray],
) -> Callable[[Problem, Sequence[Setting], Sequence[int]], Iterator[Run]]:
    """The sweep of a method whose runs have nothing to share."""

    def sweep(problem: Problem, settings: Sequence[Setting], seeds: Sequence[int]) -> Iterator[Run]:
        for seed in seeds:
            for setting in settings:
                yield Run(setting, seed, *timed(fit, problem, setting, seed))

    sweep.shares_work = False  # type: ignore[attr-defined]
    return sweep
