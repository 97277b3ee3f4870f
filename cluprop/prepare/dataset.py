"""From a file's table and a user's options to the rows that a model is given."""

import warnings
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from cluprop import io
from cluprop.io.names import NumberedNames, find_column, find_columns, list_names
from cluprop.io.table import TARGET
from cluprop.prepare.cells import category_codes
from cluprop.prepare.columns import Columns
from cluprop.prepare.given import Given
from cluprop.prepare.meaning import looks_like_edges
from cluprop.prepare.options import ColumnOptions
from cluprop.prepare.preparation import Preparation
from cluprop.runtime.memory import memory_limit, require_memory

_LEAST_NODES, _SAMPLE_EDGES = 8, 10_000


@dataclass(frozen=True)
class Dataset:
    """A file's rows to cluster, and the way back to the file.

    Attributes
    ----------
    table : io.Table
        All that was read.
    every_row : Given
        The table without the dropped columns and the known classes.
    given : Given
        Its kept rows. This is a model's ``X``.
    kept : boolean array
        For each row of the table, whether it is given, and is no total nor skipped for a gap.
    classes : array or None
        The known class of each kept row, as a number from 0, or -1.
    written_classes : dict
        The classes of all rows as they were written, by name, if they are in no column of a frame.
    notes : list of str
        For the summary.
    """

    table: io.Table
    every_row: Given
    given: Given
    kept: np.ndarray
    classes: np.ndarray | None
    written_classes: dict[str, Any]
    notes: list[str]

    def align(self, values: np.ndarray) -> np.ndarray:
        """One value for each row of the table. A skipped row gets -1 as a label, and NaN as a score."""
        blank = {"f": np.nan, "O": None}.get(values.dtype.kind, -1)
        aligned = np.full(len(self.kept), blank)
        aligned[self.kept] = values
        return aligned


def read_dataset(
    path: str | Path,
    reading: io.ReadOptions,
    options: ColumnOptions,
    metric: str,
    preparation: Preparation | None = None,
) -> Dataset:
    """Read a file for a first fit under ``metric``, or as the first file of a ``preparation`` was read."""
    like, text_column = preparation.reading if preparation else None, options.text_column
    if preparation and preparation.is_from_file:
        text_column = preparation.columns.used[0] if preparation.columns.text_model else None
    table = io.read(path, reading, like=like, text_column=text_column, distances=metric == "precomputed")
    if isinstance(table.data, np.memmap) and table.data.nbytes > memory_limit():
        warnings.warn(
            f"the array takes {table.data.nbytes / 1e9:,.1f} GB, more than the {memory_limit() / 1e9:,.1f} "
            "GB of memory, so each pass reads it from disk; give its folder instead, to cluster it in parts",
            stacklevel=2,
        )
    return select(table, options, metric, preparation)


def given_of(table: io.Table, options: ColumnOptions, is_part: bool = False) -> Given:
    """All rows and columns of a table."""
    is_frame = isinstance(table.data, pd.DataFrame)
    names = list(table.data) if is_frame else table.column_names or NumberedNames(range(table.data.shape[1]))
    return Given(
        table.data,
        names,
        options,
        table.roles
        if is_frame
        else {name: table.roles[name] for name in table.roles.keys() & set(table.column_names or ())},
        table.faults,
        table.reading,
        table.place,
        table.row_names,
        is_file=True,
        is_part=is_part,
    )


def select(
    table: io.Table,
    options: ColumnOptions,
    metric: str,
    preparation: Preparation | None = None,
    is_part: bool = False,
) -> Dataset:
    """Follow the options: set the known classes aside, drop columns, and skip rows with gaps."""
    given = given_of(table, options, is_part)
    label, cells, written, notes = _known_classes(table, given)
    if preparation is None:
        given = _narrowed(given, label)
        _refuse_edges(given, metric)
    every_row, kept, notes = given, np.ones(len(table), bool), [*table.notes, *notes]
    if table.totals:
        kept[table.totals] = False
        notes.append(f"totals, which get no cluster: {list_names(list(map(table.place, table.totals)))}")
        given = given.subset(kept)
    if (options.missing or (preparation and preparation.missing)) == "skip":
        columns = preparation.columns if preparation else Columns.learn(given, metric)
        complete = columns.complete_rows(given)
        if not complete.any():
            raise ValueError("every row lacks a value; give --missing mean or median, or --drop")
        if not complete.all():
            first = given.place(int(complete.argmin()))
            count = f"{(~complete).sum():,} of {len(complete):,}"
            notes.append(f"skipped {count} rows with missing values (first: {first})")
        kept[np.flatnonzero(kept)] = complete
        given = replace(given.subset(complete), columns=columns)
    classes = None if cells is None else class_codes(cells, table.reading.get("na_values", ()))[kept]
    return Dataset(table, every_row, given, kept, classes, written, notes)


