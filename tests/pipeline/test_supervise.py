import os
import signal
import time

import numpy as np
import pytest

from experiments.jobs.supervise import WARM, supervised
from experiments.jobs.task import Task
from experiments.store.timed import NotRun, read_outcome

LIMITS = {"limit_seconds": 600, "limit_job_seconds": 600, "limit_mb": 10**6, "mem_mb": 10**6}


def outcome_of(then, folder, **limits):
    """Of work that finishes one result and then calls `then`."""

    @supervised
    def job(task, folder):
        yield WARM
        (folder / "first").touch()
        yield {"seed": 0}
        then()

    job(Task({}, folder / "out", 1, {**LIMITS, **limits}))
    return read_outcome(folder / "out")


def test_a_timeout_is_a_result_that_keeps_what_was_finished(tmp_path):
    outcome = outcome_of(lambda: time.sleep(600), tmp_path, limit_seconds=1)
    assert (outcome["status"], outcome["passed"]) == ("timed out at 1 s", {"limit_seconds": 1})
    assert [result["seed"] for result in outcome["results"]] == [0]
    assert outcome["results"][0]["peak_mb"] > 10
    assert (tmp_path / "out" / "first").exists()


def test_the_whole_job_has_a_limit_too(tmp_path):
    assert outcome_of(lambda: time.sleep(600), tmp_path, limit_job_seconds=1)["passed"] == {
        "limit_job_seconds": 1
    }


@pytest.mark.parametrize("limits", [{"limit_mb": 10}, {"mem_mb": 310}])
def test_passing_the_memory_limit_or_the_machines_memory_is_a_result(tmp_path, limits):
    assert outcome_of(lambda: time.sleep(600), tmp_path, **limits)["status"] == "out of memory at 0.01 GB"


def test_a_refused_allocation_is_a_result(tmp_path):
    assert outcome_of(lambda: np.empty(2**60, np.uint8), tmp_path)["status"].startswith("out of memory")


def test_work_can_decline(tmp_path):
    def decline():
        raise NotRun("left out: too large")

    assert outcome_of(decline, tmp_path)["status"] == "left out: too large"


@pytest.mark.parametrize(
    ("crash", "message"),
    [(lambda: 1 / 0, "division by zero"), (lambda: os.kill(os.getpid(), signal.SIGKILL), "SIGKILL")],
)
def test_a_crash_is_an_error_and_leaves_nothing(tmp_path, crash, message):
    with pytest.raises(RuntimeError, match=message):
        outcome_of(crash, tmp_path)
    assert not list(tmp_path.iterdir())
