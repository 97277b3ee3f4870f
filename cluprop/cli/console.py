"""What the command says on standard error. ``progress`` is imported late, so that --help is quick."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


class Console:
    def __init__(self, quiet: bool) -> None:
        self.quiet = quiet
        self.shows_progress = not quiet and sys.stderr.isatty()

    def report(self, lines: list[str]) -> None:
        for line in [] if self.quiet else lines:
            self._say(line)

    def error(self, message: str) -> None:
        self._say(f"cluprop: error: {message}")

    def show_warning(self, message: Warning | str, *_: Any, **__: Any) -> None:
        """In place of ``warnings.showwarning``."""
        self._say(f"cluprop: warning: {message}")

    def _say(self, text: str) -> None:
        from cluprop.runtime import progress

        # One line, and nothing from the user's file that a terminal would obey.
        progress.say("".join(character if character.isprintable() else " " for character in text))

    @contextmanager
    def working(self, task: str) -> Iterator[None]:
        """On a terminal, show the task and its steps on the progress line."""
        from cluprop.runtime import progress

        with progress.shown(self.shows_progress), progress.task(task):
            yield
