"""Writing a data set's rows with their clusters, in the format that the output's name asks for."""

import gzip
import re
from contextlib import ExitStack
from pathlib import Path
from typing import IO, Any

import numpy as np

from cluprop.files.formats.text import TextGrid
from cluprop.files.formats.typed import ParquetGrid
from cluprop.files.output.h5ad_writer import write_h5ad
from cluprop.files.output.result import Result
from cluprop.files.output.text_writer import write_delimited, write_json_lines, write_text_as_it_came
from cluprop.files.output.workbook_writer import check_fits_a_sheet, write_workbook
from cluprop.runtime.extras import import_extra

_DELIMITERS = {"": ",", ".csv": ",", ".tsv": "\t", ".tab": "\t", ".txt": "\t"}
_GROUP_BYTES = 2**23  # of Parquet, whose writer holds a group several times over
_OTHER_FORMATS = {".xlsx", ".parquet", ".jsonl", ".npy", ".h5ad"}
_NEVER_WRITTEN = re.compile(r"\.(npz|xlsm?|bz2|xz|pq|zip|arff|mtx|mat|h5|hdf5|loom|h5ad\.gz)$", re.IGNORECASE)


class Writer:
    """Made before the work, so that an output that cannot be written is refused at once."""

    def __init__(self, output: Path | None, source: Path) -> None:
        self.packed = output is not None and output.suffix.lower() == ".gz"
        self.suffix = _format_suffix(output) if output else ""
        self.like_source = output is not None and self.suffix == _format_suffix(source) != ""
        if output is not None and (
            _NEVER_WRITTEN.search(output.name)
            or not (self.like_source or self.suffix in {*_DELIMITERS, *_OTHER_FORMATS})
        ):
            raise ValueError(
                f"cannot write {output}: end its name in .csv, .tsv, .xlsx, .parquet, .jsonl, .h5ad or .npy"
            )
        if self.suffix == ".parquet":
            import_extra("pyarrow", "parquet")
        if self.suffix == ".h5ad":
            import_extra("anndata", "anndata")

    def check_size(self, rows: int, columns: int) -> None:
        if self.suffix == ".xlsx":
            check_fits_a_sheet(rows, columns)

    def write(self, stream: IO[bytes], result: Result) -> None:
        grid = result.table.grid if result.table else None
        with ExitStack() as stack:
            if self.packed:
                stream = stack.enter_context(gzip.GzipFile("", "wb", 6, stream, mtime=0))  # type: ignore[arg-type]
            if self.suffix == ".npy":
                np.save(stream, result.clusters)
            elif self.suffix == ".xlsx":
                write_workbook(stream, result)
            elif self.suffix == ".h5ad":
                write_h5ad(stream, result)
            elif self.suffix == ".parquet":
                _write_parquet(stream, result)
            elif self.suffix in (".jsonl", ".ndjson", ".json"):
                write_json_lines(stream, result)
            elif self.like_source and isinstance(grid, TextGrid):
                write_text_as_it_came(stream, result, grid)
            else:
                write_delimited(stream, result, _DELIMITERS.get(self.suffix, ","))


def write_table(stream: IO[bytes], path: Path, columns: dict[str, list[Any]]) -> None:
    """A table of our own. In CSV, an apostrophe keeps a spreadsheet from running a text as a formula."""
    writer = Writer(path, Path())
    if writer.suffix in (".npy", ".h5ad"):
        raise ValueError(f"cannot write {path}: end its name in .csv, .tsv, .xlsx, .parquet or .jsonl")
    if writer.suffix in _DELIMITERS:
        columns = {name: list(map(_never_a_formula, cells)) for name, cells in columns.items()}
    result = Result(None, np.empty(0))
    vars(result)["added"] = columns
    writer.write(stream, result)


def _never_a_formula(cell: Any) -> Any:
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(tuple("=+-@")) else cell


def _format_suffix(path: Path) -> str:
    return Path(path.stem if path.suffix.lower() in (".gz", ".bz2", ".xz") else path).suffix.lower()


def _write_parquet(stream: IO[bytes], result: Result) -> None:
    arrow = import_extra("pyarrow", "parquet")
    if result.table and isinstance(result.table.grid, ParquetGrid):
        table = result.table.grid.arrow
        for name, values in result.added.items():
            table = table.append_column(name, arrow.array(values))
    else:
        columns = [
            cells if is_numeric else [None if cell is None else str(cell) for cell in cells]
            for cells, is_numeric in result.typed_columns()
        ]
        table = arrow.table(columns, names=result.header())
    group_rows = min(2**20, 1 + len(table) * _GROUP_BYTES // max(1, table.nbytes))
    flat = [field.name for field in table.schema if not arrow.types.is_nested(field.type)]
    import_extra("pyarrow.parquet", "parquet").write_table(table, stream, group_rows, use_dictionary=flat)
