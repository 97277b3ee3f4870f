"""Blocks on the workers of a Dask cluster, which schedules, retries and spills them."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from cluprop.distributed.blocks import Blocks, Collect, Task, is_dask_array, take
from cluprop.distributed.cluster import Cluster
from cluprop.runtime import Workers
from cluprop.runtime.extras import import_extra


class DaskBlocks(Blocks):
    def __init__(self, X: Any, workers: Workers, cluster: Cluster) -> None:
        super().__init__(X, workers)
        self._cluster, self._client = cluster, cluster.client
        array, chunks = import_extra("dask.array", "dask"), (self.spans[0][1], -1)
        if is_dask_array(X):
            X = X.rechunk(chunks, method="tasks")  # the other method starts over when a worker is lost
        else:
            X = array.from_array(X, chunks, name=False, meta=np.empty((0, 0), X.dtype))
        self._blocks = self._client.compute(list(X.astype(self.dtype).to_delayed().ravel()))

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
        for future, result in self.workers.track(self._cluster.results(numbers), progress, len(numbers)):
            collect(numbers[future], result)

    def close(self) -> None:
        self._blocks = []


def _on_part(pieces: list[np.ndarray], task: Task) -> Any:
    return task(np.concatenate(pieces))
