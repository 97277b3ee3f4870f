"""From a file to the numbers to cluster, step by step."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from cluprop.files.categories import append_categories
from cluprop.files.choosing import choose_from_matrix, choose_from_table
from cluprop.files.dataset import Dataset
from cluprop.files.embedding import embed_texts
from cluprop.files.formats.reading import read_file
from cluprop.files.labels import attach_label_file
from cluprop.files.missing import settle_missing
from cluprop.files.options import ColumnOptions, ReadOptions
from cluprop.files.scaling import scale_columns
from cluprop.files.tables.table import Table


def read_dataset(
    path: str | Path,
    *,
    options: ReadOptions | None = None,
    distances: bool = False,
    progress: bool = False,
    **column_options: Any,
) -> Dataset:
    """Read a file of any supported format, a public data set by name, or standard input for ``-``.

    ``column_options`` are the fields of ``ColumnOptions``. Without ``columns``, every column of numbers that
    is no identifier is used. Among ``distances``, gaps and infinities stay. Bad input raises ValueError, and
    a guess that the user should check gives a warning.
    """
    options, wanted = options or ReadOptions(), ColumnOptions(**column_options)
    content = read_file(path, options, wanted.text_column)
    # With a file of labels, the label column is one of that file's.
    here = replace(wanted, label_column=None) if wanted.labels else wanted
    if isinstance(content, Table):
        dataset, categories = choose_from_table(content, here, options)
    else:
        dataset, categories = choose_from_matrix(content, here)
    if wanted.labels:
        dataset = attach_label_file(dataset, wanted.labels, wanted.label_column, options)
    if wanted.text_column is not None:
        dataset = _embedded(dataset, wanted, progress)
    if not distances or wanted.missing != "error":
        dataset = settle_missing(dataset, wanted.missing)
    scaled = scale_columns(dataset.features, wanted.scale)
    return append_categories(replace(dataset, features=scaled, unscaled=dataset.features), categories)


def _embedded(dataset: Dataset, wanted: ColumnOptions, progress: bool) -> Dataset:
    assert dataset.texts is not None
    (column,) = dataset.sources
    if wanted.missing == "error":  # said before the slow step, not after it
        gaps = np.array([[0 if text else np.nan] for text in dataset.texts], float)
        settle_missing(replace(dataset, features=gaps), "error")
    features = embed_texts(dataset.texts, wanted.text_model, progress)
    count = features.shape[1]
    return replace(
        dataset,
        features=features,
        names=[f"{column}[{at}]" for at in range(count)],
        sources=[column] * count,
        notes=[*dataset.notes, f"each text was embedded as {count} numbers by {wanted.text_model}"],
    )
