"""Rows that are kept outside this process's memory, in blocks, and tasks that run on them."""

import math
import shutil
import sys
import tempfile
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from cluprop.prepare.checks import as_points
from cluprop.runtime import Workers, spans
from cluprop.runtime.memory import memory_limit

Task = Callable[..., Any]
Collect = Callable[[int, Any], None]  # takes a task's number and its result; they come in any order

_PIECE_VALUES = 1 << 20  # about what one block gives to one part
_LIST_VALUES = 64  # what a row costs a search beside its own values
_TASK_BLOCKS = 6  # the largest part, with the index of its search


def row_values(shape: tuple[int, ...]) -> int:
    return shape[1] + _LIST_VALUES


def block_rows(shape: tuple[int, ...]) -> int:
    """The rows of a block, and of an average part.

    They grow as the root of all rows, so that the pairs of a block and a part grow only linearly.
    """
    return math.isqrt(shape[0] * _PIECE_VALUES // row_values(shape)) + 1


def task_bytes(X: Any) -> int:
    """The memory of the largest task."""
    values = min(block_rows(X.shape), X.shape[0]) * row_values(X.shape)
    return _TASK_BLOCKS * values * max(searched_type(X).itemsize, 4)


def searched_type(X: Any) -> np.dtype:
    return as_points(np.ones((1, 1), X.dtype), "euclidean").dtype


def is_dask_array(X: Any) -> bool:
    return isinstance(X, getattr(sys.modules.get("dask.array"), "Array", ()))


def copy_rows(X: Any, target: Any, workers: Workers) -> None:
    """Assign a Dask array, or files that are read the same way, to ``target`` a few whole rows at a time."""
    if is_dask_array(X):
        X.rechunk({1: -1}).store(target, lock=False, scheduler="threads", num_workers=workers.threads)
    else:
        X.store(target, workers)


class Blocks(ABC):
    """Its blocks depend on the matrix's shape alone, so no result depends on how the rows were stored."""

    def __init__(self, X: Any, workers: Workers) -> None:
        self.shape, self.dtype, self.workers = X.shape, searched_type(X), workers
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

    def __init__(self, X: Any, workers: Workers) -> None:
        tasks = np.clip(memory_limit() / 3 / task_bytes(X), 1, workers.threads)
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
        copy_rows(X, self, self.workers)

    def __setitem__(self, where: tuple[slice, ...], rows: np.ndarray) -> None:
        rows = np.ascontiguousarray(rows, self.dtype)
        with self._lock:
            self._file.seek(where[0].start * self._row_bytes)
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
            self[span,] = self._read(block, order)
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
