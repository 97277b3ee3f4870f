"""Known classes from a second file."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from cluprop.files.categories import class_codes
from cluprop.files.dataset import Dataset
from cluprop.files.formats.arrays import Matrix, load_npy
from cluprop.files.formats.encoding import decode
from cluprop.files.formats.reading import Request, read_source
from cluprop.files.formats.source import Source, detect_format, open_source
from cluprop.files.options import ColumnSpec, ReadOptions
from cluprop.files.selection import find_column, list_names
from cluprop.files.tables.cells import quoted, read_number, text_of
from cluprop.files.tables.table import Table


def attach_label_file(
    dataset: Dataset, path: str, column: ColumnSpec | None, options: ReadOptions
) -> Dataset:
    """The file has a label on each line, or is an array, or a table in which ``column`` names the labels."""
    rows = len(dataset.kept)
    notes: list[str] = []
    try:
        source = open_source(path)
        kind = detect_format(source) if column is None else None
        labels: Any = _listed(source, rows) if kind == "text" else None
        if kind == "npy" and (array := load_npy(source)).dtype.kind in "SU":
            labels = array.astype(str).ravel()
        if labels is None:
            content = read_source(source, ReadOptions(), Request())
            if isinstance(content, Table):
                labels, notes = _from_table(content, column, dataset)
            else:
                labels = _from_matrix(content, column)
        if len(labels) != rows:
            sideways = dataset.table is None and len(labels) == dataset.features.shape[1]
            hint = "; it has as many columns, so try --transpose" if sideways else ""
            raise ValueError(f"it has {len(labels):,} labels, but the data has {rows:,} rows{hint}")
        codes = class_codes(labels, options.na_values)
        if codes.max() + 1 == rows > 2:
            raise ValueError("every label differs from every other, as identifiers do")
    except ValueError as error:
        raise ValueError(f"--labels {Path(path).name}: {error}") from error
    return replace(dataset, labels=codes, outside_labels={"label": labels}, notes=[*dataset.notes, *notes])


def _listed(source: Source, rows: int) -> list[str] | None:
    """The labels of a plain list. None for a table, whose identifiers make every line differ."""
    lines = [line.strip() for line in decode(source.read(), None).lines]
    while lines and not lines[-1] and len(lines) != rows:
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


def _from_matrix(matrix: Matrix, column: ColumnSpec | None) -> np.ndarray:
    if column is not None and (named := matrix.labels_named(str(column))):
        return next(iter(named.values()))
    if not isinstance(matrix.values, np.ndarray) or min(matrix.values.shape) > 1:
        raise ValueError(f"it holds a matrix of shape {matrix.values.shape}, not a list of labels")
    return matrix.values.ravel()


def _from_table(table: Table, column: ColumnSpec | None, dataset: Dataset) -> tuple[list[Any], list[str]]:
    """Matched to the data's rows by an identifier that both have, and otherwise taken in order."""
    names = [found.name for found in table.columns]
    cells = [list(map(text_of, written)) for written in table.written(range(len(names)))]
    recurring = [at for at, written in enumerate(cells) if 1 < len(set(written)) < len(written)]
    if column is None and len(recurring) != 1:
        raise ValueError(f"say with --label-column which column holds the labels: {list_names(names)}")
    at = recurring[0] if column is None else find_column(column, names, "--label-column")
    # A table of words alone is taken to have a header. It may have none.
    headed = [[name, *written] for name, written in zip(names, cells, strict=True)]
    for own_name, own in dataset.carried():
        own = list(map(text_of, own))
        for name, *keys in headed[:at] + headed[at + 1 :]:
            lookup = dict(zip([name, *keys], headed[at], strict=True))
            found = sum(key in lookup for key in own)
            alike = found == len(own) or name.casefold() == own_name.casefold()
            if len(lookup) > len(keys) and len(set(own)) == len(own) and found and alike:
                note = f"labels were matched to {found:,} of {len(own):,} rows by {quoted(own_name)}"
                return [lookup.get(key, "") for key in own], [note]
    headless = len(cells[at]) + 1 == len(dataset.kept) and names[at] in cells[at]
    notes = ["labels were taken in their file's order: no identifier matches the data's"]
    return headed[at] if headless else cells[at], notes if len(names) > 1 else []
