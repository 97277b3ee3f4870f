"""Compiling kernels: serial numba functions that release the GIL."""

import gc
import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, partial
from pathlib import Path
from typing import Any

import numba
import numpy as np

# Sums may be reordered so that they vectorise; infinities keep their meaning.
REORDER_SUMS = {"reassoc", "nsz"}

_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Callable[..., Any] | None = None, /, **options: Any) -> Any:
    """``numba.njit`` without the GIL, cached on disk where some cache folder is writable."""
    if function is None:
        return partial(kernel, **options)
    # numba notices edits to a kernel's own file only, and then reuses the names of its files, which another
    # process may be reading. So the name covers that file and all that it links in.
    function.__qualname__ += f"_{_linked_code_checksum(function.__module__):08x}"
    try:
        compiled: Any = numba.njit(cache=True, **_OPTIONS | options)(function)
    except RuntimeError:
        compiled = numba.njit(**_OPTIONS | options)(function)
    if compiled is not function:  # NUMBA_DISABLE_JIT hands the function back
        compiled.compile = _collector_paused()(compiled.compile)
    return compiled


@contextmanager
def _collector_paused() -> Iterator[None]:
    """The compiler makes millions of objects, and would spend a tenth of its time in garbage collection."""
    if was_running := gc.isenabled():
        gc.disable()
    try:
        yield
    finally:
        if was_running:
            gc.enable()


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
    """A checksum of ``module``'s source, and of the modules whose compiled code it has imported."""
    source = Path(getattr(sys.modules.get(module), "__file__", None) or "")
    if module.startswith("numba") or not source.is_file():
        return 0
    compiled = (v for v in vars(sys.modules[module]).values() if type(v).__module__.startswith("numba."))
    linked = sorted({getattr(value, "__module__", module) for value in compiled} - {module})
    return zlib.crc32(source.read_bytes() + str(list(map(_linked_code_checksum, linked))).encode())


def read_only(array: np.ndarray) -> np.ndarray:
    """A contiguous read-only view, so that one compiled kernel serves writable arrays and memory maps."""
    view = np.ascontiguousarray(array).view()
    view.flags.writeable = False
    return view
