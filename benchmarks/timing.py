"""Timing rivals in turn, and what a comparison records."""

import gc
import multiprocessing
import re
import statistics
import sys
import time
from collections.abc import Callable, Mapping
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from cluprop.stages import runtime

THREADS = runtime.thread_count(-1)
OUTPUT = Path("results/benchmarks")


class Timed(NamedTuple):
    seconds: float
    results: list[Any]


@dataclass(frozen=True)
class Row:
    """``ratio`` is the peer's figure over ours, so more is better; ``target`` is the least that we want."""

    work: str
    ours: str
    peer: str
    ratio: float
    target: float | None = None


# A suite returns its rows, or else parts that each measure some rows. An interrupted run resumes by parts.
Part = Callable[[], list[Row]]


def clock(function: Callable[..., Any], *args: Any) -> tuple[float, Any]:
    gc.collect()
    time.sleep(0.3)  # the last rival's idle threads stop spinning
    start = time.perf_counter()
    result = function(*args)
    return time.perf_counter() - start, result


def interleave(rivals: Mapping[str, Callable[[int], Any]], repeats: int) -> dict[str, Timed]:
    """Each rival's median time and its results, over seeds 0, 1, ... The caller warms them up."""
    runs: dict[str, list[tuple[float, Any]]] = {name: [] for name in rivals}
    for seed in range(repeats):
        for name, rival in rivals.items():
            runs[name].append(clock(rival, seed))
            note(f"{name}: {runs[name][-1][0]:.2f} s")
    return {
        name: Timed(statistics.median(seconds for seconds, _ in found), [result for _, result in found])
        for name, found in runs.items()
    }


def compare(
    work: str,
    times: Mapping[str, Timed],
    quality: Callable[[list[Any]], str],
    targets: Mapping[str, float | None],
) -> list[Row]:
    """A row for each peer in ``targets``, against ``times["ours"]``."""

    def describe(name: str) -> str:
        seconds = times[name].seconds
        shown = f"{seconds:.2f} s" if seconds >= 0.1 else f"{1000 * seconds:.1f} ms"
        return ", ".join(filter(None, [shown, quality(times[name].results)]))

    return [
        Row(
            work,
            describe("ours"),
            f"{peer}: {describe(peer)}",
            times[peer].seconds / times["ours"].seconds,
            target,
        )
        for peer, target in targets.items()
    ]


def in_new_process(function: Callable[..., Any], *args: Any) -> tuple[Any, float]:
    """The result, and the process's peak resident memory in GB, mapped files included. Linux only."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_with_peak, function, *args).result()


def _with_peak(function: Callable[..., Any], *args: Any) -> tuple[Any, float]:
    result = function(*args)
    return result, int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]) * 1024 / 1e9


def note(text: str) -> None:
    print(f"  {text}", file=sys.stderr, flush=True)
