"""Sending a file to the reader for its format."""

from collections.abc import Callable, Mapping
from dataclasses import fields, replace
from pathlib import Path
from typing import Any, NamedTuple

from cluprop.files.formats.archives import read_mat, read_npz
from cluprop.files.formats.arff import is_arff, read_arff
from cluprop.files.formats.arrays import Matrix, read_npy
from cluprop.files.formats.catalogs import read_catalog
from cluprop.files.formats.delimiter import with_double_quotes
from cluprop.files.formats.encoding import Text, decode
from cluprop.files.formats.hdf5 import read_hdf5
from cluprop.files.formats.json_records import (
    is_content,
    is_json_document,
    is_json_lines,
    read_json_document,
    read_json_lines,
)
from cluprop.files.formats.prose import read_prose
from cluprop.files.formats.single_cell import read_market_with_names
from cluprop.files.formats.source import Source, detect_format, open_source
from cluprop.files.formats.text import TextGrid
from cluprop.files.formats.triangle import read_triangle
from cluprop.files.formats.typed import read_parquet, read_records
from cluprop.files.formats.vectors import is_libsvm, is_word2vec, read_libsvm, read_word2vec
from cluprop.files.formats.workbook import read_sheet
from cluprop.files.options import WHOLE_LINE, ColumnSpec, ReadOptions, is_catalog_name
from cluprop.files.tables.grid import Grid
from cluprop.files.tables.table import Table, read_table
from cluprop.runtime.memory import require_memory

Reader = Callable[[Any, ReadOptions], Any]

_CELLS, _LAYOUT = {"decimal", "na_values", "transpose"}, {"header_row", "rows"}
_ARCHIVE = {"array", "transpose", "na_values"}
# Each format's reader, and the options that it heeds.
_BINARY: dict[str, tuple[Reader, set[str]]] = {
    "xlsx": (lambda source, options: read_sheet(source, options.sheet), {"sheet", *_LAYOUT, *_CELLS}),
    "parquet": (read_parquet, _CELLS),
    "npy": (read_npy, {"transpose"}),
    "npz": (read_npz, _ARCHIVE),
    "MATLAB": (read_mat, _ARCHIVE),
    "HDF5": (read_hdf5, _ARCHIVE),
    "Matrix Market": (read_market_with_names, {"transpose"}),
}
# Text that has a grammar of its own, with the test that tells it from a delimited table.
_GRAMMARS: dict[str, tuple[Callable[[list[str]], bool], Reader, set[str]]] = {
    "ARFF": (is_arff, read_arff, {"na_values"}),
    "JSON Lines": (is_json_lines, read_json_lines, _CELLS),
    "JSON": (is_json_document, read_json_document, {"array", *_CELLS}),
    "LIBSVM": (is_libsvm, read_libsvm, set()),
    "word2vec": (is_word2vec, read_word2vec, set()),
}


class Request(NamedTuple):
    """What the file is read for. ``inherited`` options hold where none is given and the format heeds them."""

    text_column: ColumnSpec | None = None
    distances: bool = False
    inherited: Mapping[str, Any] = {}

    def options(self, given: ReadOptions, kind: str, heeded: set[str]) -> ReadOptions:
        stated = {
            option.name for option in fields(given) if getattr(given, option.name) not in (option.default, [])
        }
        for name in sorted(stated - heeded)[:1]:
            raise ValueError(f"--{name.replace('_', '-')} does not apply to {kind} input")
        return replace(
            given, **{name: self.inherited[name] for name in heeded - stated if name in self.inherited}
        )


def read_file(path: str | Path, options: ReadOptions, request: Request) -> Table | Matrix:
    """The file's content, whatever its name says."""
    if is_catalog_name(path):
        return read_catalog(str(path), request.options(options, "a named data set as", {"na_values"}))
    return read_source(open_source(path), options, request)


def read_source(source: Source, options: ReadOptions, request: Request) -> Table | Matrix:
    kind = detect_format(source)
    if kind == "text":
        require_memory(4 * source.size, "reading the text")
        return _read_text(decode(source.read(), options.encoding), options, request)
    read, heeded = _BINARY[kind]
    options = request.options(options, kind, heeded)
    content = read(source, options)
    if isinstance(content, Grid):
        return _read_grid(content, options, request)
    if isinstance(content, Matrix) and content.values.dtype.names:
        return read_records(content.values, options)
    if isinstance(content, Matrix) and options.na_values:
        content.notes.append("in an array, --na-values holds for the known classes alone")
    return content


def _read_text(text: Text, options: ReadOptions, request: Request) -> Table | Matrix:
    for kind, (recognise, read, heeded) in _GRAMMARS.items():
        if options.delimiter is None and recognise(text.lines):
            return read(text.lines, request.options(options, kind, {"encoding", *heeded}))
    options = request.options(options, "text", {"delimiter", "quote", "encoding", *_LAYOUT, *_CELLS})
    start = "".join(filter(is_content, text.lines[:9])).lstrip()[:20].lower()
    if options.delimiter != WHOLE_LINE and start.startswith(("<?xml", "<!doctype", "<html", "<table")):
        raise ValueError("the file is HTML or XML, not a table; save it as CSV or .xlsx")
    if options.quote and options.delimiter:
        text = replace(text, lines=with_double_quotes(text.lines, options.delimiter, options.quote))
    if request.text_column is not None or options.delimiter == WHOLE_LINE:
        return read_prose(text, options, request.text_column)
    return _read_grid(TextGrid(text, options.delimiter), options, request)


def _read_grid(grid: Grid, options: ReadOptions, request: Request) -> Table | Matrix:
    return (read_triangle(grid, options) if request.distances else None) or read_table(grid, options)
