"""What more threads gain: measured for two, and as an upper bound for 32."""

import statistics
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

from benchmarks.data import mixture, real
from benchmarks.simulation import CORES, Simulation
from benchmarks.timing import Part, Row, compare, interleave
from cluprop import CluProp

_LEIDEN = {"n_neighbors": 8, "metric": "cosine", "propagation": "leiden"}
# Each work's rows, the estimator's arguments, and the bound that we want.
_WORKS: dict[str, tuple[Callable[[], Any], dict[str, Any], float]] = {
    "MNIST, defaults": (lambda: real("mnist"), {}, 10),
    "MNIST, cosine, Leiden at k = 8": (lambda: real("mnist"), _LEIDEN, 10),
    "Covertype, defaults": (lambda: real("covertype"), {}, 9),
    "1,000,000 x 128, defaults": (lambda: mixture(1_000_000), {}, 14),
}
_TWO_THREADS = 1.75
_WARMING_ROWS = 70_000


def threads(repeats: int) -> Iterator[Part]:
    return (partial(_two_threads, work, repeats) for work in _WORKS)


def bound(repeats: int) -> Iterator[Part]:
    return (partial(_bound, work, repeats) for work in _WORKS)


def _compiled_fit(work: str) -> Callable[[int, int], np.ndarray]:
    """A function from the number of threads and a seed to the labels."""
    load, settings, _ = _WORKS[work]
    X = load()[0]
    CluProp(**settings).fit(X[:_WARMING_ROWS])
    return lambda n_jobs, seed: CluProp(n_jobs=n_jobs, random_state=seed, **settings).fit_predict(X)


def _two_threads(work: str, repeats: int) -> list[Row]:
    fit = _compiled_fit(work)
    times = interleave({"ours": partial(fit, 2), "one thread": partial(fit, 1)}, repeats)
    _check_same(times["ours"].results, times["one thread"].results)
    return compare(f"two threads: {work}", times, lambda _: "", {"one thread": _TWO_THREADS})


def _bound(work: str, repeats: int) -> list[Row]:
    """Against a real run on one thread, so that work which only many tasks need does not count as a gain."""
    fit, alone, simulations = _compiled_fit(work), [], [Simulation() for _ in range(repeats)]
    for seed, simulation in enumerate(simulations):
        start = time.thread_time()
        labels = fit(1, seed)
        alone.append(time.thread_time() - start)
        _check_same([labels], [simulation.run(partial(fit, CORES, seed))])
    middle = sorted(simulations, key=lambda simulation: simulation.span.total())[repeats // 2]
    span, seconds = middle.span.total(), statistics.median(alone)
    stages = ", ".join(f"{stage} {part / span:.0%}" for stage, part in middle.span.most_common())
    return [
        Row(
            f"upper bound on {CORES} threads, simulated: {work}",
            f"{span:.2f} s ({stages}); {middle.serial:.2f} s of it serial; lock {middle.locked:.2f} s",
            f"one thread: {seconds:.2f} s",
            seconds / span,
            _WORKS[work][2],
        )
    ]


def _check_same(first: list[np.ndarray], second: list[np.ndarray]) -> None:
    if not np.array_equal(first, second):
        raise SystemExit("the number of threads changed the labels")
