"""Reading the command's file, and checking it for the metric."""

import warnings
from argparse import Namespace
from contextlib import nullcontext
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np

from cluprop.cli.console import Console
from cluprop.files import ColumnOptions, Dataset, ReadOptions, read_dataset
from cluprop.files.missing import first_flagged, flagged_rows
from cluprop.files.recipe import Recipe
from cluprop.files.tables.cells import quoted

STANDARD_STREAM = Path("-")


def read_input(arguments: Namespace, console: Console, metric: str, recipe: Any = None) -> Dataset:
    """The file as the flags say, and otherwise as the ``recipe`` of a model does."""

    def given(options: type) -> dict[str, Any]:
        values = {
            field.name: getattr(arguments, field.name) for field in fields(options) if field.name in arguments
        }
        return {name: tuple(value) if isinstance(value, list) else value for name, value in values.items()}

    # Someone may be typing standard input, and embedding has a bar of its own.
    steps = Recipe() if recipe is None else Recipe.of(recipe)
    wanted = ColumnOptions(**steps.options | given(ColumnOptions))
    counted = arguments.file != STANDARD_STREAM and wanted.text_column is None
    with console.working("reading") if counted else nullcontext():
        dataset = read_dataset(
            arguments.file,
            options=ReadOptions(**given(ReadOptions)),
            distances=metric == "precomputed",
            progress=console.shows_progress,
            recipe=recipe,
            n_neighbors=getattr(arguments, "n_neighbors", 15),
            **given(ColumnOptions),
        )
    _check_for_metric(dataset, metric, wanted.scale)
    return dataset


def _check_for_metric(dataset: Dataset, metric: str, scale: str) -> None:
    """The library's checks count from 0 in the matrix; here the file's own lines and names can be given."""
    if metric == "precomputed" and scale != "none":
        raise ValueError("--scale does not apply to precomputed distances")
    if metric == "jensen_shannon":
        if scale == "standard":
            raise ValueError(
                "--scale standard makes negative values, which jensen_shannon refuses; use minmax"
            )
        for row in flagged_rows(dataset.features, _is_negative)[:1]:
            column, value = first_flagged(dataset.features, row, _is_negative)
            raise ValueError(
                f"{dataset.place(row)}, column {quoted(dataset.names[column])} is negative ({value:g}), "
                "which jensen_shannon does not allow"
            )
    if metric in ("cosine", "jensen_shannon"):
        _warn_of_zero_rows(dataset, metric)


def _warn_of_zero_rows(dataset: Dataset, metric: str) -> None:
    nonzero = flagged_rows(dataset.features, lambda values: values != 0)
    zero = np.setdiff1d(np.arange(dataset.features.shape[0]), nonzero, assume_unique=True)
    if zero.size:
        places = ", ".join(map(dataset.place, zero[:5])) + (" and others" if zero.size > 5 else "")
        warnings.warn(f"all-zero rows have no {metric} distance and get cluster -1: {places}", stacklevel=2)
        warnings.filterwarnings("ignore", "rows of zeros")  # the library's warning of the same


def _is_negative(values: np.ndarray) -> np.ndarray:
    return values < 0
