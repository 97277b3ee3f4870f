"""One line on standard error that says what is being done, and a notice when kernels are compiled.

Code marks its slow steps with ``task`` or ``track``. They show only while a caller has asked for the line
with ``shown``, as the command does on a terminal and the estimator under ``verbose=True``.
"""

import multiprocessing
import shutil
import sys
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar

from numba.core import event

Step = TypeVar("Step")

_REDRAW_SECONDS = 0.25
_COMPILING = "cluprop: compiling for this machine, which takes some seconds, and only the first time"


@dataclass(eq=False)
class _Task:
    name: str
    total: int | None = None  # steps
    done: int = 0

    def __str__(self) -> str:
        return f"{self.name} {self.done / self.total:.0%}" if self.total else self.name


class _Line:
    """Shows the outermost and the innermost task, as in ``clustering: neighbours 40%, 12 s``."""

    def __init__(self) -> None:
        self.lock = threading.RLock()
        self.tasks: list[_Task] = []
        self.viewers = 0  # the open calls of ``shown``
        self.is_quiet = False
        self.started = self.drawn = 0.0
        self._text = ""

    def draw(self) -> None:
        with self.lock:
            if not (self.viewers and self.tasks):
                return self.write("")
            self.drawn = time.monotonic()
            doing = ": ".join(dict.fromkeys(map(str, (self.tasks[0], self.tasks[-1]))))
            self.write(f"{doing}, {self.drawn - self.started:.0f} s")

    def write(self, text: str) -> None:
        text = text[: shutil.get_terminal_size().columns - 1]  # a line that wraps cannot be written over
        with self.lock:
            if text != self._text:
                print(f"\r{text:<{len(self._text)}}\r", end="", file=sys.stderr, flush=True)
            self._text = text


_line = _Line()


@contextmanager
def shown(wanted: bool = True) -> Iterator[None]:
    """If ``wanted``, keep the line up to date while this is open, and wipe it at the end."""
    if not wanted:
        yield
        return
    over = threading.Event()

    def redraw() -> None:
        while not over.wait(_REDRAW_SECONDS):
            _line.draw()

    with _line.lock:
        if not _line.viewers:
            _line.started, _line.drawn = time.monotonic(), 0
            threading.Thread(target=redraw, daemon=True).start()
        _line.viewers += 1
    try:
        yield
    finally:
        over.set()
        with _line.lock:
            _line.viewers -= 1
            if not _line.viewers:
                _line.write("")


@contextmanager
def task(name: str, total: int | None = None) -> Iterator[_Task]:
    """Put ``name`` on the line while this is open."""
    with _line.lock:
        _line.tasks.append(current := _Task(name, total))
        if _line.viewers and time.monotonic() - _line.drawn > _REDRAW_SECONDS:
            _line.draw()
    try:
        yield current
    finally:
        with _line.lock:
            _line.tasks.remove(current)
            if not _line.tasks:
                _line.write("")


def track(steps: Iterable[Step], name: str, total: int | None = None, show: bool = False) -> Iterator[Step]:
    """``steps``, with the share that is done on the line. ``show`` asks for the line itself."""
    with shown(show), task(name, total) as current:
        for step in steps:
            yield step
            current.done += 1


def say(text: str) -> None:
    """Print a line that stays, above the progress line."""
    with _line.lock:
        _line.write("")
        print(text, file=sys.stderr, flush=True)


@contextmanager
def quiet(wanted: bool = True) -> Iterator[None]:
    """If ``wanted``, hold back the notice of compiling while this is open."""
    before, _line.is_quiet = _line.is_quiet, wanted
    try:
        yield
    finally:
        _line.is_quiet = before


def _is_watched() -> bool:
    """Whether a person reads standard error: it is a terminal or a notebook, and this is no worker."""
    is_notebook = type(sys.stderr).__module__.startswith("ipykernel")
    is_terminal = getattr(sys.stderr, "isatty", bool)()
    return (is_notebook or is_terminal) and multiprocessing.parent_process() is None


class _CompilingNotice(event.Listener):
    """numba calls this when it compiles a function, and not when it finds one in its cache."""

    has_spoken = False

    def on_start(self, compiling: Any) -> None:
        function = getattr(compiling.data["dispatcher"], "py_func", None)  # a lifted loop has none
        is_ours = str(getattr(function, "__module__", "")).startswith("cluprop.")
        if is_ours and not self.has_spoken and not _line.is_quiet and _is_watched():
            self.has_spoken = True
            say(_COMPILING)

    def on_end(self, compiling: Any) -> None:
        pass


_notice = _CompilingNotice()
event.register("numba:compile", _notice)
