"""From a file to the numbers to cluster, step by step."""

import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from cluprop.files.categories import append_categories
from cluprop.files.choosing import choose_from_matrix, choose_from_table, in_row_order, transposed
from cluprop.files.dataset import Dataset
from cluprop.files.formats.arrays import Matrix
from cluprop.files.formats.reading import Request, read_file
from cluprop.files.labels import attach_label_file
from cluprop.files.missing import settle_missing
from cluprop.files.options import ColumnOptions, ReadOptions
from cluprop.files.recipe import Recipe
from cluprop.files.selection import NumberedNames
from cluprop.files.tables.table import Table
from cluprop.graph import ENTRY_BYTES
from cluprop.prepare.embedding import ENGLISH, TextModel
from cluprop.runtime.memory import memory_limit, require_memory


def read_dataset(
    path: str | Path,
    *,
    options: ReadOptions | None = None,
    distances: bool = False,
    progress: bool = False,
    recipe: dict[str, Any] | None = None,
    n_neighbors: int = 0,
    **column_options: Any,
) -> Dataset:
    """Read a file of any supported format, a public data set by name, or standard input for ``-``.

    ``column_options`` are the fields of ``ColumnOptions``. Without ``columns``, every column of numbers that
    is no identifier is used. With the ``recipe`` of an earlier data set, the features are made as its were.
    Among ``distances``, gaps and infinities stay. ``n_neighbors`` serves an early estimate of memory. Bad
    input raises ValueError, and a guess that the user should check gives a warning.
    """
    options, steps = options or ReadOptions(), Recipe() if recipe is None else Recipe.of(recipe)
    wanted = ColumnOptions(**steps.options | column_options)
    content = read_file(path, options, Request(wanted.text_column, distances, steps.reading))
    options = replace(options, na_values=options.na_values or steps.reading.get("na_values", ()))
    if isinstance(content, Table) and (options.transpose or steps.reading.get("transpose")):
        content = transposed(content)
    if isinstance(content, Matrix):
        _check_size(content.values, n_neighbors)
    # With a file of labels, the label column is one of that file's.
    here = replace(wanted, label_column=None) if wanted.labels else wanted
    choose: Any = choose_from_table if isinstance(content, Table) else choose_from_matrix
    dataset, categories = choose(content, here, options, steps)
    if distances and recipe is None:
        dataset = in_row_order(dataset)
    if wanted.labels:
        dataset = attach_label_file(dataset, wanted.labels, wanted.label_column, options)
    if recipe is None:
        is_whole = isinstance(dataset.names, NumberedNames) and not dataset.left_out and not categories
        steps.columns = None if is_whole else list(dataset.names)
        steps.reading = {name: getattr(options, name) for name in ("array", "transpose")}
        steps.reading["na_values"] = list(options.na_values)
        steps.options = {"scale": wanted.scale, "missing": wanted.missing}
    if wanted.text_column is not None:
        dataset = _embedded(dataset, wanted, steps, progress)
    if steps.width not in (None, width := dataset.features.shape[1]):
        raise ValueError(f"the file gives {width:,} numbers for each row, and the model has {steps.width:,}")
    steps.width = width
    if not distances or wanted.missing != "error":
        dataset = settle_missing(dataset, wanted.missing, steps, progress)
    dataset = replace(
        dataset, features=steps.scaled(dataset.features, wanted.scale), unscaled=dataset.features
    )
    return replace(append_categories(dataset, categories), recipe=vars(steps))


def _check_size(values: Any, n_neighbors: int) -> None:
    """One pass over a mapped array that is larger than memory takes minutes, so its cost is told first."""
    if isinstance(values, np.memmap) and values.nbytes > memory_limit():
        graph = (8.0 + ENTRY_BYTES) * len(values) * n_neighbors
        require_memory(graph, f"clustering {len(values):,} rows with {n_neighbors} neighbours each")
        warnings.warn(
            f"the array takes {values.nbytes / 1e9:,.1f} GB, more than the {memory_limit() / 1e9:,.1f} GB of "
            f"memory, so each pass reads it from disk, and the fit needs over {graph / 1e9:,.1f} GB; "
            "give its folder instead, to cluster it in parts",
            stacklevel=2,
        )


def _embedded(dataset: Dataset, wanted: ColumnOptions, steps: Recipe, progress: bool) -> Dataset:
    assert dataset.texts is not None
    (column,) = dataset.sources
    if wanted.missing == "error":  # said before the slow step, not after it
        gaps = np.array([[0 if text else np.nan] for text in dataset.texts], float)
        settle_missing(replace(dataset, features=gaps), "error", steps)
    named = None if wanted.text_model == ENGLISH else wanted.text_model
    chosen = TextModel.choose(dataset.texts, named, wanted.text_revision, wanted.text_prompt)
    features = chosen.embed(dataset.texts)
    count, model, revision = features.shape[1], chosen.name, chosen.revision
    steps.options = steps.options | {
        "text_column": column,
        "text_model": str(folder.resolve()) if (folder := Path(model).expanduser()).is_dir() else model,
        "text_prompt": wanted.text_prompt,
        "text_revision": revision,
    }
    note = f"each text was embedded as {count} numbers by {model}" + (
        f", revision {revision}" if revision else ""
    )
    return replace(
        dataset,
        features=features,
        names=[f"{column}[{at}]" for at in range(count)],
        sources=[column] * count,
        notes=[*dataset.notes, note],
    )