def class_codes(cells: Any, na_values: Any = ()) -> np.ndarray:
    """Known classes as numbers from 0, and -1 where unknown."""
    codes, names = category_codes(pd.Series(cells).infer_objects())
    is_known = ~np.isin(names, list(na_values))
    if not is_known.any():
        raise ValueError("--label-column: the column is empty")
    return np.append(np.where(is_known, np.cumsum(is_known) - 1, -1), -1)[codes]


def _known_classes(table: io.Table, given: Given) -> tuple[int | None, Any, dict[str, Any], list[str]]:
    """The position of their column if they are in one, their cells, ``written_classes``, and notes."""
    options, wanted = given.options, given.options.label_column
    assert given.names is not None
    if options.labels:  # the label column is then one of that file's
        cells, notes = io.read_labels(options.labels, table, wanted)
        return None, cells, {"label": cells}, notes
    if wanted is None:
        wanted = next((name for name, role in table.roles.items() if role == TARGET), None)
    if wanted is None:
        return None, None, {}, []
    if not given.is_frame and (named := table.list_named(str(wanted))):
        return None, named[1], dict([named]), []
    at = find_column(wanted, given.names, "--label-column")
    return at, given.column(at), {} if given.is_frame else {given.names[at]: given.column(at)}, []


def _narrowed(given: Given, label: int | None) -> Given:
    """Without the dropped columns and the classes, and with exact names in its options."""
    options, names, row_names = given.options, given.names, given.row_names
    assert names is not None
    specs = list(options.drop)
    if row_names is not None:  # the names beside a matrix can be dropped too
        parts = [part.strip() for spec in specs for part in str(spec).split(",")]
        specs = [part for part in parts if part not in row_names] if set(parts) & set(row_names) else specs
        row_names = row_names.drop(columns=parts, errors="ignore")
    dropped = {*find_columns(specs, names, "--drop"), label} - {None}

    def chosen(specs: Any, flag: str) -> tuple[str, ...]:
        found = tuple(names[at] for at in find_columns(specs, names, flag) if at not in dropped)
        if specs and not found:
            raise ValueError(f"{flag}: no column is left to cluster")
        return found

    text = options.text_column
    if text is not None:
        find_column(text, names, "--text-column")
        (text,) = chosen([text], "--text-column")
    options = replace(
        options,
        columns=chosen(options.columns, "--columns"),
        categorical=chosen(options.categorical, "--categorical"),
        drop=tuple(names[at] for at in dropped if at is not None),
        text_column=text,
    )
    units = {name: unit for name, unit in given.reading.get("units", {}).items() if name not in options.drop}
    reading = given.reading | {"units": units} if "units" in given.reading else given.reading
    given = replace(given, options=options, row_names=row_names, reading=reading)
    if not dropped:
        return given
    left = [at for at in range(len(names)) if at not in dropped]
    if not left:
        raise ValueError("no column is left to cluster")
    if given.is_frame:
        return replace(given, data=given.data.iloc[:, left], names=[names[at] for at in left])
    require_memory(given.data.size * given.data.dtype.itemsize, "choosing columns, which copies the data,")
    left_names = NumberedNames(left) if given.is_nameless else [names[at] for at in left]
    return replace(given, data=given.data[:, left], names=left_names)


def _refuse_edges(given: Given, metric: str) -> None:
    """Two columns that draw on one set of names or ids, and at most a weight beside them."""
    options = given.options
    if not given.is_frame or options.columns or options.categorical or options.text_column:
        return
    frame = given.data.drop(
        columns=[name for name, role in given.roles.items() if role == "index"], errors="ignore"
    )
    if frame.shape[1] not in (2, 3) or metric == "precomputed":
        return
    is_weight_first = frame.dtypes.iloc[0].kind == "f" and frame.dtypes.iloc[-1].kind != "f"
    ends = (frame.iloc[:, -2:] if is_weight_first else frame.iloc[:, :2]).dropna()
    if all(dtype.kind in "iuf" for dtype in ends.dtypes):
        are_edges = len(ends) > 0 and looks_like_edges(np.nan_to_num(ends.to_numpy(float)))
    elif not all(map(pd.api.types.is_scalar, ends.head(1).to_numpy().ravel())):  # such as embeddings
        are_edges = False
    else:
        sources, targets = (set(category_codes(cells)[1]) for _, cells in ends.head(_SAMPLE_EDGES).items())
        shared = len(sources & targets)
        are_edges = (
            len(sources | targets) >= _LEAST_NODES and 3 * shared >= min(len(sources), len(targets)) > 0
        )
    if are_edges:
        raise ValueError(
            f"{list_names(list(ends))} look like the edges of a graph; to cluster its nodes, pass its matrix "
            "to cluprop.cluster_graph in Python, and to cluster these rows, name their --columns"
        )
