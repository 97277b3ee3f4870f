"""Sending a file to the reader for its format."""

from dataclasses import fields
from pathlib import Path

from cluprop.files.formats.arrays import Matrix, is_libsvm, read_libsvm, read_npy, read_npz
from cluprop.files.formats.encoding import decode
from cluprop.files.formats.source import Source, detect_format, open_source
from cluprop.files.formats.text import TextGrid
from cluprop.files.formats.typed import read_parquet, read_records
from cluprop.files.formats.workbook import read_sheet
from cluprop.files.options import ReadOptions
from cluprop.files.tables.table import Table, read_table
from cluprop.memory import require_memory

_CELL_OPTIONS = {"decimal", "na_values"}
_OPTIONS_BY_FORMAT = {
    "text": {"delimiter", "encoding", "header_row", "rows", *_CELL_OPTIONS},
    "xlsx": {"sheet", "header_row", "rows", *_CELL_OPTIONS},
    "parquet": _CELL_OPTIONS,
    "npy": set(),
    "npz": {"array"},
    "LIBSVM": {"encoding"},
}


def read_file(path: str | Path, options: ReadOptions) -> Table | Matrix:
    """The file's content, whatever its name says."""
    source = open_source(path)
    kind = detect_format(source)
    _refuse_idle_options(options, kind)
    if kind == "text":
        return _read_text(source, options)
    if kind == "xlsx":
        return read_table(read_sheet(source, options.sheet), options)
    if kind == "parquet":
        return read_parquet(source, options)
    matrix = read_npy(source) if kind == "npy" else read_npz(source, options.array)
    return read_records(matrix.values, options) if matrix.values.dtype.names else matrix


def _read_text(source: Source, options: ReadOptions) -> Table | Matrix:
    require_memory(4 * source.size, "reading the text")
    text = decode(source.read(), options.encoding)
    start = "".join(text.lines[:3])[:200].lstrip().lower()
    if start.startswith(
        ("<?xml", "<!doctype", "<html", "<table", '{"', "[{", "[[", "{\n", "[\n", "{\r", "[\r")
    ):
        raise ValueError("the file is HTML, XML or JSON, not a table; save it as CSV or .xlsx")
    if options.delimiter is None and is_libsvm(text.lines):
        _refuse_idle_options(options, "LIBSVM")
        return read_libsvm(text.lines)
    return read_table(TextGrid(text, options.delimiter), options)


def _refuse_idle_options(options: ReadOptions, kind: str) -> None:
    for option in fields(options):
        if (
            getattr(options, option.name) not in (None, (), [])
            and option.name not in _OPTIONS_BY_FORMAT[kind]
        ):
            raise ValueError(f"--{option.name.replace('_', '-')} does not apply to {kind} input")
