"""Writing some columns of shards with new ones beside them, a batch at a time."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import IO

import numpy as np
import pyarrow as pa

from cluprop.io.names import free_names
from cluprop.io.options import Request
from cluprop.io.shards import BATCH_ROWS, Shards, batch_table
from cluprop.io.table import Table
from cluprop.io.writing import write

ROW_NUMBER = "id"  # the one column that .npy shards have to keep

_SUFFIXES = ".parquet", ".csv", ".tsv", ".jsonl", ".npy"


def check_shard_output(path: Path | None) -> None:
    if path and path.suffix.lower() not in ("", *_SUFFIXES):
        raise ValueError(f"cannot write {path} from shards: end its name in {', '.join(_SUFFIXES)}")


def write_shards(
    stream: IO[bytes], path: Path | None, shards: Shards, kept: Sequence[str], added: Mapping[str, np.ndarray]
) -> list[str]:
    """As ``write`` does for one table, with only the ``kept`` columns. Returns the names of the new ones."""
    suffix, names = path.suffix.lower() if path else "", list(added)
    if suffix == ".npy":
        np.save(stream, added[names[0]])
        return names
    with ExitStack() as stack:
        for start, rows, batch in _batches(shards, kept):
            new = {name: values[start : start + rows] for name, values in added.items()}
            if suffix != ".parquet":
                table = batch_table(batch, Request()) if kept else Table(np.empty((rows, 0)))
                names = write(stream, path, table, new, header=start == 0)
                continue
            names = free_names(kept, list(added))
            columns = [
                values.astype(np.int64) if values.dtype.kind == "i" else values for values in new.values()
            ]
            cells = [*batch.columns, *(pa.array(values, from_pandas=True) for values in columns)]
            whole = pa.table(cells, names=[*batch.column_names, *names])
            if start == 0:
                from pyarrow.parquet import ParquetWriter

                writer = stack.enter_context(ParquetWriter(stream, whole.schema))
            writer.write_table(whole)
    return names


def _batches(shards: Shards, kept: Sequence[str]) -> Iterator[tuple[int, int, pa.Table]]:
    """Each batch of the kept columns, after its first row and its number of rows."""
    if shards.schema and kept:
        yield from ((start, len(batch), batch) for start, batch in shards.read(0, len(shards), kept))
        return
    for start in range(0, len(shards), BATCH_ROWS):
        numbers = np.arange(start, min(start + BATCH_ROWS, len(shards)))
        yield start, len(numbers), pa.table(dict.fromkeys(kept, numbers))
