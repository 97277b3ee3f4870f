"""Rows outside memory as a fit sees them: through a ``Preparation`` that was learnt on a sample."""

import re
import sys
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from cluprop.distributed import sizes
from cluprop.distributed.cluster import Cluster, current_client
from cluprop.neighbors.metric_table import metric_facts
from cluprop.neighbors.recoding import as_array
from cluprop.prepare.checks import as_points
from cluprop.prepare.columns import Columns
from cluprop.prepare.gaps import flagged_rows, is_gap
from cluprop.prepare.given import Given
from cluprop.prepare.originals import Originals
from cluprop.prepare.preparation import AUTO, Preparation
from cluprop.prepare.scaling import Scaling
from cluprop.runtime import Workers
from cluprop.runtime.extras import import_extra
from cluprop.runtime.memory import require_memory

Block = tuple[np.ndarray, np.ndarray]  # some rows' points, and the numbers of those rows that had a gap
Receive = Callable[[int, Block], None]  # takes a block's first row and the block, from any thread


class PreparedRows(ABC):
    """The points that ``preparation`` makes of rows that are never all in memory.

    Attributes
    ----------
    shape, dtype
        Of the points.
    offered : int
        How many columns the rows have before they are prepared.
    incomplete : array of int
        The rows that had a gap, ascending. They are known once a fit has read all rows.
    """

    preparation: Preparation
    shape: tuple[int, int]
    dtype: np.dtype
    offered: int
    incomplete = np.empty(0, int)

    @abstractmethod
    def stream(self, receive: Receive, workers: Workers) -> None:
        """Prepare all rows on this machine's threads, a few at a time."""

    @abstractmethod
    def delayed(self, spans: list[tuple[int, int]]) -> list[Any]:
        """For each range of rows, a Dask task that gives its ``Block``."""

    @abstractmethod
    def take(self, rows: np.ndarray, workers: Workers) -> Given:
        """These rows, which ascend, as the user gave them."""

    def __len__(self) -> int:
        return self.shape[0]

    @property
    def no_points(self) -> np.ndarray:
        """An empty array of the points' type and width."""
        return np.empty((0, self.shape[1]), self.dtype)

    @property
    def skipped(self) -> np.ndarray:
        """The rows that get no cluster, since they have a gap."""
        return self.incomplete if self.preparation.missing == "skip" else self.incomplete[:0]

    def load(self, rows: np.ndarray, workers: Workers, purpose: str) -> tuple[Any, Originals]:
        """The points and the originals of these rows. ``purpose`` starts the error if they are too many."""
        size = 2.0 * len(rows) * self.shape[1] * self.dtype.itemsize  # as they are read, and as points
        require_memory(size, f"{purpose} loads {len(rows):,} rows, which")
        given, preparation = self.take(rows, workers), self.preparation
        values, marks = preparation.without_gaps(preparation.columns.values(given), given)
        points = preparation.points(values)
        originals = Originals(
            None if values is points else values, *preparation.columns.captions(given), marks
        )
        return as_points(points, preparation.metric), originals

    def note_gaps(self, incomplete: np.ndarray) -> None:
        self.incomplete = incomplete
        if len(incomplete) and self.preparation.missing != "skip":
            note = self.preparation.note_of_gaps(len(incomplete), self.shape[0])
            self.preparation = replace(self.preparation, notes=[note, *self.preparation.notes])

    def _learn(self, sample: Given, rows: int, metric: str, scale: str | None, weights: Any) -> None:
        with _rows_named(sample):
            preparation, _, points, marks = Preparation.learn(sample, metric, scale, weights)
        # The sample's count of gaps gives way to that of all rows.
        self.preparation = preparation if marks is None else replace(preparation, notes=preparation.notes[1:])
        self.shape, self.dtype = (rows, points.shape[1]), sizes.searched_type(points.dtype)
        self.offered = sample.data.shape[1]


