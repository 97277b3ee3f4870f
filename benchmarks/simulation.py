"""An upper bound on the speed-up that many cores give, measured on one.

The work is cut as for ``n_jobs=32``. Each task of the thread pool then runs alone, and its CPU time is dealt,
in order, to the first of 32 imagined workers that is free. What runs outside the pool counts in full.
The bound ignores memory bandwidth and Python's lock, so the time that tasks hold the lock is sampled too.
It needs a POSIX system.
"""

import ctypes
import heapq
import signal
import sys
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from time import thread_time
from types import FrameType
from typing import Any
from unittest.mock import patch

import numba
import numpy as np

from cluprop.stages import runtime

CORES = 32
_TICK = 0.001  # seconds between two samples
# A moment belongs to the first of these stages that has a module on the call stack.
_STAGES = {
    "preparation": ("cluprop.prepare", "cluprop.nodes"),
    "search": ("cluprop.neighbors.dispatch",),
    "graph": ("cluprop.graph", "cluprop.propagation.auto.edges"),
    "Leiden": ("cluprop.propagation.leiden", "cluprop.propagation.network"),
    "merging": ("cluprop.propagation",),
}


def makespan(durations: Sequence[float], workers: int) -> float:
    """When the last task ends, if each in turn goes to the first worker that is free."""
    ends = [0.0] * workers
    for duration in durations:
        heapq.heapreplace(ends, ends[0] + duration)
    return max(ends)


class Simulation:
    """The seconds that each stage takes on one core (``work``) and on ``CORES`` (``span``)."""

    def __init__(self) -> None:
        self.work: Any = Counter()  # its type allows only whole numbers
        self.span: Any = Counter()
        self.serial = 0.0  # seconds outside the pool
        self.locked = 0.0  # seconds for which tasks hold Python's lock
        self._saved = 0.0  # by dealing tasks, so far
        self._depth = 0  # of pools within tasks
        self._booked = thread_time()

    def run(self, function: Callable[[], Any]) -> Any:
        """Call ``function``, which should ask for ``CORES`` threads and must have been compiled."""

        def dealt(workers: Any, task: Callable[[Any], Any], tasks: Sequence[Any], *_: Any, **__: Any) -> Any:
            if workers.threads == 1 or len(tasks) <= 1:
                return list(map(task, tasks))
            return self._deal(task, tasks, min(workers.threads, CORES))

        with patch.object(runtime.Workers, "map", dealt), self._sampling():
            self._booked = thread_time()
            return function()

    def stage_of(self, frame: FrameType | None) -> str:
        modules = []
        while frame:
            modules.append(frame.f_globals.get("__name__", ""))
            frame = frame.f_back
        found = (stage for stage, names in _STAGES.items() if any(m.startswith(names) for m in modules))
        return next(found, "the rest")

    def _deal(self, task: Callable[[Any], Any], tasks: Sequence[Any], workers: int) -> list[Any]:
        """A task may use the pool itself. It then counts as shorter, but all the work must still be done."""
        self._depth += 1
        stage = self.stage_of(sys._getframe(2)) if self._depth == 1 else ""
        if stage:
            self._book_serial(stage)
        results, durations, start, saved, held = [], [], thread_time(), self._saved, _samples[1]
        for argument in tasks:
            before = thread_time() - self._saved
            results.append(task(argument))
            durations.append(thread_time() - self._saved - before)
        work = thread_time() - start
        span = max(makespan(durations, workers), work / CORES)
        self._saved = saved + work - span
        if stage:
            self.locked += _samples[1] - held  # in samples, until the run ends
            self.work[stage] += work
            self.span[stage] += span
            self._booked = thread_time()
        self._depth -= 1
        return results

    def _book_serial(self, stage: str) -> None:
        now = thread_time()
        seconds, self._booked = now - self._booked, now
        self.serial += seconds
        self.work[stage] += seconds
        self.span[stage] += seconds

    @contextmanager
    def _sampling(self) -> Iterator[None]:
        """One timer books serial time to its stage. Another looks, from C, at who holds the lock."""

        def book(_: int, frame: FrameType | None) -> None:
            if not self._depth:
                self._depth += 1  # a tick must not interrupt a tick
                self._book_serial(self.stage_of(frame))
                self._depth -= 1

        signal.signal(signal.SIGALRM, book)
        ctypes.CDLL(None).signal(signal.SIGPROF, _lock_sampler().ctypes)
        start, samples = thread_time(), _samples.sum()
        for timer in (signal.ITIMER_REAL, signal.ITIMER_PROF):
            signal.setitimer(timer, _TICK, _TICK)
        try:
            yield
        finally:
            for timer in (signal.ITIMER_REAL, signal.ITIMER_PROF):
                signal.setitimer(timer, 0)
            signal.signal(signal.SIGALRM, lambda *_: None)  # a last tick may still be on its way
            self.locked *= (thread_time() - start) / max(_samples.sum() - samples, 1)


_samples = np.zeros(2, np.int64)  # taken while Python's lock was free, and while it was held


@cache
def _lock_sampler() -> Any:
    """A signal handler in C. One in Python would run only once it has the lock."""
    holds_lock = ctypes.CFUNCTYPE(ctypes.c_int)(("PyGILState_Check", ctypes.pythonapi))
    # numba would copy a global array. C's `labs` returns the address that it is given, here as a pointer.
    pointer = ctypes.CFUNCTYPE(ctypes.POINTER(ctypes.c_int64), ctypes.c_long)(("labs", ctypes.CDLL(None)))
    address = _samples.ctypes.data

    @numba.cfunc("void(intc)")
    def sample(_: int) -> None:
        pointer(address)[holds_lock()] += 1

    return sample
