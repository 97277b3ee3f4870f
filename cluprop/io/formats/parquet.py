"""Parquet, and Arrow's types as a frame has them."""

from typing import Any

import numpy as np
import pyarrow as pa

from cluprop.io.columns import build_table
from cluprop.io.options import Request
from cluprop.io.source import Source, check_shape, check_unpacked, damage_reported
from cluprop.io.table import CATEGORIES, INDEX, Table
from cluprop.runtime.memory import require_memory

UNNAMED_INDEX = "__index_level_0__"  # as pandas stores one that is not a range

_BATCH_ROWS = 4096  # decoding lists takes several times their size, so it goes in batches
_SPARK_VECTOR = ["type", "size", "indices", "values"]


def read_parquet(source: Source, request: Request) -> Table:
    from pyarrow.parquet import ParquetFile

    with source.open() as stream:
        with damage_reported("Parquet"):
            reader = ParquetFile(stream, buffer_size=2**20, pre_buffer=False)
        groups = list(map(reader.metadata.row_group, range(reader.num_row_groups)))
        check_unpacked(sum(group.total_byte_size for group in groups), source.size)
        check_shape(reader.metadata.num_rows, reader.metadata.num_columns, bytes_per_cell=24)
        cells = sum(group.column(at).num_values for group in groups for at in range(group.num_columns))
        require_memory(8 * cells, f"reading {cells:,} values")
        with damage_reported("Parquet"):
            batches = reader.iter_batches(_BATCH_ROWS, use_threads=False)
            arrow = pa.Table.from_batches(batches, reader.schema_arrow).combine_chunks()
    pa.default_memory_pool().release_unused()
    return arrow_table(arrow, request)


def arrow_table(arrow: pa.Table, request: Request, lines: Any = None) -> Table:
    """A struct's fields become columns such as ``size.width``, and so does an index that pandas saved."""
    columns = [part for pair in zip(arrow.column_names, arrow.columns, strict=True) for part in _plain(*pair)]
    indexes = saved_index(arrow.schema, len(arrow))
    columns += [(name, pa.array(steps)) for name, steps in indexes.items() if steps and name != UNNAMED_INDEX]
    roles = {at: CATEGORIES for at, (_, cells) in enumerate(columns) if pa.types.is_dictionary(cells.type)}
    roles |= {at: INDEX for at, (name, _) in enumerate(columns) if name in indexes}
    names = [name for name, _ in columns]
    return build_table(
        names, [cells for _, cells in columns], request, roles=roles, origin=arrow, lines=lines
    )


def saved_index(schema: pa.Schema, rows: int) -> dict[str, range | None]:
    """The columns of the index that pandas saved. Of a range, only the ends are stored."""
    found: dict[str, range | None] = {}
    for index in (schema.pandas_metadata or {}).get("index_columns", []):
        if isinstance(index, str):
            found |= {index: None} if index in schema.names else {}
        elif len(steps := range(index["start"], index["stop"], index["step"])) == rows:
            found[str(index["name"] or UNNAMED_INDEX)] = steps
    return found


def _plain(name: str, cells: Any) -> list[tuple[str, Any]]:
    """A column as columns that hold single values or lists."""
    if isinstance(cells.type, pa.BaseExtensionType) and pa.types.is_nested(
        cells.type.storage_type
    ):  # a tensor
        cells = pa.chunked_array([chunk.storage for chunk in cells.chunks], cells.type.storage_type)
    if not pa.types.is_struct(cells.type):
        return [(name, cells)]
    fields = dict(zip((field.name for field in cells.type), cells.flatten(), strict=True))
    if list(fields) == _SPARK_VECTOR:
        return [(name, _spark_vectors(fields))]
    return [part for key, inner in fields.items() for part in _plain(f"{name}.{key}", inner)]


def _spark_vectors(fields: dict[str, Any]) -> Any:
    """Spark ML stores each vector as it is, or as its size with the indices and values that are not zero."""
    if fields["size"].null_count == len(fields["size"]):
        return fields["values"]
    sizes = fields["size"].fill_null(0).to_numpy()
    require_memory(8 * int(sizes.sum()), "filling in the zeros of sparse vectors")
    vectors, indices = fields["values"].to_numpy(), fields["indices"].to_numpy()
    for row in np.flatnonzero(sizes):
        vectors[row] = np.bincount(indices[row], vectors[row], sizes[row]).astype(float)
    return pa.array(vectors, pa.list_(pa.float64()))
