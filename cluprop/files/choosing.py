"""Choosing what to cluster among the columns of a table or a matrix."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from cluprop.files.categories import Categories, categories_of, class_codes
from cluprop.files.dataset import Dataset
from cluprop.files.formats.arrays import Matrix
from cluprop.files.formats.typed import named_table
from cluprop.files.options import ColumnOptions, ReadOptions
from cluprop.files.recipe import Recipe
from cluprop.files.selection import NumberedNames, find_column, find_columns, list_names
from cluprop.files.tables.cells import quoted, text_of
from cluprop.files.tables.column import INDEX, TARGET, TEXT, Column
from cluprop.files.tables.roles import holds_categories, numbers_of, reason_to_carry, warn_of_edges
from cluprop.files.tables.table import Table
from cluprop.prepare.vectors import LONGEST_POINT
from cluprop.runtime.memory import require_memory


def choose_from_table(
    table: Table, wanted: ColumnOptions, options: ReadOptions, recipe: Recipe
) -> tuple[Dataset, list[Categories]]:
    """The table's numbers, or its texts still to be embedded, and its categories still to be encoded."""
    columns, names = table.columns, [column.name for column in table.columns]
    label_name = wanted.label_column
    targets = [at for at, column in enumerate(columns) if column.declared == TARGET and not wanted.labels]
    label = (
        next(iter(targets), None) if label_name is None else find_column(label_name, names, "--label-column")
    )
    numbers, coded = _chosen(names, label, wanted, recipe)
    notes, texts = list(table.layout.notes), None
    if wanted.text_column is not None:
        text = find_column(wanted.text_column, names, "--text-column")
        if text == label or not columns[text].words:
            cause = "is the label column" if text == label else "holds no text"
            raise ValueError(f"--text-column: column {quoted(names[text])} {cause}")
        texts = _texts(columns[text], options)
        reasons = {at: "not the text" for at in numbers if at != text}
    else:
        reasons = {} if wanted.columns or recipe.columns is not None else _reasons_to_carry(table, numbers)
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
        features = numbers_of(table, used)
        for name, whole in {column.source: column.whole for column in used if column.whole}.items():
            if (known := recipe.vectors.setdefault(name, whole.values.shape[1])) != whole.values.shape[1]:
                raise ValueError(f"{quoted(name)} has {whole.values.shape[1]} entries, and the model {known}")
        if all(column.vector for column in used):
            beside = set(numbers if recipe.columns is None else range(len(columns))) - {label}
            texts = _longest_texts([columns[at] for at in sorted(beside) if columns[at].words], options)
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
    cells = [(names[at], columns[at].comparable()) for at in coded]
    return dataset, [categories_of(*named, recipe, options.na_values) for named in cells]


def _reasons_to_carry(table: Table, chosen: list[int]) -> dict[int, str]:
    """Embeddings are the data, read or not. Beside those of fractions, lists of whole numbers are tokens."""
    warn_of_edges(table)
    columns = {at: table.columns[at] for at in chosen}
    vectors = {column.source: column.whole.values for column in columns.values() if column.whole}
    long = [name for name, values in vectors.items() if values.shape[1] > LONGEST_POINT]
    unread = [column.name for column in columns.values() if column.unread and column.unread.is_embedding]
    if embeddings := [name for name in long if np.nansum(vectors[name][:100] % 1)] + unread or long:
        others = {at: column for at, column in columns.items() if column.source not in embeddings}
        return {at: TEXT if column.words else "beside an embedding" for at, column in others.items()}
    return {at: reason for at in chosen if (reason := reason_to_carry(table, at))}


def _texts(column: Column, options: ReadOptions) -> list[str]:
    return ["" if text in options.na_values else text for text in map(text_of, column.cells)]


def _longest_texts(columns: list[Column], options: ReadOptions) -> list[str] | None:
    every = (_texts(column, options) for column in columns if isinstance(column.cells[column.words[0]], str))
    return max(every, key=lambda texts: sum(map(len, texts)), default=None)


