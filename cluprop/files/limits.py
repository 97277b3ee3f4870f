"""Sizes past which a file is refused before it is read."""

from cluprop.runtime.memory import require_memory

MAX_UNPACKED_BYTES = 4 * 2**30
MAX_COLUMNS = 100_000
MAX_SPARSE_COLUMNS = 100_000_000

# Real data packs far less tightly than this, so a decompression bomb is refused long before the limit above.
_MAX_PACKING = 500
_ALWAYS_ALLOWED_BYTES = 256 * 2**20


def check_unpacked(unpacked: int, packed: int) -> None:
    """Refuse a file that grows from ``packed`` to (at least) ``unpacked`` bytes."""
    if unpacked > MAX_UNPACKED_BYTES:
        raise ValueError(
            f"the file unpacks to more than the limit of {MAX_UNPACKED_BYTES // 2**30} GiB; "
            "save the numbers as .npy, which is mapped and has no such limit"
        )
    if unpacked > max(_ALWAYS_ALLOWED_BYTES, _MAX_PACKING * packed):
        raise ValueError(
            f"the file unpacks to more than the limit of {_MAX_PACKING} times its size; "
            "if that is right, unpack it first"
        )


def check_shape(rows: int, columns: int, bytes_per_cell: int) -> None:
    """Refuse a table that is too wide, or whose cells would not fit in memory."""
    check_columns(columns, MAX_COLUMNS)
    require_memory(rows * columns * bytes_per_cell, f"reading {rows:,} rows of {columns:,} columns")


def check_columns(columns: int, limit: int) -> None:
    if columns > limit:
        raise ValueError(f"the file has {columns:,} columns, more than the limit of {limit:,}")
