"""Connecting to a Dask cluster, and turning the ways in which it would hang or go wrong into errors."""

import logging
import queue
import sys
import time
import warnings
from collections.abc import Collection, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any, NamedTuple

import numpy as np

from cluprop.distributed import sizes
from cluprop.distributed.installation import installation
from cluprop.runtime import Workers
from cluprop.runtime.extras import import_extra
from cluprop.runtime.memory import memory_limit

_CONNECT_SECONDS = 5  # for a scheduler to answer
_POLL_SECONDS = 2.0  # between two looks at the workers while no task ends
_STALL_SECONDS = 30.0  # for which a worker stays paused, and nothing moves, before the run is given up
_LOCAL_ROOM = 1.5  # a local worker's limit over its need, for Dask's pause and the columns of categories
_WORKER_BYTES = 6e8  # what a worker holds before it gets any rows: Python, the libraries and compiled code


def current_client() -> Any:
    """The Dask client that the caller has opened, or None."""
    if distributed := sys.modules.get("distributed"):
        with suppress(ValueError):
            return distributed.get_client()
    return None


@contextmanager
def connected(address: str, shape: tuple[int, int], workers: Workers) -> Iterator[None]:
    """Open a client. ``local`` starts a worker for each thread, as far as half of the memory allows.

    ``shape`` is that of the rows before they are prepared.
    """
    distributed = import_extra("distributed", "dask")
    with ExitStack() as stack:
        if address == "local":
            wanted = _LOCAL_ROOM * (_WORKER_BYTES + sizes.task_bytes(shape, np.dtype(float)))
            cluster = distributed.LocalCluster(
                n_workers=int(np.clip(memory_limit() / 2 / wanted, 1, workers.threads)),
                threads_per_worker=1,
                memory_limit=int(min(wanted, memory_limit())),
                host="127.0.0.1",
                dashboard_address="127.0.0.1:0",  # the scheduler always answers HTTP somewhere
                scheduler_kwargs={"dashboard": False},
                silence_logs=logging.ERROR,
            )
            client = distributed.Client(stack.enter_context(cluster))
        else:
            try:
                client = distributed.Client(address, timeout=_CONNECT_SECONDS)
            except (OSError, ValueError) as error:
                raise ConnectionError(
                    f"no Dask scheduler answers at {address}: start one with `dask scheduler`, "
                    f"or give --scheduler local ({error})"
                ) from error
        stack.enter_context(client)
        yield


class _Capacity(NamedTuple):
    """A worker's settings, which only the worker itself knows in full."""

    threads: int
    limit: float  # of its memory, in bytes
    usable: float  # the share of the limit above which it starts no task


def _capacity(dask_worker: Any) -> _Capacity:
    memory = dask_worker.memory_manager
    return _Capacity(
        dask_worker.state.nthreads, memory.memory_limit or np.inf, memory.memory_pause_fraction or 1.0
    )


