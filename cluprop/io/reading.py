"""Telling a file's format from its content, and sending it to that format's reader."""

import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from cluprop.io.cells import text_of
from cluprop.io.formats import arff, arrays, json_records, vectors
from cluprop.io.formats.catalogs import read_catalog
from cluprop.io.formats.delimited import read_delimited
from cluprop.io.formats.hdf5 import read_hdf5
from cluprop.io.formats.parquet import read_parquet
from cluprop.io.formats.single_cell import read_matrix_market
from cluprop.io.formats.workbook import read_workbook
from cluprop.io.names import ColumnSpec
from cluprop.io.options import ReadOptions, Request, is_catalog_name
from cluprop.io.source import Source, Text, open_source
from cluprop.io.table import INDEX, Table
from cluprop.io.totals import find_totals

_CELLS, _LAYOUT = {"decimal", "na_values", "transpose"}, {"header_row", "rows"}
_ARCHIVE = {"array", "transpose", "na_values"}
# Each format's reader, and the options that it heeds.
_FORMATS: dict[str, tuple[Callable[[Any, Request], Table], set[str]]] = {
    "a named data set as": (read_catalog, {"na_values"}),
    "xlsx": (read_workbook, {"sheet", *_LAYOUT, *_CELLS}),
    "parquet": (read_parquet, _CELLS),
    "npy": (arrays.read_npy, {"transpose"}),
    "npz": (arrays.read_npz, _ARCHIVE),
    "MATLAB": (arrays.read_mat, _ARCHIVE),
    "HDF5": (read_hdf5, _ARCHIVE),
    "Matrix Market": (read_matrix_market, {"transpose"}),
    "ARFF": (arff.read_arff, {"encoding", "na_values"}),
    "JSON Lines": (json_records.read_json_lines, {"encoding", *_CELLS}),
    "JSON": (json_records.read_json_document, {"encoding", "array", *_CELLS}),
    "LIBSVM": (vectors.read_libsvm, {"encoding"}),
    "word2vec": (vectors.read_word2vec, {"encoding"}),
    "text": (read_delimited, {"delimiter", "quote", "encoding", *_LAYOUT, *_CELLS}),
}
_RECORDS = "parquet", "JSON", "JSON Lines"
_SIGNATURES = {
    rb"\x93NUMPY": "npy",
    rb"\x89HDF|MATLAB 7.3 MAT": "HDF5",
    rb"MATLAB 5.0 MAT": "MATLAB",
    rb"%%MatrixMarket": "Matrix Market",
    rb"PAR1[^ -~\t\r\n]": "parquet",
}
_GRAMMARS = {
    "ARFF": arff.is_arff,
    "JSON Lines": json_records.is_json_lines,
    "JSON": json_records.is_json_document,
    "LIBSVM": vectors.is_libsvm,
    "word2vec": vectors.is_word2vec,
}
_UNSUPPORTED = {
    rb"\xd0\xcf\x11\xe0": "an old .xls or a password-protected workbook; save it as plain .xlsx or CSV",
    rb"PK\x03\x04": "an archive or office document that is not read; unpack it, or save it as .xlsx or CSV",
    rb"%PDF": "a PDF document, not a table",
    rb"SQLite format": "an SQLite database; export a table as CSV",
    rb"\x80[\x02-\x05]": "a pickle, which could run code and is never loaded; save it as .npy or CSV",
}
# Of an earlier file's options, these hold as if stated. The readers take the others only to settle a doubt.
_INHERITED = {"array", "transpose", "na_values", "quote"}


def read(
    path: str | Path,
    options: ReadOptions | None = None,
    *,
    like: dict[str, Any] | None = None,
    text_column: ColumnSpec | None = None,
    distances: bool = False,
) -> Table:
    """Read a file of any supported format, whatever its name says.

    Parameters
    ----------
    path
        A file, ``-`` for standard input, or a public data set such as ``sklearn:wine``.
    options
        What is known of the layout. The rest is detected.
    like
        The ``reading`` of an earlier table. This file is read as that one was, where ``options`` is silent.
    text_column
        The column that holds sentences, whose commas and quotes say nothing about the layout.
    distances
        The file holds the distances between its items, perhaps as one triangle.

    Raises
    ------
    ValueError
        If the file is damaged, or could be read in two ways. The message names the option that settles it.
    """
    request = Request(options or ReadOptions(), like or {}, text_column, distances)
    return read_source(str(path) if is_catalog_name(path) else open_source(path), request)


