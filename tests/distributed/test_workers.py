"""Worker processes on this machine's loopback address."""

import logging
import os
import socket
from collections import Counter

import dask
import dask.array as da
import numpy as np
import psutil
import pytest
from distributed import Client, LocalCluster, SchedulerPlugin, Status

from cluprop import CluProp
from cluprop.cli import main
from cluprop.distributed import cluster as cluster_module
from cluprop.distributed import search
from cluprop.distributed.installation import installation

LOOPBACK = {
    "host": "127.0.0.1",
    "dashboard_address": "127.0.0.1:0",
    "scheduler_kwargs": {"dashboard": False},
    "silence_logs": logging.CRITICAL,
    "threads_per_worker": 1,
}


class Finished(SchedulerPlugin):
    """Each run of a part's search that ended, and where."""

    def __init__(self):
        self.runs = []

    def transition(self, key, start, finish, *_, worker=None, **__):
        if (start, finish) == ("processing", "memory") and str(key).startswith("search_part"):
            self.runs.append((key, worker))


@pytest.fixture(autouse=True)
def impatient():
    """Or Dask would go on calling a dead worker for half a minute."""
    with dask.config.set({"distributed.comm.timeouts.connect": "2s"}):
        yield


@pytest.fixture
def folder(tmp_path, blobs):
    (tmp_path / "shards").mkdir()
    for number, rows in enumerate(np.split(blobs[0], [1100, 1900])):
        np.save(tmp_path / f"shards/{number}.npy", rows)
    return tmp_path / "shards"


def test_a_killed_worker_costs_only_its_tasks(small_parts, blobs, monkeypatch):
    X, finished = da.from_array(blobs[0], 400), Finished()
    expected = CluProp(propagation="leiden", resolution=20).fit_predict(
        X
    )  # which any changed edge would move
    with LocalCluster(n_workers=2, **LOOPBACK) as cluster, Client(cluster) as client:
        cluster.scheduler.add_plugin(finished)
        victim, pid = client.run(os.getpid).popitem()
        living, merge = [psutil.Process(pid)], search.merge_lists

        def merge_and_kill(*arguments):
            merge(*arguments)
            while living:
                living.pop().kill()

        monkeypatch.setattr(search, "merge_lists", merge_and_kill)
        assert np.array_equal(CluProp(propagation="leiden", resolution=20).fit_predict(X), expected)
        assert victim not in client.nthreads()
    runs = Counter(key for key, _ in finished.runs)
    assert len(runs) > 10
    assert {key for key in runs if runs[key] > 1} <= {key for key, where in finished.runs if where == victim}


def test_the_command_gives_the_same_labels_on_a_worker_of_its_own(small_parts, folder, tmp_path):
    command = ["cluster", str(folder), "--propagation", "leiden", "--resolution", "20", "--n-jobs", "1", "-o"]
    assert main([*command, str(tmp_path / "threads.csv")]) == 0
    assert main([*command, str(tmp_path / "dask.csv"), "--scheduler", "local"]) == 0
    assert (tmp_path / "dask.csv").read_text() == (tmp_path / "threads.csv").read_text()


def test_a_missing_scheduler_is_named(folder, capsys, monkeypatch):
    monkeypatch.setattr(cluster_module, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
    assert main(["cluster", str(folder), "--scheduler", address]) == 1
    assert f"no Dask scheduler answers at {address}" in capsys.readouterr().err


@pytest.fixture
def one_worker():
    """A scheduler and a worker of four threads, both in this process."""
    settings = LOOPBACK | {"n_workers": 1, "threads_per_worker": 4, "memory_limit": None}
    with LocalCluster(processes=False, protocol="tcp", **settings) as cluster, Client(cluster) as client:
        worker = cluster.workers[0]
        yield client, worker


def test_the_memory_check_counts_the_pause_and_the_threads(one_worker):
    client, worker = one_worker
    worker.memory_manager.memory_limit = 3.3e9  # (0.6 + 4 * 0.5) / 0.8 = 3.25
    cluster_module.Cluster(client, 5e8)
    worker.memory_manager.memory_limit = 3.2e9
    with pytest.raises(MemoryError, match=rf"{worker.address} has too little .* 3.20 GB, .* about 3.25 GB"):
        cluster_module.Cluster(client, 5e8)


def test_a_worker_that_stays_paused_ends_the_run(one_worker, monkeypatch):
    client, worker = one_worker
    monkeypatch.setattr(cluster_module, "_POLL_SECONDS", 0.02)
    monkeypatch.setattr(cluster_module, "_STALL_SECONDS", 0.1)
    client.run(lambda dask_worker: setattr(dask_worker, "status", Status.paused))
    with pytest.raises(MemoryError, match=f"{worker.address} has paused for good"):
        CluProp().fit(da.ones((100, 4)))


@pytest.mark.parametrize(
    ("found", "fault"),
    [
        (ModuleNotFoundError("No module named 'cluprop'"), "has no CluProp"),
        (ModuleNotFoundError("No module named 'cluprop.distributed.installation'"), "has another CluProp"),
        ({"CluProp": "0.1.0+0"}, r"has another CluProp, 0.1.0\+0"),
        (installation() | {"numba": "0.1"}, "has numba 0.1"),
    ],
)
def test_a_host_with_another_installation_is_named(one_worker, monkeypatch, found, fault):
    client, worker = one_worker
    monkeypatch.setattr(client, "run", lambda *_, **__: {worker.address: found})
    with pytest.raises(ImportError, match=f"worker at {worker.address} {fault}"):
        CluProp().fit(da.ones((100, 4)))
    monkeypatch.setattr(client, "run_on_scheduler", lambda _: found)
    with pytest.raises(ImportError, match=f"scheduler at {client.scheduler.address} {fault}"):
        CluProp().fit(da.ones((100, 4)))
