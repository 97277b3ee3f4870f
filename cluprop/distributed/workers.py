"""Blocks on the workers of a Dask cluster, which schedules, retries and spills them."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from cluprop.distributed.blocks import Blocks, Collect, Task, take
from cluprop.distributed.cluster import Cluster
from cluprop.distributed.prepared import PreparedRows
from cluprop.distributed.sizes import task_bytes
from cluprop.runtime import Workers


class DaskBlocks(Blocks):
    def __init__(self, X: PreparedRows, workers: Workers, client: Any) -> None:
        super().__init__(X, workers)
        self._cluster, self._client = Cluster(client, task_bytes(X.shape, X.dtype)), client
        tasks = X.delayed(self.spans)
        futures = client.compute([*(task[0] for task in tasks), *(task[1] for task in tasks)])
        self._blocks, incomplete = futures[: len(tasks)], futures[len(tasks) :]
        X.note_gaps(np.concatenate(self._cluster.gather(incomplete, workers, "reading")))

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
