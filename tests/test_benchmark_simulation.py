"""Dealing tasks to imagined workers, on a clock that the tasks move themselves."""

import pytest

from benchmarks import simulation
from cluprop.runtime import Workers


def test_each_task_goes_to_the_first_free_worker():
    assert simulation.makespan([3, 1, 1, 4], 2) == 6


def test_serial_time_counts_in_full_and_tasks_within_tasks_are_dealt_too(monkeypatch):
    spent = []
    monkeypatch.setattr(simulation, "thread_time", lambda: sum(spent))
    workers = Workers(simulation.CORES)

    def fit():
        spent.append(5)
        workers.map(spent.append, [1] * 33)  # 2
        workers.map(lambda tasks: workers.map(spent.append, tasks), [[3, 4], [1, 1]])  # 4

    run = simulation.Simulation()
    run.run(fit)
    assert (run.work.total(), run.span.total(), run.serial) == pytest.approx((47, 11, 5))