def choose_from_matrix(
    matrix: Matrix, wanted: ColumnOptions, options: ReadOptions, recipe: Recipe
) -> tuple[Dataset, list[Categories]]:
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
    names, left_out, categories, notes = every, [], [], list(matrix.notes)
    # A matrix without names, and of the model's width, is taken as it is.
    is_bare = not (matrix.column_names or recipe.categories) and len(every) == recipe.width
    by_name = recipe.columns is not None and not is_bare
    if label is not None or wanted.columns or wanted.drop or wanted.categorical or matrix.declared or by_name:
        numbers, coded = _chosen(every, label, wanted, recipe)
        if matrix.declared and not wanted.columns and not by_name:
            numbers = [at for at in numbers if at not in matrix.declared]
            kinds = list_names(sorted(set(matrix.declared.values())))
            notes.append(f"features of type {kinds} count only if named with --columns")
        require_memory(features.size * features.dtype.itemsize, "choosing columns, which copies the data,")
        categories = [categories_of(every[at], _column(features, at), recipe) for at in coded]
        left_out = [every[at] for at in np.setdiff1d(np.arange(len(every)), numbers + coded)]
        names = [every[at] for at in numbers] if matrix.column_names else NumberedNames(numbers)
        features = features[:, numbers]
    row_names = matrix.row_names
    dataset = Dataset(
        features=features,
        names=names,
        sources=names,
        notes=notes,
        table=named_table(list(row_names), list(row_names.values()), ReadOptions()) if row_names else None,
        kept=np.ones(rows, dtype=bool),
        left_out=left_out,
        labels=next((class_codes(cells, options.na_values) for cells in written.values()), None),
        outside_labels={name: cells for name, cells in written.items() if name not in row_names},
        annotated=matrix.annotated,
    )
    return dataset, categories


def transposed(table: Table) -> Matrix:
    """A row for each column of numbers. An index, or a first column of names, gives the header."""
    naming = [at for at, column in enumerate(table.columns) if column.declared == INDEX]
    naming = naming or [0] * bool(reason_to_carry(table, 0))
    columns = [column for at, column in enumerate(table.columns) if column.is_numeric and at not in naming]
    if not columns:
        raise ValueError("--transpose: the table has no column of numbers")
    return Matrix(
        np.ascontiguousarray(numbers_of(table, columns).T),
        notes=table.layout.notes,
        row_names={"name": [column.name for column in columns]} if columns[-1].named else {},
        column_names=list(map(text_of, table.written(naming)[0])) if naming else None,
    )


def in_row_order(distances: Dataset) -> Dataset:
    """Columns that have the rows' names, in the rows' order."""
    rows = distances.row_names()
    if rows is None or rows == distances.names or sorted(rows) != sorted(distances.names):
        return distances
    order = np.argsort(distances.names)[np.argsort(np.argsort(rows))]
    notes = [*distances.notes, "the columns were put in the rows' order, by their names"]
    return replace(distances, features=distances.features[:, order], names=rows, sources=rows, notes=notes)


def _column(features: Any, at: int) -> np.ndarray:
    return features[:, [at]].toarray().ravel() if sparse.issparse(features) else features[:, at]


def _chosen(
    names: Sequence[str], label: int | None, wanted: ColumnOptions, recipe: Recipe
) -> tuple[list[int], list[int]]:
    """The positions of the candidates to be clustered as they are, and of the categories."""
    if recipe.columns is not None:
        return recipe.find(names)
    unwanted = {label, *find_columns(wanted.drop, names, "--drop")}
    coded = [at for at in find_columns(wanted.categorical, names, "--categorical") if at not in unwanted]
    asked = sorted(find_columns(wanted.columns, names, "--columns")) if wanted.columns else range(len(names))
    unwanted.update(coded)
    numbers = [at for at in asked if at not in unwanted]
    if not numbers and not coded:
        raise ValueError("no column is left to cluster")
    return numbers, coded
