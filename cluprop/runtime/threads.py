"""Running kernels on threads.

No task reads what another writes, and where the tasks' bounds matter they depend on the data alone. So
results are the same for any number of threads.
"""

import math
import os
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache, lru_cache
from itertools import repeat
from numbers import Integral
from typing import Any, TypeVar

import numpy as np
from threadpoolctl import ThreadpoolController

from cluprop.runtime import cgroups
from cluprop.runtime.progress import track

Task = TypeVar("Task")
Result = TypeVar("Result")

STEP_NODES = 1 << 18  # what a serial kernel visits between two chances for Ctrl-C

_TASKS_PER_THREAD = 2  # so that a thread with a quick task can take another
_MOST_HELPERS = 1024
_PAGE, _HUGE_PAGE = 1 << 12, 1 << 21  # bytes
_THREAD_VARIABLES = ("OMP_NUM_THREADS", "NUMBA_NUM_THREADS")
_BLAS_VARIABLES = ("OPENBLAS_NUM_THREADS", "GOTO_NUM_THREADS", "MKL_NUM_THREADS", "BLIS_NUM_THREADS")
_MOST_BLAS_THREADS = 64  # in NumPy's wheels


def thread_count(n_jobs: int | None) -> int:
    """Threads for scikit-learn's ``n_jobs``: None is one, -1 all that are allowed, -2 one fewer."""
    if n_jobs is None:
        return 1
    if not isinstance(n_jobs, Integral) or n_jobs == 0:
        raise ValueError(f"n_jobs must be a non-zero integer or None, not {n_jobs!r}")
    if n_jobs > 0:
        return int(n_jobs)
    return max(1, _allowed_threads() + 1 + int(n_jobs))


def _allowed_threads() -> int:
    """The least of the cores, a container's quota, the usual variables and what threadpoolctl has set."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    # BLAS's threads tell of threadpoolctl only where neither its own variable nor its build explains them.
    explained = {*_variables(_BLAS_VARIABLES), _MOST_BLAS_THREADS}
    blas = [threads for threads in serial_blas.usual_threads() if threads not in explained]
    limits = [cores, cgroups.cpu_limit(), *_variables(_THREAD_VARIABLES), *_pool_sizes("openmp"), *blas]
    return math.ceil(min(limit for limit in limits if limit > 0))


def _variables(names: Sequence[str]) -> list[int]:
    # OpenMP takes a list, with a number for each level of nesting.
    words = (os.environ.get(name, "").split(",")[0].strip() for name in names)
    return [int(word) for word in words if word.isdecimal()]


def spans(stop: int, step: int, start: int = 0) -> list[tuple[int, int]]:
    """Consecutive half-open ranges of at most ``step`` that cover ``start`` to ``stop``."""
    return [(first, min(first + step, stop)) for first in range(start, stop, step)]


@lru_cache(maxsize=1)
def _thread_pools(imported_modules: int) -> ThreadpoolController:
    """Finding the pools takes milliseconds, and only an import brings a new one."""
    return ThreadpoolController()


def _pools(api: str) -> ThreadpoolController:
    return _thread_pools(len(sys.modules)).select(user_api=api)


def _pool_sizes(api: str) -> list[int]:
    return [pool["num_threads"] or 0 for pool in _pools(api).info()]


class _SerialBlas:
    """Holds BLAS to one thread while any caller is inside: its own threads would change the rounding."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._users = 0
        self._limit: Any = None
        self._before: list[int] = []

    def usual_threads(self) -> list[int]:
        """Each BLAS library's threads when it is not held."""
        with self._lock:
            return self._before if self._users else _pool_sizes("blas")

    @contextmanager
    def __call__(self) -> Iterator[None]:
        with self._lock:
            if self._users == 0:
                self._before = _pool_sizes("blas")
                self._limit = _pools("blas").limit(limits=1)
            self._users += 1
        try:
            yield
        finally:
            with self._lock:
                self._users -= 1
                if self._users == 0:
                    self._limit.restore_original_limits()


serial_blas = _SerialBlas()