def read_source(source: Source | str, request: Request) -> Table:
    """As ``read``, for a file that is open or the name of a public data set."""
    kind, content = ("a named data set as", source) if isinstance(source, str) else identify(source, request)
    (reader, heeded), stated = _FORMATS[kind], request.options.stated()
    for name in sorted(stated.keys() - heeded)[:1]:
        raise ValueError(f"--{name.replace('_', '-')} does not apply to {kind} input")
    inherited = {name: request.like[name] for name in heeded & _INHERITED if name in request.like}
    options = ReadOptions(**inherited | stated)
    table = reader(content, replace(request, options=options))
    if isinstance(table.data, pd.DataFrame):
        if kind in _RECORDS:
            table.totals.extend(find_totals(table, may_stop=False))
        table = _transposed(table) if options.transpose else table
    elif options.na_values:
        table.notes.append("in an array, --na-values holds for the known classes alone")
    if request.distances and not request.like:
        table = _in_row_order(table)
    reading = request.like | options.stated() | table.reading
    reading.pop("rows", None)  # they are this file's alone
    if isinstance(content, Text) and not content.encoding.startswith("utf"):
        reading["encoding"] = content.encoding
        table.notes.append(f"the text was read as {content.encoding} (see --encoding)")
    reading["na_values"] = list(options.na_values)
    return replace(table, reading=reading, path=None if isinstance(source, str) else source.path)


def identify(source: Source, request: Request) -> tuple[str, Source | Text]:
    """The name of the file's format, and what its reader takes."""
    head, members = source.read(16), source.members()
    if any(name.endswith("workbook.xml") for name in members):
        return "xlsx", source
    if members and all(name.endswith(".npy") for name in members):
        return "npz", source
    for magic, kind in _SIGNATURES.items():
        if re.match(magic, head):
            return kind, source
    for magic, description in _UNSUPPORTED.items():
        if re.match(magic, head):
            raise ValueError(f"the file is {description}")
    text = source.text(request.options.encoding, request.like.get("encoding"))
    for number in [number for number, line in enumerate(text.lines, 1) if "\0" in line][:1]:
        raise ValueError(
            f"line {number} holds a NUL byte; remove it, or give --encoding if the file is UTF-16"
        )
    if not any(map(str.strip, text.lines)):
        raise ValueError("the file has no rows of data")
    if text.lines[0].startswith("\ufeff"):  # --encoding utf-8 leaves the byte-order mark in
        text = Text([text.lines[0].lstrip("\ufeff"), *text.lines[1:]], text.encoding)
    grammars = _GRAMMARS.items() if request.delimiter(text.lines) is None else ()
    return next((kind for kind, fits in grammars if fits(text.lines)), "text"), text


def _naming_column(table: Table) -> str | None:
    """The column that names a frame's rows: its index, or else the first, unless that holds measurements."""
    name = next((name for name, role in table.roles.items() if role == INDEX), table.data.columns[0])
    cells = table.data[name]
    is_whole = cells.dtype.kind in "iu" and cells.is_unique
    is_key = is_whole and (
        re.search(r"(?i:\b|_)(?i:id)(?:\b|_)|I[Dd]$", name) or (cells.diff()[1:] == 1).all()
    )
    return name if name in table.roles or cells.dtype.kind not in "iuf" or is_key else None


def _transposed(table: Table) -> Table:
    """A row for each column of numbers. The column that named the rows gives the header."""
    naming = _naming_column(table)
    for name in [name for name in table.faults if name != naming][:1]:
        raise ValueError(table.faults[name])
    names = [name for name, kind in table.data.dtypes.items() if kind.kind in "iuf" and name != naming]
    if not names:
        raise ValueError("--transpose: the table has no column of numbers")
    header = dict(zip(table.written, table.header, strict=True))
    return arrays.matrix_table(
        np.ascontiguousarray(table.data[names].to_numpy().T),
        {} if re.fullmatch(r"column\d+", names[-1]) else {"name": [header[name] for name in names]},
        None if naming is None else list(map(text_of, table.cells(naming))),
        notes=table.notes,
        reading=table.reading,
    )


def _in_row_order(table: Table) -> Table:
    """Distances whose columns have the rows' names, with those columns in the rows' order."""
    if not isinstance(table.data, pd.DataFrame) or (naming := _naming_column(table)) is None:
        return table
    rows, names = list(map(text_of, table.cells(naming))), list(table.data.columns)
    wanted = set(rows)
    found = [name for name in names if name in wanted]
    if len(found) != len(rows) or found == rows:
        return table
    data = table.data[[name for name in names if name not in wanted] + rows]
    return replace(table, data=data, notes=[*table.notes, "the columns were put in the rows' order, by name"])