def prepare_block(preparation: Preparation, given: Given, start: int, like: np.ndarray) -> Block:
    """The ``given`` rows, numbered from ``start``, as points of the type and width of ``like``.

    A row that is blank or skipped gets NaN, so that it is no copy of a row that counts.
    """
    values = preparation.columns.values(given)
    with _rows_named(given):
        points = as_array(preparation.queries(values, given))
    return points.astype(like.dtype, copy=False), start + flagged_rows(values, is_gap)


@contextmanager
def _rows_named(given: Given) -> Iterator[None]:
    """The checks of a matrix count its rows from 0. Here they get their places among all rows."""
    try:
        yield
    except ValueError as error:
        message = re.sub(r"(?<=at )row (\d+)", lambda row: given.place(int(row[1])), str(error))
        raise ValueError(message) from None


def is_dask_array(X: Any) -> bool:
    return isinstance(X, getattr(sys.modules.get("dask.array"), "Array", ()))


def with_known_shape(X: Any) -> Any:
    """A Dask array whose rows are counted. One of sparse or masked chunks is loaded, and any other X kept."""
    if not is_dask_array(X):
        return X
    if np.ma.isMaskedArray(X._meta) or not isinstance(X._meta, np.ndarray):
        return X.compute()
    X = X.copy().compute_chunk_sizes() if np.isnan(X.shape).any() else X
    if X.ndim != 2 or 0 in X.shape:
        raise ValueError(f"X must have rows and columns, but its shape is {X.shape}")
    return X


class PreparedArray(PreparedRows):
    """A Dask array of known shape, with dense chunks."""

    def __init__(self, X: Any, metric: str, scale: str | None, weights: Any, workers: Workers) -> None:
        self._X, (n, width) = X, X.shape
        if metric != AUTO and scale is None:  # there is nothing to learn, so no chunk is computed twice
            metric_facts(metric)  # refuses an unknown one
            self.preparation = Preparation(Columns(width=width), Scaling(metric))
            self.shape, self.dtype, self.offered = X.shape, sizes.searched_type(X.dtype), width
        else:
            rows = sizes.sample_rows(n, sizes.whole_rows(width))
            self._learn(
                self.take(rows, workers), n, metric, scale, None if weights is None else weights[rows]
            )

    def stream(self, receive: Receive, workers: Workers) -> None:
        def prepare(start: int, chunk: np.ndarray) -> None:
            receive(start, _prepare_chunk(self.preparation, chunk, start, self.no_points))

        dask, X = import_extra("dask", "dask"), self._X.rechunk({1: -1})
        starts = np.cumsum([0, *X.chunks[0]]).tolist()
        chunks = zip(starts, X.chunks[0], X.to_delayed().ravel(), strict=False)
        tasks = [dask.delayed(prepare)(start, chunk) for start, rows, chunk in chunks if rows]
        dask.compute(tasks, scheduler="threads", num_workers=workers.threads)

    def delayed(self, spans: list[tuple[int, int]]) -> list[Any]:
        X = self._X.rechunk((spans[0][1], -1), method="tasks")  # the other starts over if a worker is lost
        task = import_extra("dask", "dask").delayed(partial(_prepare_chunk, self.preparation))
        chunks = zip(X.to_delayed().ravel(), spans, strict=True)
        return [task(chunk, start, self.no_points) for chunk, (start, _) in chunks]

    def take(self, rows: np.ndarray, workers: Workers) -> Given:
        some = self._X if len(rows) == self._X.shape[0] else self._X[rows]
        if client := current_client():
            pieces = list(some.rechunk({1: -1}, method="tasks").to_delayed().ravel())
            return _given_array(
                np.concatenate(Cluster(client).gather(client.compute(pieces), workers, "sampling")), rows
            )
        return _given_array(some.compute(scheduler="threads", num_workers=workers.threads), rows)


def _given_array(array: np.ndarray, rows: Sequence[int] | np.ndarray) -> Given:
    return replace(Given.of(array), place=lambda at: f"row {rows[at]}", is_part=True)


def _prepare_chunk(preparation: Preparation, chunk: np.ndarray, start: int, like: np.ndarray) -> Block:
    return prepare_block(preparation, _given_array(chunk, range(start, start + len(chunk))), start, like)
