"""Known classes from a second file."""

import re
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from cluprop.io.cells import read_number, text_of
from cluprop.io.formats.arrays import load_npy
from cluprop.io.names import ColumnSpec, find_column, list_names, quoted
from cluprop.io.options import Request
from cluprop.io.reading import identify, read_source
from cluprop.io.source import Text, open_source
from cluprop.io.table import Table


def read_labels(path: str | Path, table: Table, column: ColumnSpec | None = None) -> tuple[Any, list[str]]:
    """A cell for each row of ``table``, and notes on how they were matched.

    The file has a label on each line, or is an array, or a table in which ``column`` names the labels.
    """
    rows, labels = len(table), None
    notes: list[str] = []
    try:
        source = open_source(path)
        kind, content = identify(source, Request())
        if column is None and isinstance(content, Text):
            labels = _listed(content.lines, rows)
        if column is None and kind == "npy" and (array := load_npy(source)).dtype.kind in "SU":
            labels = array.astype(str).ravel().tolist()
        if labels is None:
            found = read_source(source, Request())
            is_frame = isinstance(found.data, pd.DataFrame)
            labels, notes = (
                _from_frame(found, column, table) if is_frame else (_from_matrix(found, column), [])
            )
        if len(labels) != rows:
            is_sideways = not isinstance(table.data, pd.DataFrame) and len(labels) == table.data.shape[1]
            hint = "; it has as many columns, so try --transpose" if is_sideways else ""
            raise ValueError(f"it has {len(labels):,} labels, but the data has {rows:,} rows{hint}")
        if len(set(labels) - {""}) == rows > 2:
            raise ValueError("every label differs from every other, as identifiers do")
    except ValueError as error:
        raise ValueError(f"--labels {Path(path).name}: {error}") from error
    return labels, notes


def _listed(lines: list[str], rows: int) -> list[str] | None:
    """The labels of a plain list. None for a table, whose identifiers make every line differ."""
    lines = [line.strip() for line in lines]
    while not lines[-1] and len(lines) != rows:
        lines.pop()
    if len(lines) == 1:
        lines = re.split(r"\s*[,;]\s*|\s+", lines[0])
    filled = [line for line in lines if re.search(r"\w", line)]
    if len(set(filled)) == len(filled) and any(re.search(r"[,;|\s]", line) for line in filled):
        return None
    lines = [line.strip('"') for line in lines]
    has_header = len(lines) == rows + 1 and lines[0] not in lines[1:]
    if len(lines) == rows > 2 and lines[0] and not read_number(lines[0]) and all(map(read_number, lines[1:])):
        has_header = True  # and so a label is lacking
    return lines[has_header:]


def _from_matrix(found: Table, column: ColumnSpec | None) -> list[Any]:
    if column is not None and (named := found.list_named(str(column))):
        return named[1].tolist()
    if not isinstance(found.data, np.ndarray) or min(found.data.shape) > 1:
        raise ValueError(f"it holds a matrix of shape {found.data.shape}, not a list of labels")
    return found.data.ravel().tolist()


def _from_frame(found: Table, column: ColumnSpec | None, table: Table) -> tuple[list[str], list[str]]:
    """Matched to the data's rows by an identifier that both have, and otherwise taken in order."""
    names = list(found.written)
    # A table of words alone is taken to have a header. It may have none, so each name counts as a cell too.
    headed = [[name, *map(text_of, found.cells(name))] for name in names]
    recurring = [at for at, (_, *cells) in enumerate(headed) if 1 < len(set(cells)) < len(cells)]
    if column is None and len(recurring) != 1:
        raise ValueError(f"say with --label-column which column holds the labels: {list_names(names)}")
    labels = headed.pop(recurring[0] if column is None else find_column(column, names, "--label-column"))
    frame: Any = table.data if isinstance(table.data, pd.DataFrame) else table.row_names
    for own_name in table.written:
        if not _could_identify(frame[own_name]):
            continue
        own = list(map(text_of, table.cells(own_name)))
        for keys in headed:
            lookup = dict(zip(keys, labels, strict=True))
            matched = sum(key in lookup for key in own)
            is_alike = matched == len(own) or keys[0].casefold() == own_name.casefold()
            if len(lookup) == len(keys) and matched and is_alike:
                note = f"labels were matched to {matched:,} of {len(own):,} rows by {quoted(own_name)}"
                return [lookup.get(key, "") for key in own], [note]
    has_no_header = len(labels) == len(table) and labels[0] in labels[1:]
    notes = ["labels were taken in their file's order: no identifier matches the data's"] * bool(headed)
    return labels if has_no_header else labels[1:], notes


def _could_identify(cells: pd.Series) -> bool:
    """Whole numbers or texts that all differ."""
    return pd.api.types.infer_dtype(cells) in ("integer", "string") and cells.is_unique