class Cluster:
    """A client whose scheduler and workers are checked, those that join later too.

    Each task needs up to ``task_bytes`` of memory.
    """

    def __init__(self, client: Any, task_bytes: float = 0) -> None:
        self.client, self._task_bytes = client, task_bytes
        self._distributed = import_extra("distributed", "dask")
        self._capacities: dict[str, _Capacity] = {}
        try:
            found = client.run_on_scheduler(installation)
        except (ImportError, AttributeError) as error:
            found = error
        _check_installation(f"the Dask scheduler at {client.scheduler.address}", found)
        if not self._checked_workers():
            warnings.warn("the Dask scheduler has no workers yet: waiting for one", stacklevel=2)

    def gather(self, futures: list[Any], workers: Workers, progress: str) -> list[Any]:
        """The results in the order of the futures."""
        found = dict(workers.track(self.results(futures), progress, len(futures)))
        return [found[future] for future in futures]

    def results(self, futures: Collection[Any]) -> Iterator[tuple[Any, Any]]:
        """Each future with its result, as they end. All are released."""
        ended: queue.SimpleQueue[Any] = queue.SimpleQueue()
        try:
            for future in futures:
                future.add_done_callback(ended.put)
            for _ in futures:
                future = self._next(ended)
                if future.status == "error":
                    self._checked_workers()  # a newcomer without CluProp is the better explanation
                yield future, future.result()
                future.release()
            self._checked_workers()
        except self._distributed.KilledWorker as error:
            raise MemoryError(
                f"Dask's workers died on one task, perhaps for lack of memory: {error}"
            ) from error
        except self._distributed.CancelledError as error:
            raise ConnectionError(f"the Dask scheduler was lost, or cancelled the work: {error}") from error
        finally:
            for future in futures:
                future.release()

    def _next(self, ended: queue.SimpleQueue[Any]) -> Any:
        """Wait for a task to end. Dask would wait for good on a paused worker whose memory never falls."""
        last_state, since = None, time.monotonic()
        while True:
            with suppress(queue.Empty):
                return ended.get(timeout=_POLL_SECONDS)
            workers = self._checked_workers()
            paused = [address for address in self._capacities if _is_paused(workers.get(address))]
            state = [(w["metrics"]["task_counts"], w["metrics"]["spilled_bytes"]) for w in workers.values()]
            if not paused or state != last_state or any(counts.get("executing") for counts, _ in state):
                last_state, since = state, time.monotonic()
            elif time.monotonic() - since > _STALL_SECONDS:
                held = workers[paused[0]]["metrics"]["memory"]
                raise MemoryError(
                    f"the Dask worker at {paused[0]} has paused for good, holding {held / 1e9:.2f} GB "
                    f"that it cannot spill: restart it, or raise its limit. {self._estimate(paused[0])}"
                )

    def _checked_workers(self) -> dict[str, Any]:
        """What the scheduler knows of each worker, after a check of those that are new."""
        workers = self.client.scheduler_info(n_workers=-1).get("workers", {})
        if new := sorted(set(workers) - set(self._capacities)):
            for address, found in self.client.run(installation, workers=new, on_error="return").items():
                if not isinstance(found, OSError):  # Dask replaces what a lost worker held
                    _check_installation(f"the Dask worker at {address}", found)
            self._capacities |= self.client.run(_capacity, workers=new, on_error="ignore")
        for address in set(new) & set(self._capacities):
            if self._least_limit(address) > self._capacities[address].limit:
                raise MemoryError(
                    f"the Dask worker at {address} has too little memory: raise its --memory-limit, or lower "
                    f"its --nthreads. {self._estimate(address)}"
                )
        return workers

    def _least_limit(self, address: str) -> float:
        threads, _, usable = self._capacities[address]
        return (_WORKER_BYTES + threads * self._task_bytes) / usable

    def _estimate(self, address: str) -> str:
        threads, limit, usable = self._capacities[address]
        return (
            f"Its limit is {limit / 1e9:.2f} GB, and these rows need about "
            f"{self._least_limit(address) / 1e9:.2f} GB: {_WORKER_BYTES / 1e9:.2f} GB for the process and "
            f"{self._task_bytes / 1e9:.2f} GB for each thread (it has {threads}), within the "
            f"{usable:.0%} of the limit at which Dask pauses it."
        )


def _is_paused(worker: dict[str, Any] | None) -> bool:
    return worker is not None and worker["status"] == "paused"


def _check_installation(host: str, found: dict[str, str] | Exception) -> None:
    """``found`` is what ``installation`` returned or raised on the host."""
    own = installation()
    remedy = f"install this one, {own['CluProp']}, on the scheduler and on every worker, and restart them"
    if isinstance(found, Exception):
        missing = "No module named 'cluprop'" in str(found)  # Dask may wrap the error in another
        fault = "has no CluProp" if missing else f"has another CluProp, or a broken one ({found})"
        raise ImportError(f"{host} {fault}: {remedy}") from found
    if found["CluProp"] != own["CluProp"]:
        raise ImportError(f"{host} has another CluProp, {found['CluProp']}: {remedy}")
    if found["numba"] != own["numba"]:
        raise ImportError(
            f"{host} has numba {found['numba']}, which may round differently: "
            f"install numba {own['numba']} there, as on this machine"
        )
