"""Shards in files, prepared as one file with their rows would be."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from pandas.api.types import infer_dtype

from cluprop import io
from cluprop.distributed import sizes
from cluprop.distributed.cluster import Cluster, current_client
from cluprop.distributed.prepared import Block, PreparedRows, Receive, prepare_block
from cluprop.distributed.rare_rows import rare_rows
from cluprop.io.names import find_column, find_columns
from cluprop.io.options import Request
from cluprop.io.shards import RowPlaces, Shards, batch_table
from cluprop.prepare.cells import TEXT, kind_of
from cluprop.prepare.dataset import given_of, select
from cluprop.prepare.given import Given
from cluprop.prepare.options import ColumnOptions
from cluprop.runtime import Workers
from cluprop.runtime.extras import import_extra

_KEPT = "named by --keep"  # why a column is left out


class PreparedShards(PreparedRows):
    """The ``kept`` columns are only carried to the output, unless ``options`` ask for them."""

    def __init__(
        self,
        shards: Shards,
        reading: io.ReadOptions,
        options: ColumnOptions,
        kept: Sequence[str],
        metric: str,
        workers: Workers,
    ) -> None:
        self._shards, self._request = shards, Request(reading)
        self._options = ColumnOptions(scale=options.scale, missing=options.missing)
        n = len(shards)
        rows = drawn = sizes.sample_rows(n, sizes.whole_rows(shards.width))
        weights = None
        if len(drawn) < n:
            names = self._names()
            places = find_columns(options.categorical, names, "--categorical") if names else []
            rows = np.union1d(drawn, rare_rows(shards, [names[at] for at in places], options.scale))
            # A rare row stands for itself alone. It has no say in what metric auto chooses.
            weights = np.where(np.isin(rows, drawn), 1, len(drawn) / n if options.scale else 0)
        table = self._table(self._gather(rows, workers), rows)
        for name, cells in table.data.items() if shards.schema else ():
            if shards.holder_of(name) in kept and table.roles.get(name) != "index":
                table.roles[name] = (
                    TEXT if infer_dtype(cells) == "string" and kind_of(cells) == TEXT else _KEPT
                )
        sample = select(table, options, metric, is_part=True)
        self._learn(sample.given, n, metric, options.scale, None if weights is None else weights[sample.kept])
        self._request = replace(self._request, like=table.reading)
        pa.default_memory_pool().release_unused()

    def stream(self, receive: Receive, workers: Workers) -> None:
        def prepare(span: tuple[int, int]) -> None:
            for start, block in self._blocks(span):
                receive(start, block)

        workers.map(prepare, self._shards.spans(), "reading")
        pa.default_memory_pool().release_unused()

    def delayed(self, spans: list[tuple[int, int]]) -> list[Any]:
        return list(map(import_extra("dask", "dask").delayed(self._block), spans))

    def take(self, rows: np.ndarray, workers: Workers) -> Given:
        return self._given(self._gather(rows, workers), rows)

    def column(self, spec: str | int, flag: str) -> pd.Series:
        """All cells of the column that a flag names."""
        names = self._names()
        name, n = names[find_column(spec, names, flag)], len(self._shards)
        batches = [batch for _, batch in self._shards.read(0, n, [self._shards.holder_of(name)])]
        return self._table(pa.concat_tables(batches), range(n)).data[name]

    def _names(self) -> list[str]:
        """Those of a frame of the rows, in which each field of a struct is a column."""
        return list(self._table(next(self._shards.read(0, 1))[1], [0]).data) if self._shards.schema else []

    def _gather(self, rows: np.ndarray, workers: Workers) -> Any:
        """These rows with all columns, as one batch. All is decoded, so damage shows before the long work."""
        spans = self._shards.spans()
        groups = np.split(rows, np.searchsorted(rows, [stop for _, stop in spans[:-1]]))
        tasks = list(zip(spans, groups, strict=True))
        task = partial(_take_rows, self._shards)
        if client := current_client():
            pieces = Cluster(client).gather(client.map(task, tasks, pure=False), workers, "sampling")
        else:
            pieces = workers.map(task, tasks, "sampling")
        batches = [batch for piece in pieces for batch in piece]
        return pa.concat_tables(batches) if self._shards.schema else np.concatenate(batches)

    def _table(self, batch: Any, rows: Sequence[int] | np.ndarray) -> io.Table:
        return batch_table(batch, self._request, RowPlaces(self._shards, rows))

    def _given(self, batch: Any, rows: Sequence[int] | np.ndarray) -> Given:
        table = self._table(batch, rows)
        for name, kinds in self.preparation.columns.categories.items() if self._shards.schema else ():
            # A batch may hold only the 01 and 02 of the categories 01, 02 and X. They are still no numbers.
            if table.data[name].dtype.kind in "if" and not set(kinds).isdisjoint(cells := table.cells(name)):
                table.data[name] = pd.Series(cells, dtype=object)
        return given_of(table, self._options, is_part=True)

    def _blocks(self, span: tuple[int, int]) -> Iterator[tuple[int, Block]]:
        used = self.preparation.columns.used if self._shards.schema else ()
        for start, batch in self._shards.read(*span, list(dict.fromkeys(map(self._shards.holder_of, used)))):
            given = self._given(batch, range(start, start + len(batch)))
            yield start, prepare_block(self.preparation, given, start, self.no_points)

    def _block(self, span: tuple[int, int]) -> Block:
        points, incomplete = zip(*(block for _, block in self._blocks(span)), strict=True)
        return np.concatenate(points), np.concatenate(incomplete)


def _take_rows(shards: Shards, task: tuple[tuple[int, int], np.ndarray]) -> list[Any]:
    """From each batch of a range of rows, those that are wanted."""
    span, rows = task
    found = []
    for start, batch in shards.read(*span):
        wanted = rows[slice(*np.searchsorted(rows, [start, start + len(batch)]))] - start
        found.append(batch[wanted] if isinstance(batch, np.ndarray) else batch.take(wanted))
    return found
