"""A user's file, read and prepared as ``cluprop cluster`` does under a named metric."""

import csv
import re
import sys
import warnings
from collections.abc import Iterator
from contextlib import redirect_stderr
from pathlib import Path
from typing import Any, NamedTuple, TextIO

import numpy as np
import psutil
from scipy import sparse

from cluprop.stages import ColumnOptions, Preparation, ReadOptions, flags_as_keys, progress, read_dataset
from experiments.data.loaders.counts import principal_components
from experiments.store.prepared import Block

BLOCK_ROWS = 2**16


class Prepared(NamedTuple):
    points: Any
    dataset: Any  # as ``read_dataset`` gives it
    columns: Any  # those of the preparation
    notes: list[str]


def read(
    source: str, terminal: TextIO | None, read: dict[str, Any], counts: bool = False, **choices: Any
) -> Prepared:
    """The data, with the readers' warnings among its notes."""
    with warnings.catch_warnings(record=True) as caught, redirect_stderr(terminal or sys.stderr):
        warnings.simplefilter("ignore")
        warnings.simplefilter("default", UserWarning)
        try:
            with progress.shown(terminal is not None):
                dataset = read_dataset(source, ReadOptions(**read), ColumnOptions(**choices), "euclidean")
                preparation, _, points, _ = Preparation.learn(dataset.given, "euclidean", choices["scale"])
            points = principal_components(points) if counts else points
        except (ValueError, ImportError) as error:
            # Every method must get every row, so rows cannot be skipped here.
            raise ValueError(flags_as_keys(str(error).replace("skip, mean or", "mean or"))) from error
    steps = [step for step in preparation.steps() if not step.startswith("left out")]  # see ``describe``
    notes = [*dataset.notes, *steps, *(str(found.message) for found in caught)]
    notes = [re.sub(r"^\w", lambda first: first[0].upper(), flags_as_keys(note)) + "." for note in notes]
    return Prepared(points, dataset, preparation.columns, notes)


def blocks(data: Prepared) -> Iterator[Block]:
    points, classes = data.points, data.dataset.classes
    rows, columns = points.shape
    if sparse.issparse(points) and 4 * rows * columns > psutil.virtual_memory().total / 2:
        raise ValueError(
            f"the baselines need dense rows, and {rows} x {columns} would take {4e-9 * rows * columns:.0f} GB"
        )
    for start in range(0, rows, BLOCK_ROWS):
        span = slice(start, start + BLOCK_ROWS)
        block = points[span].astype(np.float32).toarray() if sparse.issparse(points) else points[span]
        yield block, None if classes is None else classes[span]


def describe(data: Prepared) -> dict[str, Any]:
    """For ``info.json``."""
    left_out = [*data.columns.left_out, *data.dataset.given.options.drop]
    used = [] if data.columns.numbers is None else list(data.columns.used)  # a bare matrix has no names
    return {"used": used, "left_out": left_out, "notes": data.notes}


def write_carried(data: Prepared, folder: Path) -> None:
    """The columns that identify or label the rows, as the user wrote them: all but the clustered numbers."""
    table, columns = data.dataset.table, data.columns
    numbers = set() if columns.text_model else set(columns.numbers or ())
    carried = {name: table.cells(name) for name in table.written if name not in numbers}
    carried |= {name: cells for name, cells in data.dataset.written_classes.items() if name not in carried}
    if carried:
        with open(folder / "carried.csv", "w", encoding="utf-8", newline="", errors="replace") as file:
            csv.writer(file).writerows(zip(*([name, *cells] for name, cells in carried.items()), strict=True))
