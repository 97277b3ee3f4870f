"""Blocks on the workers of a Dask cluster, which schedules, retries and spills them."""

import logging
import sys
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

import numpy as np

from cluprop.distributed.blocks import Blocks, Collect, Task, is_dask_array, take, task_bytes
from cluprop.runtime import Workers
from cluprop.runtime.extras import import_extra
from cluprop.runtime.memory import memory_limit

_PATIENCE = 5  # seconds, for a scheduler to answer
_WORKER_BYTES = 3e8  # what a worker holds before it gets any rows


def current_client() -> Any:
    """The Dask client that the caller has opened, or None."""
    if distributed := sys.modules.get("distributed"):
        with suppress(ValueError):
            return distributed.get_client()
    return None


@contextmanager
def connected(address: str, X: Any, workers: Workers) -> Iterator[None]:
    """Open a client. ``local`` starts a worker for each thread, as far as half of the memory allows."""
    distributed = import_extra("distributed", "dask")
    with ExitStack() as stack:
        if address == "local":
            wanted = 2 * (_WORKER_BYTES + task_bytes(X))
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
                client = distributed.Client(address, timeout=_PATIENCE)
            except (OSError, ValueError) as error:
                raise ConnectionError(
                    f"no Dask scheduler answers at {address}: start one with `dask scheduler`, "
                    f"or give --scheduler local ({error})"
                ) from error
        stack.enter_context(client)
        yield


class DaskBlocks(Blocks):
    def __init__(self, X: Any, workers: Workers, client: Any) -> None:
        super().__init__(X, workers)
        self._client, self._distributed = client, import_extra("distributed", "dask")
        self._check_workers(_WORKER_BYTES + task_bytes(X))
        array, chunks = import_extra("dask.array", "dask"), (self.spans[0][1], -1)
        if is_dask_array(X):
            X = X.rechunk(chunks, method="tasks")  # the other method starts over when a worker is lost
        else:
            X = array.from_array(X, chunks, name=False, meta=np.empty((0, 0), X.dtype))
        self._blocks = client.compute(list(X.astype(self.dtype).to_delayed().ravel()))

    def _check_workers(self, needed: float) -> None:
        """Dask would wait without a word for workers, or for memory that never comes free."""
        limits = [worker["memory_limit"] for worker in self._client.scheduler_info()["workers"].values()]
        if not limits:
            warnings.warn("the Dask scheduler has no workers yet: waiting for one", stacklevel=2)
        elif (least := min(limit or np.inf for limit in limits)) < needed:
            raise MemoryError(
                f"a Dask worker needs about {needed / 1e9:.2f} GB of memory for these rows, "
                f"and one is limited to {least / 1e9:.2f} GB"
            )

    def over_blocks(
        self, task: Task, arguments: Mapping[int, Any], collect: Collect, progress: str | None = None
    ) -> None:
        blocks = [self._blocks[at] for at in arguments]
        futures = self._client.map(task, blocks, list(arguments.values()), pure=False)
        self._finish(dict(zip(futures, arguments, strict=True)), collect, progress)

    def over_parts(self, task: Task, parts: Sequence[np.ndarray], collect: Collect) -> None:
        places = [self.by_block(part) for part in parts]
        pieces: list[list[Any]] = [[] for _ in parts]
        for at, block in enumerate(self._blocks):
            # All pieces of a block go before those of the next, so that a spilled block is read back once.
            takers = [number for number, wanted in enumerate(places) if at in wanted]
            cut = [places[number][at] for number in takers]
            futures = self._client.map(take, [block] * len(cut), cut, pure=False, priority=-at)
            for number, future in zip(takers, futures, strict=True):
                pieces[number].append(future)
        futures = self._client.map(_on_part, pieces, task=task, key="search_part", pure=False)
        del pieces  # so that each is dropped once its part is done
        self._finish({future: number for number, future in enumerate(futures)}, collect, "neighbours")

    def _finish(self, numbers: dict[Any, int], collect: Collect, progress: str | None) -> None:
        try:
            for future in self.workers.track(self._distributed.as_completed(numbers), progress, len(numbers)):
                collect(numbers.pop(future), future.result())
                future.release()
        except self._distributed.KilledWorker as error:
            raise MemoryError(
                f"Dask's workers died on one task, perhaps for lack of memory: {error}"
            ) from error
        except self._distributed.CancelledError as error:
            raise ConnectionError(f"the Dask scheduler was lost, or cancelled the work: {error}") from error
        finally:
            for future in numbers:
                future.release()

    def close(self) -> None:
        self._blocks = []


def _on_part(pieces: list[np.ndarray], task: Task) -> Any:
    return task(np.concatenate(pieces))
