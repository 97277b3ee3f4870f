"""Compiling kernels and running them on threads.

Kernels are serial and release the GIL. Work is cut into tasks whose bounds depend on the data alone, and
no task reads what another writes, so results are the same for any number of threads.
"""

import math
import os
import sys
import threading
import zlib
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache, lru_cache, partial
from numbers import Integral
from pathlib import Path
from typing import Any, TypeVar

import numba
import numpy as np
from threadpoolctl import ThreadpoolController

from cluprop import cgroups

Task = TypeVar("Task")
Result = TypeVar("Result")

# Sums may be reordered so that they vectorise; infinities keep their meaning.
REORDER_SUMS = {"reassoc", "nsz"}

STEP_NODES = 1 << 18  # what a serial kernel visits between two chances for Ctrl-C

_THREAD_VARIABLES = ("OMP_NUM_THREADS", "NUMBA_NUM_THREADS")
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Callable[..., Any] | None = None, /, **options: Any) -> Any:
    """``numba.njit`` without the GIL, cached on disk where some cache folder is writable."""
    if function is None:
        return partial(kernel, **options)
    # numba notices edits to a kernel's own file only, so its cache name also covers what it links in.
    function.__qualname__ += f"_{_linked_code_checksum(function.__module__):08x}"
    try:
        return numba.njit(cache=True, **_OPTIONS | options)(function)
    except RuntimeError:
        return numba.njit(**_OPTIONS | options)(function)


def subroutine(function: Callable[..., Any] | None = None, /, **options: Any) -> Any:
    """Code that only kernels call and that allocates nothing, so it need not count references.

    It is always inlined. A call could bind to a copy that sums in another order, depending on whether the
    kernel was just compiled or came from the cache.
    """
    if function is None:
        return partial(subroutine, **options)
    options = {**_OPTIONS, "_nrt": False, "no_cpython_wrapper": True, "forceinline": True, **options}
    return numba.njit(**options)(function)


@cache
def _linked_code_checksum(module: str) -> int:
    """A checksum of the other modules whose compiled code ``module`` has imported."""
    compiled = (v for v in vars(sys.modules[module]).values() if type(v).__module__.startswith("numba."))
    checksum = 0
    for name in sorted({getattr(value, "__module__", module) for value in compiled} - {module}):
        source = Path(getattr(sys.modules.get(name), "__file__", None) or "")
        if source.is_file() and not name.startswith("numba"):
            checksum = zlib.crc32(source.read_bytes(), checksum ^ _linked_code_checksum(name))
    return checksum


def read_only(array: np.ndarray) -> np.ndarray:
    """A contiguous read-only view, so that one compiled kernel serves writable arrays and memory maps."""
    view = np.ascontiguousarray(array).view()
    view.flags.writeable = False
    return view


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
    # OpenMP takes a list, with a number for each level of nesting.
    words = (os.environ.get(name, "").split(",")[0].strip() for name in _THREAD_VARIABLES)
    variables = [int(word) for word in words if word.isdecimal()]
    limits = [cores, cgroups.cpu_limit(), *variables, *_pool_sizes("openmp"), *serial_blas.usual_threads()]
    return math.ceil(min(limit for limit in limits if limit > 0))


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


class Workers:
    """Runs tasks on threads. Ctrl-C takes effect as soon as the running tasks end."""

    def __init__(self, n_jobs: int | None = -1, verbose: bool = False) -> None:
        self.threads = thread_count(n_jobs)
        self.verbose = bool(verbose)

    def map(
        self, function: Callable[[Task], Result], tasks: Sequence[Task], progress: str | None = None
    ) -> list[Result]:
        """The results in the order of the tasks, with a bar named ``progress`` when verbose."""
        if self.threads == 1 or len(tasks) <= 1:
            return list(self.track(map(function, tasks), progress, len(tasks)))
        pool = ThreadPoolExecutor(min(self.threads, len(tasks)))
        try:
            return list(self.track(pool.map(function, tasks), progress, len(tasks)))
        finally:
            pool.shutdown(cancel_futures=True)

    def over_rows(
        self, function: Callable[..., Result], n: int, step: int, *args: Any, progress: str | None = None
    ) -> list[Result]:
        """Call ``function(start, stop, *args)`` for consecutive ranges of ``step`` rows."""
        return self.map(lambda span: function(*span, *args), spans(n, step), progress)

    def track(
        self, steps: Iterator[Result], progress: str | None, total: int | None = None
    ) -> Iterator[Result]:
        """``steps``, behind a progress bar on standard error when verbose."""
        if not (self.verbose and progress):
            return steps
        from tqdm.auto import tqdm

        return iter(tqdm(steps, desc=progress, total=total, unit="step"))
