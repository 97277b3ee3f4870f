import os
import signal
import time

import numpy as np
import pytest

from experiments.jobs.supervise import WARM, supervised
from experiments.jobs.task import Task
from experiments.store.timed import NotRun, read_outcome

LIMITS = {"limit_seconds": 600, "limit_job_seconds": 600, "limit_mb": 10**6, "granted_mb": 10**6}


def hang():
    time.sleep(600)


def refuse():
    raise ValueError("k is above\n\tthe number of rows")


def outcome_of(spoil, folder, spoilt=(1,), warm_up=False, shares_work=False, **limits):
    """Three settings, two seeds. A spoilt one calls `spoil` in its warm-up, or before its last seed."""

    @supervised
    def job(task, folder, batches):
        for batch in batches:
            if warm_up and set(batch) & set(spoilt):
                spoil()
            yield WARM
            for seed in (0, 1):
                for setting in batch[::-1]:
                    if seed and setting in spoilt:
                        spoil()
                    yield {"setting": setting, "seed": seed}

    params = {"settings": ["a", "b", "c"], "seeds": [0, 1], "shares_work": shares_work, "cost_name": "cost"}
    job(Task(params, folder / "out", 1, {**LIMITS, **limits}))
    return read_outcome(folder / "out")


def finished(outcome):
    return sorted((result["setting"], result["seed"]) for result in outcome["results"])


@pytest.mark.parametrize("shares_work", [False, True])
@pytest.mark.parametrize(
    ("spoil", "status", "passed"),
    [
        (hang, "timed out at 1 s", {"limit_seconds": 1}),
        (refuse, "refused: k is above the number of rows", {}),
        (lambda: np.empty(2**60, np.uint8), "out of memory at 999.7 GB", {"limit_mb": 10**6}),
    ],
)
def test_a_settings_failure_is_its_own_result(tmp_path, spoil, status, passed, shares_work):
    outcome = outcome_of(spoil, tmp_path, shares_work=shares_work, limit_seconds=1)
    assert (outcome["lost"], outcome["passed"]) == ({"1": status}, passed)
    assert finished(outcome) == [(0, 0), (0, 1), (1, 0), (2, 0), (2, 1)]
    assert outcome["results"][0]["peak_mb"] > 10
    assert not outcome["costs"]  # it did not do the whole work


def test_the_warm_up_has_the_limit_too(tmp_path):
    outcome = outcome_of(hang, tmp_path, warm_up=True, limit_seconds=1)
    assert outcome["lost"] == {"1": "timed out at 1 s in the warm-up"}
    assert finished(outcome) == [(0, 0), (0, 1), (2, 0), (2, 1)]


def test_a_setting_that_the_jobs_limit_cuts_off_reads_not_tried(tmp_path):
    outcome = outcome_of(hang, tmp_path, limit_job_seconds=1)
    assert outcome["lost"] == {"1": "timed out at 1 s", "2": "not tried: the job passed its limit of 1 s"}
    assert outcome["passed"] == {"limit_job_seconds": 1}


@pytest.mark.parametrize("limits", [{"limit_mb": 10}, {"granted_mb": 310}])
def test_passing_the_memory_limit_or_the_machines_memory_is_a_result(tmp_path, limits):
    assert outcome_of(hang, tmp_path, **limits)["status"] == "out of memory at 0.01 GB"


def test_work_can_decline(tmp_path):
    def decline():
        raise NotRun("left out: too large")

    outcome = outcome_of(decline, tmp_path, warm_up=True, shares_work=True)
    assert outcome["lost"] == dict.fromkeys("012", "left out: too large")


@pytest.mark.parametrize(
    ("crash", "message"),
    [
        (lambda: 1 / 0, "division by zero"),
        (lambda: os.kill(os.getpid(), signal.SIGKILL), "SIGKILL"),
        (refuse, "every setting was refused: k is above"),
    ],
)
def test_a_crash_or_a_wholly_refused_grid_is_an_error_and_leaves_nothing(tmp_path, crash, message):
    with pytest.raises(RuntimeError, match=message):
        outcome_of(crash, tmp_path, spoilt=(0, 1, 2), warm_up=True)
    assert not list(tmp_path.iterdir())
