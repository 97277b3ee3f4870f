"""From a file to the numbers to cluster."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from cluprop.files.formats.arrays import Matrix
from cluprop.files.formats.reading import read_file
from cluprop.files.missing import MISSING_RULES, fill, first_flagged, flagged_rows, is_missing
from cluprop.files.options import ReadOptions
from cluprop.files.scaling import SCALINGS, scale_columns
from cluprop.files.selection import ColumnSpec, NumberedNames, find_column, find_columns, list_names
from cluprop.files.tables.cells import quoted, text_of
from cluprop.files.tables.column import Column
from cluprop.files.tables.roles import check_cells, reason_to_carry
from cluprop.files.tables.table import Table
from cluprop.memory import require_memory

# Fewer than for numbers: "none" and "-" are fine names for a class.
_UNKNOWN_LABELS = {"", "?", "NA", "N/A", "#N/A", "NaN", "nan", "NULL"}


@dataclass(frozen=True)
class Dataset:
    """Features and known classes, and the way back to the rows of the file."""

    features: Any
    labels: np.ndarray | None  # class codes from 0, and -1 where unknown
    names: Sequence[str]
    notes: list[str]
    table: Table | None
    kept: np.ndarray  # for each row of data in the file, whether it is in ``features``

    def place(self, row: int) -> str:
        """Where a row of ``features`` stands in the file."""
        row = int(np.flatnonzero(self.kept)[row])
        return self.table.place(row) if self.table else f"row {row + 1}"

    def align(self, clusters: np.ndarray) -> np.ndarray:
        """One label for each row of data in the file, -1 for those that were skipped."""
        aligned = np.full(len(self.kept), -1, dtype=np.int64)
        aligned[self.kept] = clusters
        return aligned


def read_dataset(
    path: str | Path,
    *,
    label_column: ColumnSpec | None = None,
    columns: Sequence[ColumnSpec] = (),
    drop: Sequence[ColumnSpec] = (),
    scale: str = "none",
    missing: str = "error",
    options: ReadOptions | None = None,
) -> Dataset:
    """Read a file of any supported format, or standard input for ``-``.

    Without ``columns``, every column of numbers that is no identifier is used. Bad input raises ValueError,
    and a guess that the user should check gives a warning.
    """
    for name, value, allowed in (("scale", scale, SCALINGS), ("missing", missing, MISSING_RULES)):
        if value not in allowed:
            raise ValueError(f"--{name} must be one of {', '.join(allowed)}, not {value!r}")
    options = options or ReadOptions()
    content = read_file(path, options)
    if isinstance(content, Table):
        dataset = _from_table(content, label_column, columns, drop, options)
    else:
        dataset = _from_matrix(content, label_column, columns, drop)
    dataset = _settle_missing(dataset, missing)
    return replace(dataset, features=scale_columns(dataset.features, scale))


def _from_table(
    table: Table,
    label_column: ColumnSpec | None,
    columns: Sequence[ColumnSpec],
    drop: Sequence[ColumnSpec],
    options: ReadOptions,
) -> Dataset:
    names = [column.name for column in table.columns]
    label = None if label_column is None else find_column(label_column, names, "--label-column")
    chosen = _chosen(names, label, columns, drop)
    carried = {} if columns else {at: reason for at in chosen if (reason := reason_to_carry(table, at))}
    used = [table.columns[at] for at in chosen if at not in carried]
    described = list_names([f"{names[at]} ({reason})" for at, reason in carried.items()])
    if not used:
        raise ValueError(
            f"no column of numbers to cluster, only {described}; check --delimiter, or give --columns"
        )
    for column in used:
        check_cells(table, column)
    return Dataset(
        features=np.column_stack([column.values for column in used]),
        labels=None if label is None else _column_classes(table.columns[label], options),
        names=[column.name for column in used],
        notes=table.layout.notes + ([f"carried along, not clustered: {described}"] if carried else []),
        table=table,
        kept=np.ones(len(table.layout.rows), dtype=bool),
    )


def _from_matrix(
    matrix: Matrix, label_column: ColumnSpec | None, columns: Sequence[ColumnSpec], drop: Sequence[ColumnSpec]
) -> Dataset:
    features, labels, label = matrix.values, None, None
    names = NumberedNames(range(features.shape[1]))
    extras = {name.casefold(): values for name, values in matrix.extras.items()}
    if label_column is not None:
        labels = extras.get(str(label_column).casefold())
        if labels is None:
            if extras and not str(label_column).lstrip("-").isdecimal():
                raise ValueError(
                    f"--label-column: give a column's number, or one of {list_names(list(extras))}"
                )
            label = find_column(label_column, names, "--label-column")
            labels = (
                features[:, [label]].toarray().ravel() if sparse.issparse(features) else features[:, label]
            )
        labels = _classes(
            labels, np.isnan(labels) if labels.dtype.kind == "f" else np.zeros(len(labels), bool)
        )
    if label is not None or columns or drop:
        names = NumberedNames(_chosen(names, label, columns, drop))
        _require_copy(features, "choosing columns")
        features = features[:, names.positions]
    return Dataset(features, labels, names, matrix.notes, None, np.ones(features.shape[0], dtype=bool))


def _chosen(
    names: Sequence[str], label: int | None, columns: Sequence[ColumnSpec], drop: Sequence[ColumnSpec]
) -> list[int]:
    wanted = sorted(find_columns(columns, names, "--columns")) if columns else range(len(names))
    unwanted = {label, *find_columns(drop, names, "--drop")}
    chosen = [at for at in wanted if at not in unwanted]
    if not chosen:
        raise ValueError("no column is left to cluster")
    return chosen


def _column_classes(column: Column, options: ReadOptions) -> np.ndarray:
    if column.is_numeric and not column.words:
        return _classes(column.values, np.isnan(column.values))
    texts = np.array([text_of(cell) for cell in column.cells], dtype=object)
    unknown = _UNKNOWN_LABELS | set(options.na_values)
    return _classes(texts, np.array([text in unknown for text in texts]))


def _classes(values: np.ndarray, unknown: np.ndarray) -> np.ndarray:
    if unknown.all():
        raise ValueError("--label-column: the column is empty")
    codes = np.full(len(values), -1, dtype=np.int64)
    codes[~unknown] = np.unique(values[~unknown], return_inverse=True)[1]
    return codes


def _settle_missing(dataset: Dataset, rule: str) -> Dataset:
    features = dataset.features
    rows = flagged_rows(features, is_missing) if features.dtype.kind == "f" else np.empty(0, int)
    if not rows.size:
        return dataset
    column, value = first_flagged(features, rows[0], is_missing)
    first = f"{dataset.place(rows[0])}, column {quoted(dataset.names[column])}"
    count = f"{rows.size:,} of {features.shape[0]:,} rows"
    if rule == "error":
        raise ValueError(
            f"{first} is {'missing' if np.isnan(value) else 'infinite'} ({count} lack a value); "
            "give --missing skip, mean or median"
        )
    _require_copy(features, f"--missing {rule}")
    if rule != "skip":
        note = f"filled missing values in {count} with the column's {rule} (first: {first})"
        return replace(dataset, features=fill(features, rule, dataset.names), notes=[*dataset.notes, note])
    kept = ~np.isin(np.arange(features.shape[0]), rows)
    if not kept.any():
        raise ValueError(
            f"every row lacks a value (first: {first}); give --missing mean or median, or --drop"
        )
    return replace(
        dataset,
        features=features[kept],
        labels=None if dataset.labels is None else dataset.labels[kept],
        notes=[*dataset.notes, f"skipped {count} with missing values (first: {first})"],
        kept=kept,
    )


def _require_copy(features: Any, purpose: str) -> None:
    require_memory(features.size * features.dtype.itemsize, f"{purpose}, which copies the data,")
