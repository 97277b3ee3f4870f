"""Parquet or .npy files as one matrix, which is read a few rows at a time."""

import glob
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from cluprop.io.formats.arrays import load_npy
from cluprop.io.names import quoted
from cluprop.io.source import Source, damage_reported
from cluprop.runtime import Workers
from cluprop.runtime.extras import import_extra

_SUFFIXES = (".parquet", ".pq", ".parq", ".npy")
_BATCH_VALUES = 1 << 19
_TASK_ROWS = 1 << 15


def find_shards(path: Path) -> list[Path]:
    """The file itself, or the shards in a folder or matching a pattern, with part-2 before part-10."""
    if path.exists() and not path.is_dir():
        return [path]
    found = []
    for match in [str(path)] if path.is_dir() else glob.glob(str(path), recursive=True):
        # Spark and others start the names of their own files with a dot, which glob skips, or with _.
        inside = glob.glob("**", root_dir=match, recursive=True) if Path(match).is_dir() else [""]
        found += [Path(match, name) for name in inside if not any(p[0] == "_" for p in Path(name).parts)]
    shards = {file for file in found if file.suffix.lower() in _SUFFIXES and not file.is_dir()}
    if not shards:
        raise ValueError(f"{path}: there is no Parquet or .npy file")
    return sorted(shards, key=lambda file: (re.sub(r"\d+", lambda n: n[0].zfill(30), str(file)), file))


@contextmanager
def naming(path: Path) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from error


class Shard:
    """One file. Its header and its end are checked at once."""

    def __init__(self, path: Path) -> None:
        self.name, self.path = path, path.resolve()
        self.schema: Any = None
        with naming(path):
            if path.suffix.lower() == ".npy":
                array = self.array()
                if array.ndim != 2 or array.dtype.kind not in "biuf":
                    raise ValueError(f"not rows of numbers, but {array.dtype} of shape {array.shape}")
                self.cuts = [*range(0, len(array), _TASK_ROWS), len(array)]
            elif path.suffix.lower() in _SUFFIXES or Source(path).read(4) == b"PAR1":
                with self._parquet() as file:
                    sizes = [file.metadata.row_group(at).num_rows for at in range(file.num_row_groups)]
                    self.schema, self.cuts = file.schema_arrow, np.cumsum([0, *sizes]).tolist()
            else:
                raise ValueError("several files, --keep and --scheduler need Parquet or .npy")
        self.rows = self.cuts[-1]

    def array(self) -> np.ndarray:
        return load_npy(Source(self.path))

    @contextmanager
    def _parquet(self) -> Iterator[Any]:
        parquet = import_extra("pyarrow.parquet", "parquet")
        self.path.stat()  # a missing file is not a damaged one
        with (
            damage_reported("Parquet"),
            parquet.ParquetFile(self.path, buffer_size=1 << 20, pre_buffer=False) as file,
        ):
            yield file

    def batches(self, columns: Sequence[str] | None, size: int, start: int = 0) -> Iterator[Any]:
        """Record batches of a Parquet file, from row ``start`` on."""
        group = int(np.searchsorted(self.cuts, start, "right")) - 1
        skip = start - self.cuts[group]
        with naming(self.name), self._parquet() as file:
            groups = range(group, file.num_row_groups)
            for batch in file.iter_batches(size, groups, columns, use_threads=False):
                if skip < len(batch):
                    yield batch[max(skip, 0) :]
                skip -= len(batch)


class Shards:
    """``widths`` has the numbers that each clustered column of the Parquet files holds in a row."""

    skips_gaps = False  # whether a row with a missing value gets no cluster, rather than an error
    ndim = 2

    def __init__(self, shards: Sequence[Shard], widths: dict[str, int], width: int, dtype: np.dtype) -> None:
        self.shards, self.widths, self.dtype = shards, widths, dtype
        self.starts = np.cumsum([0, *(shard.rows for shard in shards)]).tolist()
        self.shape = self.starts[-1], width

    def store(self, target: Any, workers: Workers) -> None:
        """Assign all rows to ``target``. Each task starts with a row group, so none is decoded twice."""
        cuts = np.hstack([np.add(shard.cuts, self.starts[at]) for at, shard in enumerate(self.shards)])
        spaced = cuts[np.unique(cuts // _TASK_ROWS, return_index=True)[1]]
        tasks = list(pairwise([*spaced.tolist(), self.shape[0]]))
        workers.map(lambda span: self._copy(*span, target, 0), tasks, "reading")

    def __getitem__(self, where: tuple[slice, slice]) -> np.ndarray:
        start, stop, _ = where[0].indices(self.shape[0])
        rows = np.empty((stop - start, self.shape[1]), self.dtype)
        self._copy(start, stop, rows, start)
        return rows[:, where[1]]

    def _copy(self, start: int, stop: int, target: Any, origin: int) -> None:
        while start < stop:
            at = int(np.searchsorted(self.starts, start, "right")) - 1
            first = self.starts[at]
            for rows in self.read(self.shards[at], start - first, min(stop, self.starts[at + 1]) - first):
                target[start - origin : start - origin + len(rows), :] = rows
                start += len(rows)

    def read(self, shard: Shard, start: int, stop: int) -> Iterator[np.ndarray]:
        """The numbers of some rows of one shard."""
        size = min(_BATCH_VALUES // self.shape[1] + 1, max(stop, 1))
        batches = shard.batches(list(self.widths), size, start)
        while start < stop:
            batch = next(batches) if self.widths else None
            with naming(shard.name):
                if batch is None:
                    rows = shard.array()[start : min(start + size, stop)]
                else:
                    some, widths = batch[: stop - start], self.widths.items()
                    rows = np.hstack([_numbers(some[name], name, width, start) for name, width in widths])
                if not (self.skips_gaps or np.isfinite(rows).all()):
                    row = start + 1 + np.isfinite(rows).all(axis=1).argmin()
                    raise ValueError(f"row {row:,} has a missing or infinite value; see --missing skip")
            yield rows
            start += len(rows)


def _numbers(column: Any, name: str, width: int, start: int) -> np.ndarray:
    """A column of numbers or of lists of them, with NaN for what is missing."""
    is_list = hasattr(column, "value_lengths")
    lengths = column.value_lengths().fill_null(0).to_numpy() if is_list else np.ones(len(column), int)
    for row in np.flatnonzero((lengths != width) & (lengths > 0))[:1]:
        raise ValueError(
            f"column {quoted(name)} has length {lengths[row]} in row {start + row + 1:,}, "
            f"but {width} in the first shard"
        )
    values = (column.flatten() if is_list else column).to_numpy(zero_copy_only=False).reshape(-1, width)
    if lengths.all():
        return values
    rows = np.full((len(column), width), np.nan)
    rows[lengths > 0] = values
    return rows
