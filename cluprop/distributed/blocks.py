"""Rows that are kept outside this process's memory, in blocks, and tasks that run on them."""

import shutil
import tempfile
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from cluprop.distributed.prepared import Block, PreparedRows
from cluprop.distributed.sizes import block_rows, task_bytes
from cluprop.runtime import Workers, spans
from cluprop.runtime.memory import memory_limit

Task = Callable[..., Any]
Collect = Callable[[int, Any], None]  # takes a task's number and its result; they come in any order


class Blocks(ABC):
    """The points, in ranges of rows that depend on their shape alone, and not on how they were stored."""

    def __init__(self, X: PreparedRows, workers: Workers) -> None:
        self.shape, self.dtype, self.workers = X.shape, X.dtype, workers
        self.spans = spans(X.shape[0], block_rows(X.shape))

    @abstractmethod
    def over_blocks(
        self, task: Task, arguments: Mapping[int, Any], collect: Collect, progress: str | None = None
    ) -> None:
        """Run ``task(block, argument)`` for the blocks that have an argument."""

    @abstractmethod
    def over_parts(self, task: Task, parts: Sequence[np.ndarray], collect: Collect) -> None:
        """Run ``task(self[part])`` for each part, which lists rows in ascending order."""

    @abstractmethod
    def close(self) -> None:
        """Let go of the rows."""

    def by_block(self, rows: np.ndarray) -> dict[int, np.ndarray]:
        """Ascending rows, as places in the blocks that hold any."""
        starts = [start for start, _ in self.spans]
        groups = np.split(rows, np.searchsorted(rows, starts[1:]))
        return {at: (some - starts[at]).astype(np.int32) for at, some in enumerate(groups) if len(some)}

    def __getitem__(self, rows: np.ndarray) -> np.ndarray:
        order = np.argsort(rows, kind="stable")
        ascending, found = rows[order], np.empty((len(rows), self.shape[1]), self.dtype)

        def collect(block: int, piece: np.ndarray) -> None:
            first = np.searchsorted(ascending, self.spans[block][0])
            found[order[first : first + len(piece)]] = piece

        self._take(self.by_block(ascending), collect)
        return found

    def _take(self, places: Mapping[int, np.ndarray], collect: Collect) -> None:
        self.over_blocks(take, places, collect)


def take(block: np.ndarray, places: np.ndarray) -> np.ndarray:
    return block[places]


class DiskBlocks(Blocks):
    """One copy of the rows in a temporary file, and tasks on this process's threads."""

    def __init__(self, X: PreparedRows, workers: Workers) -> None:
        tasks = np.clip(memory_limit() / 3 / task_bytes(X.shape, X.dtype), 1, workers.threads)
        super().__init__(X, Workers(int(tasks), workers.verbose))
        self._row_bytes = X.shape[1] * self.dtype.itemsize
        folder = tempfile.gettempdir()
        if (needed := X.shape[0] * self._row_bytes) > (free := shutil.disk_usage(folder).free):
            raise OSError(
                f"a working copy of the rows needs {needed / 1e9:,.1f} GB of disk, and {folder} has "
                f"{free / 1e9:,.1f} GB free: set TMPDIR to another folder"
            )
        self._file = tempfile.TemporaryFile()  # noqa: SIM115
        self._lock = threading.RLock()
        self._places: dict[int, np.ndarray] = {}  # where its rows stand, for each block that was reordered
        incomplete = []

        def receive(start: int, block: Block) -> None:
            self._write(start, block[0])
            incomplete.append(block[1])

        X.stream(receive, self.workers)
        X.note_gaps(np.sort(np.concatenate(incomplete)))

    def _write(self, start: int, rows: np.ndarray) -> None:
        rows = np.ascontiguousarray(rows, self.dtype)
        with self._lock:
            self._file.seek(start * self._row_bytes)
            self._file.write(rows.data)
            self._file.flush()

    def _read(self, block: int, places: Any = slice(None)) -> np.ndarray:
        """Each call maps the block anew, so that its pages do not stay in this process's memory."""
        start, stop = self.spans[block]
        with self._lock:
            stored = np.memmap(
                self._file, self.dtype, "r", start * self._row_bytes, (stop - start, self.shape[1])
            )
        return np.asarray(stored)[self._places[block][places] if block in self._places else places]

    def _take(self, places: Mapping[int, np.ndarray], collect: Collect) -> None:
        for block, some in places.items():
            collect(block, self._read(block, some))

    def over_blocks(
        self, task: Task, arguments: Mapping[int, Any], collect: Collect, progress: str | None = None
    ) -> None:
        self._run(lambda at: task(self._read(at), arguments[at]), list(arguments), collect, progress)

    def over_parts(self, task: Task, parts: Sequence[np.ndarray], collect: Collect) -> None:
        # Rows of the same parts are put side by side, or a disk would have to seek for each one.
        keys = np.zeros(self.shape[0], np.int64)
        for number, part in enumerate(parts, 1):
            keys[part] = keys[part] * (len(parts) + 1) + number

        def reorder(block: int) -> None:
            span = slice(*self.spans[block])
            order = np.argsort(keys[span], kind="stable")
            self._write(span.start, self._read(block, order))
            self._places[block] = np.argsort(order).astype(np.int32)

        self.workers.map(reorder, range(len(self.spans)), "sorting")
        self._run(lambda at: task(self[parts[at]]), range(len(parts)), collect, "neighbours")

    def _run(self, task: Task, numbers: Sequence[int], collect: Collect, progress: str | None) -> None:
        collecting = threading.Lock()

        def run(number: int) -> None:
            result = task(number)
            with collecting:
                collect(number, result)

        self.workers.map(run, numbers, progress)

    def close(self) -> None:
        self._file.close()
