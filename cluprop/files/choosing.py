"""Choosing what to cluster among the columns of a table or a matrix."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse

from cluprop.files.categories import Categories, categories_of, class_codes
from cluprop.files.dataset import Dataset
from cluprop.files.formats.arrays import Matrix
from cluprop.files.formats.typed import named_table
from cluprop.files.options import ColumnOptions, ReadOptions
from cluprop.files.selection import NumberedNames, find_column, find_columns, list_names
from cluprop.files.tables.cells import quoted, text_of
from cluprop.files.tables.column import Column
from cluprop.files.tables.roles import TARGET, TEXT, check_cells, holds_categories, reason_to_carry
from cluprop.files.tables.table import Table
from cluprop.runtime.memory import require_memory

_LONGEST_POINT = 3  # a longer list of numbers is an embedding, not a place


def choose_from_table(
    table: Table, wanted: ColumnOptions, options: ReadOptions
) -> tuple[Dataset, list[Categories]]:
    """The table's numbers, or its texts still to be embedded, and its categories still to be encoded."""
    columns, names = table.columns, [column.name for column in table.columns]
    label_name = wanted.label_column
    targets = [at for at, column in enumerate(columns) if column.declared == TARGET and not wanted.labels]
    label = (
        next(iter(targets), None) if label_name is None else find_column(label_name, names, "--label-column")
    )
    numbers, coded = _chosen(names, label, wanted)
    notes, texts = list(table.layout.notes), None
    if wanted.text_column is not None:
        text = find_column(wanted.text_column, names, "--text-column")
        if text == label or not columns[text].words:
            cause = "is the label column" if text == label else "holds no text"
            raise ValueError(f"--text-column: column {quoted(names[text])} {cause}")
        texts = _texts(columns[text], options)
        reasons = {at: "not the text" for at in numbers if at != text}
    else:
        reasons = {} if wanted.columns else _reasons_to_carry(table, numbers)
    used = [columns[at] for at in numbers if at not in reasons]
    described = list_names(
        list(dict.fromkeys(f"{columns[at].source} ({why})" for at, why in reasons.items()))
    )
    if not used and not coded:
        raise ValueError(
            f"no column of numbers to cluster, only {described}; "
            "give --text-column, --categorical or --columns, or check --delimiter"
        )
    if reasons:
        notes.append(f"carried along, not clustered: {described}")
    if texts is None and (idle := [names[at] for at in reasons if holds_categories(columns[at])]):
        notes.append(f"categories count only if named with --categorical: {list_names(idle)}")
    features = np.empty((len(table.layout.rows), 0))
    if texts is None and used:
        for column in used:
            check_cells(table, column)
        features = np.column_stack([column.values for column in used])
        if all(column.vector for column in used):
            texts = _longest_texts([columns[at] for at, why in reasons.items() if why == TEXT], options)
    clustered = {column.source for column in [*used, *(columns[at] for at in coded)]}
    dataset = Dataset(
        features=features,
        names=[column.name for column in used],
        sources=[column.source for column in used],
        notes=notes,
        table=table,
        kept=np.ones(len(features), dtype=bool),
        left_out=list(dict.fromkeys(column.source for column in columns if column.source not in clustered)),
        labels=None if label is None else class_codes(columns[label].comparable(), options.na_values),
        texts=texts,
    )
    return dataset, [categories_of(names[at], columns[at].comparable(), options.na_values) for at in coded]


def _reasons_to_carry(table: Table, chosen: list[int]) -> dict[int, str]:
    lengths = Counter(table.columns[at].vector for at in chosen)
    embeddings = [name for name, length in lengths.items() if name and length > _LONGEST_POINT]
    if len(embeddings) == 1:
        others = {at: table.columns[at] for at in chosen if table.columns[at].vector != embeddings[0]}
        return {at: TEXT if column.words else "beside an embedding" for at, column in others.items()}
    return {at: reason for at in chosen if (reason := reason_to_carry(table, at))}


def _texts(column: Column, options: ReadOptions) -> list[str]:
    return ["" if text in options.na_values else text for text in map(text_of, column.cells)]


def _longest_texts(columns: list[Column], options: ReadOptions) -> list[str] | None:
    every = (_texts(column, options) for column in columns if isinstance(column.cells[column.words[0]], str))
    return max(every, key=lambda texts: sum(map(len, texts)), default=None)


def choose_from_matrix(matrix: Matrix, wanted: ColumnOptions) -> tuple[Dataset, list[Categories]]:
    """As for a table. The labels may also be another array of the file."""
    if wanted.text_column is not None:
        raise ValueError("--text-column: the file holds a matrix of numbers, and no text")
    features, rows = matrix.values, matrix.values.shape[0]
    every = matrix.column_names or NumberedNames(range(features.shape[1]))
    label, written = None, {}
    label_name = matrix.target if wanted.label_column is None and not wanted.labels else wanted.label_column
    if label_name is not None:
        written = matrix.labels_named(str(label_name))
        if not written:
            label = find_column(label_name, every, "--label-column")
            written = {every[label]: _column(features, label)}
    names, left_out, categories = every, [], []
    if label is not None or wanted.columns or wanted.drop or wanted.categorical:
        numbers, coded = _chosen(every, label, wanted)
        require_memory(features.size * features.dtype.itemsize, "choosing columns, which copies the data,")
        categories = [categories_of(every[at], _column(features, at)) for at in coded]
        left_out = [every[at] for at in np.setdiff1d(np.arange(len(every)), numbers + coded)]
        names = [every[at] for at in numbers] if matrix.column_names else NumberedNames(numbers)
        features = features[:, numbers]
    row_names = matrix.row_names
    dataset = Dataset(
        features=features,
        names=names,
        sources=names,
        notes=matrix.notes,
        table=named_table(list(row_names), list(row_names.values()), ReadOptions()) if row_names else None,
        kept=np.ones(rows, dtype=bool),
        left_out=left_out,
        labels=next(map(class_codes, written.values()), None),
        outside_labels=written,
    )
    return dataset, categories


def _column(features: Any, at: int) -> np.ndarray:
    return features[:, [at]].toarray().ravel() if sparse.issparse(features) else features[:, at]


def _chosen(names: Sequence[str], label: int | None, wanted: ColumnOptions) -> tuple[list[int], list[int]]:
    """The positions of the candidates to be clustered as they are, and of the categories."""
    unwanted = {label, *find_columns(wanted.drop, names, "--drop")}
    coded = [at for at in find_columns(wanted.categorical, names, "--categorical") if at not in unwanted]
    asked = sorted(find_columns(wanted.columns, names, "--columns")) if wanted.columns else range(len(names))
    unwanted.update(coded)
    numbers = [at for at in asked if at not in unwanted]
    if not numbers and not coded:
        raise ValueError("no column is left to cluster")
    return numbers, coded
