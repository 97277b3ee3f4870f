"""Compiling a later stage's kernels in a second process, while this one compiles those that it needs first.

numba compiles one function at a time in a process. The helper leaves its kernels in numba's cache on disk,
where this process finds them when it gets there. Nothing waits for the helper, so it may as well fail.
"""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from numba.core import event

from cluprop.runtime.memory import memory_limit
from cluprop.runtime.threads import Workers

_LEAST_MEMORY = 2e9  # bytes; the helper takes about a sixth of that


class _Starter(event.Listener):
    """Starts the helper when a kernel is first compiled. With a full cache that never happens."""

    def __init__(self, module: str) -> None:
        self._module, self._has_tried = module, False
        self.helper: subprocess.Popen[bytes] | None = None

    def on_start(self, compiling: Any) -> None:
        dispatcher = compiling.data["dispatcher"]
        if self._has_tried or not getattr(dispatcher, "__module__", "").startswith("cluprop."):
            return
        self._has_tried = True
        # In a frozen or embedding program, the executable is that program.
        is_python = Path(sys.executable or "").name.startswith("python") and not hasattr(sys, "frozen")
        if is_python and dispatcher.stats.cache_path and memory_limit() >= _LEAST_MEMORY:
            with suppress(OSError):
                self.helper = subprocess.Popen(
                    [sys.executable, "-P", "-m", self._module],
                    env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
                    stdin=subprocess.DEVNULL,
                    stdout=subprocess.DEVNULL,
                    stderr=subprocess.DEVNULL,
                )

    def on_end(self, compiling: Any) -> None:
        pass


@contextmanager
def compiling_ahead(module: str, workers: Workers) -> Iterator[None]:
    """If a kernel has to be compiled while this is open, run ``module`` beside it, until this closes."""
    if workers.threads == 1:
        yield
        return
    starter = _Starter(module)
    try:
        with event.install_listener("numba:compile", starter):
            yield
    finally:
        if starter.helper:
            starter.helper.kill()
            starter.helper.wait()
