"""What the command says on standard error."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


class Console:
    def __init__(self, quiet: bool) -> None:
        self.quiet = quiet
        self.shows_progress = not quiet and sys.stderr.isatty()
        self._status = ""
        self._lock = threading.Lock()

    def report(self, lines: list[str]) -> None:
        for line in [] if self.quiet else lines:
            self._say(line)

    def error(self, message: str) -> None:
        self._say(f"cluprop: error: {message}")

    def show_warning(self, message: Warning | str, *_: Any, **__: Any) -> None:
        """In place of ``warnings.showwarning``."""
        self._say(f"cluprop: warning: {message}")

    def _say(self, text: str) -> None:
        # One line, and nothing from the user's file that a terminal would obey.
        line = "".join(character if character.isprintable() else " " for character in text)
        self._show_status("")
        print(line, file=sys.stderr, flush=True)

    def _show_status(self, status: str) -> None:
        with self._lock:
            if status or self._status:
                print(f"\r{status:<{len(self._status)}}\r", end="", file=sys.stderr, flush=True)
            self._status = status

    @contextmanager
    def working(self, task: str) -> Iterator[None]:
        """On a terminal, count the seconds of a task that takes more than one."""
        start, done = time.monotonic(), threading.Event()

        def count() -> None:
            while self.shows_progress and not done.wait(1):
                self._show_status(f"{task}: {time.monotonic() - start:.0f} s")

        counter = threading.Thread(target=count, daemon=True)
        counter.start()
        try:
            yield
        finally:
            done.set()
            counter.join()
            self._show_status("")
