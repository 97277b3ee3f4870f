"""Giving a table back with new columns, in the format that the output's name asks for."""

import gzip
import re
from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import IO, Any

import numpy as np
import pandas as pd
import pyarrow as pa

from cluprop.io.formats.text_grid import TextGrid
from cluprop.io.names import free_names
from cluprop.io.table import Table
from cluprop.io.writers.result import Result
from cluprop.io.writers.text import write_as_it_came, write_delimited, write_json_lines
from cluprop.runtime.extras import import_extra

_DELIMITERS = {"": ",", ".csv": ",", ".tsv": "\t", ".tab": "\t", ".txt": "\t"}
_TABLES = {*_DELIMITERS, ".xlsx", ".parquet", ".jsonl"}
_NEVER_WRITTEN = re.compile(r"\.(npz|xlsm?|bz2|xz|pq|zip|arff|mtx|mat|h5|hdf5|loom|h5ad\.gz)$", re.IGNORECASE)
_SHEET_ROWS, _SHEET_COLUMNS = 1_048_576, 16_384
_GROUP_BYTES = 2**23  # of Parquet, whose writer holds a group several times over


def check_output(path: Path | None, source: Path, table: Table | None = None) -> None:
    """Refuse at once an output that ``write`` could not make from the file ``source``."""
    suffix = _format_suffix(path)
    if path and (
        _NEVER_WRITTEN.search(path.name) or suffix not in {*_TABLES, ".npy", ".h5ad", _format_suffix(source)}
    ):
        raise ValueError(
            f"cannot write {path}: end its name in .csv, .tsv, .xlsx, .parquet, .jsonl, .h5ad or .npy"
        )
    if suffix == ".h5ad":
        import_extra("anndata", "anndata")
    if suffix == ".xlsx" and table and (len(table) >= _SHEET_ROWS or len(table.header) >= _SHEET_COLUMNS):
        raise ValueError(
            f"a sheet holds only {_SHEET_ROWS:,} rows and {_SHEET_COLUMNS:,} columns; write .csv"
        )


def write(
    stream: IO[bytes],
    path: Path | None,
    table: Table,
    added: Mapping[str, Any],
    *,
    matrix: tuple[Any, Sequence[str]] | None = None,
    header: bool = True,
) -> list[str]:
    """Write a table with new columns, and return the names that these got. None replaces a column.

    Parameters
    ----------
    stream, path
        Where to write, and the name that tells the format. Without a name it is CSV.
    table
        What ``read`` gave. Its cells are written as the file had them.
    added
        The new columns, with a value for each row. The first names the others, as ``free_names`` describes,
        and is all that .npy holds. Fractions are rounded to six digits.
    matrix
        For .h5ad from another format: the values of ``X``, and their columns' names.
    header
        False to continue CSV, TSV or JSON Lines with a further table.
    """
    suffix = _format_suffix(path)
    if suffix == ".h5ad":
        from cluprop.io.writers.h5ad import write_h5ad

        return write_h5ad(stream, table, dict(added), matrix)
    names = free_names([*table.written, *getattr(table.origin, "column_names", ())], list(added))
    result = Result(table, dict(zip(names, map(_new_cells, added.values()), strict=True)))
    with _packed(stream, path) as stream:
        if suffix == ".npy":
            np.save(stream, next(iter(added.values())))
        elif (
            isinstance(getattr(table.origin, "grid", None), TextGrid)
            and suffix == _format_suffix(table.path) != ""
        ):
            write_as_it_came(stream, result, is_for_spreadsheets=suffix in (".csv", ".tsv"))
        else:
            _write_rows(stream, suffix, result, header)
    return names


def write_frame(stream: IO[bytes], path: Path | None, frame: pd.DataFrame) -> None:
    """Write a frame without its index, in the format that ``path`` names."""
    suffix = _format_suffix(path)
    if suffix not in _TABLES:
        raise ValueError(f"cannot write {path}: end its name in .csv, .tsv, .xlsx, .parquet or .jsonl")
    columns = {str(name): cells.to_numpy(object, na_value=None).tolist() for name, cells in frame.items()}
    with _packed(stream, path) as stream:
        _write_rows(stream, suffix, Result(Table(frame), columns))


def _write_rows(stream: IO[bytes], suffix: str, result: Result, header: bool = True) -> None:
    if suffix == ".xlsx":
        from cluprop.io.writers.workbook import write_workbook

        write_workbook(stream, result)
    elif suffix == ".parquet":
        _write_parquet(stream, result)
    elif suffix in (".jsonl", ".ndjson", ".json"):
        write_json_lines(stream, result)
    else:
        write_delimited(stream, result, _DELIMITERS.get(suffix, ","), header)


def _format_suffix(path: Path | None) -> str:
    path = path or Path()
    return Path(path.stem if path.suffix.lower() in (".gz", ".bz2", ".xz") else path).suffix.lower()


def _packed(stream: IO[bytes], path: Path | None) -> Any:
    is_packed = path is not None and path.suffix.lower() == ".gz"
    return gzip.GzipFile("", "wb", 6, stream, mtime=0) if is_packed else nullcontext(stream)


def _new_cells(values: Any) -> list[Any]:
    values = np.asarray(values)
    if values.dtype.kind != "f":
        return values.tolist()
    return [None if value != value else float(f"{value:.6g}") for value in values.tolist()]


def _write_parquet(stream: IO[bytes], result: Result) -> None:
    from pyarrow.parquet import write_table

    if isinstance(arrow := result.table.origin, pa.Table):
        for name, cells in result.added.items():
            arrow = arrow.append_column(name, _arrow(cells))
    else:
        columns = [*map(result.typed, result.table.written), *result.added.values()]
        arrow = pa.table(list(map(_arrow, columns)), names=result.names)
    group_rows = min(2**20, 1 + len(arrow) * _GROUP_BYTES // max(1, arrow.nbytes))
    flat = [field.name for field in arrow.schema if not pa.types.is_nested(field.type)]
    write_table(arrow, stream, group_rows, use_dictionary=flat)


def _arrow(cells: Any) -> Any:
    """A column in its own type, or as text if its cells have several."""
    try:
        return pa.array(cells) if isinstance(cells, list | np.ndarray) else cells
    except (pa.ArrowException, ValueError, OverflowError):
        texts = (None if cell is None else str(cell).encode(errors="backslashreplace") for cell in cells)
        return pa.array(texts, pa.string())
