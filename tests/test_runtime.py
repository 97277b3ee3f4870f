import gc
import importlib
import os
import runpy
import subprocess
import sys
import threading
from unittest.mock import Mock

import numpy as np
import pytest
from numba import TypingError
from numba.core import event
from threadpoolctl import threadpool_info, threadpool_limits

from cluprop import nearest_neighbors
from cluprop.graph import Neighborhood
from cluprop.propagation import moving, network
from cluprop.propagation.auto import borders
from cluprop.propagation.auto.rule import partition
from cluprop.runtime import Workers, cgroups, compiling, grouping, serial_blas, thread_count
from cluprop.runtime.ahead import compiling_ahead


@pytest.fixture
def eight_threads(monkeypatch):
    """A machine that allows eight threads in every way."""
    monkeypatch.setattr(os, "sched_getaffinity", lambda pid: range(8), raising=False)
    monkeypatch.setattr(cgroups, "cpu_limit", lambda: np.inf)
    for name in [name for name in os.environ if name.endswith("_NUM_THREADS")]:
        monkeypatch.delenv(name)
    with threadpool_limits(8):
        yield


@pytest.mark.parametrize("name", ["OMP_NUM_THREADS", "NUMBA_NUM_THREADS"])
@pytest.mark.parametrize(("value", "threads"), [("3", 3), ("3,1", 3), ("64", 8), ("0", 8), ("", 8), ("x", 8)])
def test_every_core_keeps_within_the_variables(eight_threads, monkeypatch, name, value, threads):
    monkeypatch.setenv(name, value)
    assert [thread_count(n_jobs) for n_jobs in (-1, -2, -99, 5)] == [threads, threads - 1, 1, 5]


def test_every_core_keeps_within_threadpool_limits_but_not_our_own_hold_on_blas(eight_threads):
    with threadpool_limits(3):
        assert thread_count(-1) == 3
        with serial_blas():
            assert thread_count(-1) == 3
    assert thread_count(-1) == 8


@pytest.mark.parametrize("name", ["OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"])
def test_a_limit_for_blas_alone_is_none_for_us(eight_threads, monkeypatch, name):
    monkeypatch.setenv(name, "1")
    with threadpool_limits(1, "blas"):  # as the variable does when BLAS loads
        assert thread_count(-1) == 8
    with threadpool_limits(3):
        assert thread_count(-1) == 3


@pytest.mark.parametrize(("quota", "threads"), [(0.2, 1), (2.5, 3), (16, 8)])
def test_every_core_keeps_within_a_quota(eight_threads, monkeypatch, quota, threads):
    monkeypatch.setattr(cgroups, "cpu_limit", lambda: quota)
    assert thread_count(-1) == threads


def test_an_interrupt_drops_the_waiting_tasks():
    started = []

    def task(number):
        started.append(number)
        if number == 0:
            raise KeyboardInterrupt
        threading.Event().wait(0.01)

    with pytest.raises(KeyboardInterrupt):
        Workers(2).map(task, range(2000))
    assert len(started) < 2000


def test_blas_gets_its_threads_back_after_the_last_user():
    def threads():
        return [pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"]

    with threadpool_limits(2, "blas"):
        before = threads()
        with serial_blas():
            with serial_blas():
                pass
            assert 1 in threads()
        assert threads() == before


@pytest.mark.parametrize("method", ["exact", "fast"])
@pytest.mark.parametrize("verbose", [False, True])
def test_progress_shows_only_when_verbose(capsys, method, verbose):
    nearest_neighbors(np.random.default_rng(0).random((300, 20)), 3, method=method, verbose=verbose)
    shown = capsys.readouterr()
    assert shown.out == ""
    assert ("neighbours" in shown.err) == verbose


def test_a_cached_kernel_notices_a_change_in_another_file(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / "outer.py").write_text(
        "from cluprop.runtime import kernel\nfrom inner import value\n@kernel\ndef f():\n    return value()\n"
    )
    for value in (1, 22):
        (tmp_path / "inner.py").write_text(
            f"from cluprop.runtime import subroutine\n@subroutine\ndef value():\n    return {value}\n"
        )
        importlib.invalidate_caches()
        assert importlib.import_module("outer").f() == value
        del sys.modules["outer"], sys.modules["inner"]
        compiling._linked_code_checksum.cache_clear()


def test_fresh_and_cached_kernels_give_the_same_bits(tmp_path):
    code = (
        "import zlib, numpy as np; from cluprop import nearest_neighbors\n"
        "X = np.random.default_rng(0).integers(256, size=(300, 784), dtype=np.uint8)\n"
        "for method in 'exact', 'fast':\n"
        "    print(zlib.crc32(nearest_neighbors(X, 20, metric='cosine', method=method)[1]))"
    )
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    fresh, cached = (subprocess.check_output([sys.executable, "-c", code], env=environment) for _ in range(2))
    assert fresh == cached


@pytest.mark.parametrize("running", [True, False])
def test_compiling_leaves_the_garbage_collector_as_it_was(running):
    def sound(x):
        return x + 1

    def faulty(x):
        return x.missing

    (gc.enable if running else gc.disable)()
    try:
        assert compiling.kernel(sound)(1) == 2 and gc.isenabled() == running
        with pytest.raises(TypingError):
            compiling.kernel(faulty)(1)
        assert gc.isenabled() == running
    finally:
        gc.enable()


def test_the_first_failing_task_raises_whichever_fails_sooner():
    later_failed = threading.Event()

    def task(number):
        if number == 0:
            later_failed.wait(10)
        later_failed.set()
        raise ValueError(f"task {number}")

    with pytest.raises(ValueError, match="task 0"):
        Workers(2).map(task, range(5))


def test_tasks_may_use_the_threads_themselves():
    workers = Workers(3)
    products = workers.map(lambda a: workers.map(lambda b: a * b, range(7)), range(9))
    assert np.array_equal(products, np.outer(range(9), range(7)))


def test_grouping_agrees_with_numpy():
    rng = np.random.default_rng(0)
    groups, values = 2 * rng.integers(20, size=200, dtype=np.uint32), rng.random(200)
    members, starts = grouping.by_group(groups, 45)
    assert np.array_equal(members, np.argsort(groups, kind="stable"))
    assert np.array_equal(np.diff(starts), np.bincount(groups, minlength=45))
    assert np.array_equal(grouping.group_sums(groups, values, 45), np.bincount(groups, values, 45))
    assert all(map(np.array_equal, grouping.ranked(groups), np.unique(groups, return_inverse=True)))


@pytest.mark.parametrize(("threads", "compiles", "helpers"), [(2, 2, 1), (2, 0, 0), (1, 1, 0)])
def test_one_helper_compiles_ahead_if_needed_and_is_stopped(monkeypatch, threads, compiles, helpers):
    monkeypatch.setattr(subprocess, "Popen", start := Mock())
    with compiling_ahead("a.module", Workers(threads)):
        for _ in range(compiles):
            with event.trigger_event("numba:compile", data={"dispatcher": grouping._sort}):
                pass
    assert start.call_count == start.return_value.kill.call_count == helpers


def test_the_helper_compiles_for_the_types_that_a_fit_uses():
    partition(Neighborhood(*nearest_neighbors(np.random.default_rng(0).random((100, 3)), 5)), "auto", 0)
    kernels = borders._tally, moving._settle, network._merge_rows, network._copy_rows
    before = [kernel.signatures for kernel in kernels]
    runpy.run_module("cluprop.propagation.warm_up", run_name="__main__")
    assert [kernel.signatures for kernel in kernels] == before
