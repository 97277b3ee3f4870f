"""The line of progress."""

import logging

import pytest
from snakemake_interface_logger_plugins.common import LogEvent

from experiments.launch.console import Console


@pytest.mark.parametrize(("minutes", "left"), [(0, 30), (8, 22), (16, 14), (30, 13)])
def test_the_time_left_falls_while_long_jobs_run(monkeypatch, minutes, left):
    """Three jobs of 20 minutes on two cores. At 30 the first two are late: a third of (30 + 10) is left."""
    monkeypatch.setattr(logging, "raiseExceptions", True)
    console = Console(logging.Logger("test"), [], lambda: True)
    console.start(dict.fromkeys("abc", 600), 1800)
    console.stop()
    for key in "ab":
        job = {"jobid": key, "rule_name": "cluster", "wildcards": {"key": key, "dataset": key}, "created": 0}
        console.emit(logging.makeLogRecord({"event": LogEvent.JOB_INFO, **job}))
    line = console.progress(0, 60 * minutes, 1800)
    assert line.endswith(f"about {left} min left. Running: cluster a, cluster b")