@cache
def _helper_threads() -> ThreadPoolExecutor:
    """Threads start when first needed, and stay: starting 32 takes longer than many a stage's tasks."""
    return ThreadPoolExecutor(_MOST_HELPERS, "cluprop")


if hasattr(os, "register_at_fork"):  # a forked process has none of its parent's threads
    os.register_at_fork(after_in_child=_helper_threads.cache_clear)


def _run_together(
    function: Callable[[Task], Result], tasks: Sequence[Task], results: list[Result], threads: int
) -> Iterator[None]:
    """Fill ``results``, with this thread and its helpers each taking the next task. Yields once per task.

    If tasks fail, the first one's error is raised, as it would be on one thread.
    """
    waiting, errors = iter(range(len(tasks))), {}

    def work() -> Iterator[int]:
        for number in waiting:
            try:
                results[number] = function(tasks[number])
            except BaseException as error:
                errors[number] = error
                deque(waiting, maxlen=0)  # drops the tasks that have not started
            yield number

    helpers, reported = [], 0
    try:
        for _ in range(min(threads, len(tasks)) - 1):
            helpers.append(_helper_threads().submit(deque, work(), 0))
        for number in work():
            yield from repeat(None, number - reported)
            reported = number
    finally:
        deque(waiting, maxlen=0)
        for helper in helpers:
            if not helper.cancel():
                helper.result()
    if errors:
        raise errors[min(errors)]
    yield from repeat(None, len(tasks) - reported)


class Workers:
    """Runs tasks on threads. Ctrl-C takes effect as soon as the running tasks end."""

    def __init__(self, n_jobs: int | None = -1, verbose: bool = False) -> None:
        self.threads = thread_count(n_jobs)
        self.verbose = bool(verbose)

    def map(
        self, function: Callable[[Task], Result], tasks: Sequence[Task], progress: str | None = None
    ) -> list[Result]:
        """The results in the order of the tasks, with ``progress`` as their name on the progress line."""
        if self.threads == 1 or len(tasks) <= 1:
            return list(self.track(map(function, tasks), progress, len(tasks)))
        results: list[Any] = [None] * len(tasks)
        for _ in self.track(_run_together(function, tasks, results, self.threads), progress, len(tasks)):
            pass
        return results

    def over_rows(
        self, function: Callable[..., Result], n: int, step: int, *args: Any, progress: str | None = None
    ) -> list[Result]:
        """Call ``function(start, stop, *args)`` for consecutive ranges of ``step`` rows."""
        return self.map(lambda span: function(*span, *args), spans(n, step), progress)

    def share_rows(
        self, function: Callable[..., Result], n: int, step: int, *args: Any, progress: str | None = None
    ) -> list[Result]:
        """Like ``over_rows``, but with shorter ranges where a thread would otherwise be idle.

        So the function's effect must not depend on where the ranges end.
        """
        return self.over_rows(function, n, self.task_size(n, step), *args, progress=progress)

    def task_size(self, work: int, usual: int) -> int:
        """The ``usual`` size of a task, or as little as a sixteenth, so that all threads get work."""
        even = -(-work // (_TASKS_PER_THREAD * self.threads)) if self.threads > 1 else usual
        return min(usual, max(even, usual // 16, 1))

    def claim(self, *arrays: np.ndarray) -> None:
        """Have the threads share the first touch of new arrays, which are empty or zero.

        The system clears a page when it is first written to. Tasks that write all over an array would wait
        for the same pages, one after another.
        """
        if self.threads > 1 and sum(array.nbytes for array in arrays) > 2 * _HUGE_PAGE:
            cells = [array.reshape(-1).view(np.uint8) for array in arrays]
            runs = [
                values[start:stop:_PAGE] for values in cells for start, stop in spans(len(values), _HUGE_PAGE)
            ]
            self.map(lambda run: np.copyto(run, 0), runs)

    def track(
        self, steps: Iterator[Result], progress: str | None, total: int | None = None
    ) -> Iterator[Result]:
        """``steps``, counted on the progress line under the name ``progress``, if there is one."""
        return track(steps, progress, total, show=self.verbose) if progress else steps
