"""The progress line, and the notice of compiling."""

import io
import re
import sys
import time

import numba
import pytest

from cluprop.cli.console import Console
from cluprop.runtime import progress

Terminal = type("Terminal", (io.StringIO,), {"isatty": lambda _: True})
Notebook = type("OutStream", (io.StringIO,), {"__module__": "ipykernel.iostream"})


def test_nested_tasks_share_one_line_which_is_wiped(monkeypatch):
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    monkeypatch.setattr(progress, "_REDRAW_SECONDS", 0.001)
    console = Console(quiet=False)
    with console.working("clustering"):
        for step in progress.track(range(4), "neighbours", 4, show=True):
            for _ in range(5000):
                if f"clustering: neighbours {25 * step}%" not in terminal.getvalue():
                    time.sleep(0.002)
        console.show_warning("look")
    said = terminal.getvalue()
    assert set(re.findall(r"\rclustering: neighbours (\d+)%, \d+ s", said)) >= {"0", "25", "50", "75"}
    assert said.count("\n") == 1 and re.search(r"\r +\rcluprop: warning: look\n", said)
    assert said.endswith((" \r", "\n"))


@pytest.mark.parametrize(("stream", "quiet"), [(io.StringIO, False), (Terminal, True)])
def test_a_pipe_and_a_quiet_terminal_get_no_line(monkeypatch, stream, quiet):
    monkeypatch.setattr(sys, "stderr", stream())
    with Console(quiet).working("clustering"):
        assert list(progress.track(range(3), "neighbours", 3)) == [0, 1, 2]
    assert sys.stderr.getvalue() == ""


@pytest.mark.parametrize(
    ("stream", "module", "quiet", "notices"),
    [
        (Terminal, "cluprop.graph", False, 1),
        (Notebook, "cluprop.graph", False, 1),
        (io.StringIO, "cluprop.graph", False, 0),
        (Terminal, "cluprop.graph", True, 0),
        (Terminal, "another", False, 0),
    ],
)
def test_a_person_is_told_once_that_our_kernels_are_compiled(monkeypatch, stream, module, quiet, notices):
    def kernel(value):
        return value

    kernel.__module__ = module
    monkeypatch.setattr(sys, "stderr", stream())
    monkeypatch.setattr(progress._notice, "has_spoken", False)
    with progress.quiet(quiet):
        compiled = numba.njit(kernel)
        assert compiled(1) == compiled(1.0)
    assert sys.stderr.getvalue().count("compiling") == notices
