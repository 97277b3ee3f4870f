"""A user's file, through the readers of ``cluprop cluster``."""

import csv
import re
import sys
import warnings
from collections.abc import Iterator
from contextlib import redirect_stderr
from dataclasses import replace
from pathlib import Path
from typing import Any, TextIO

import numpy as np
import psutil
from scipy import sparse

from cluprop.stages import files
from experiments.data.loaders.counts import principal_components
from experiments.store.prepared import Block

BLOCK_ROWS = 2**16


def read(
    source: str, terminal: TextIO | None, read: dict[str, Any], counts: bool = False, **choices: Any
) -> files.Dataset:
    """The data, with the readers' warnings among its notes."""
    with warnings.catch_warnings(record=True) as caught, redirect_stderr(terminal or sys.stderr):
        warnings.simplefilter("ignore")
        warnings.simplefilter("default", UserWarning)
        try:
            data = files.read_dataset(
                source, options=files.ReadOptions(**read), progress=terminal is not None, **choices
            )
            if counts:
                data = replace(data, features=principal_components(data.features), sources=[])
        except (ValueError, ImportError) as error:
            # Every method must get every row, so rows cannot be skipped here.
            raise ValueError(files.flags_as_keys(str(error).replace("skip, mean or", "mean or"))) from error
    notes = [files.flags_as_keys(note) for note in (*data.notes, *(str(found.message) for found in caught))]
    return replace(data, notes=[re.sub(r"^\w", lambda first: first[0].upper(), note) + "." for note in notes])


def blocks(data: files.Dataset) -> Iterator[Block]:
    points = data.features
    rows, columns = points.shape
    if sparse.issparse(points) and 4 * rows * columns > psutil.virtual_memory().total / 2:
        raise ValueError(
            f"the baselines need dense rows, and {rows} x {columns} would take {4e-9 * rows * columns:.0f} GB"
        )
    for start in range(0, rows, BLOCK_ROWS):
        span = slice(start, start + BLOCK_ROWS)
        block = points[span].astype(np.float32).toarray() if sparse.issparse(points) else points[span]
        yield block, None if data.labels is None else data.labels[span]


def describe(data: files.Dataset) -> dict[str, Any]:
    """For ``info.json``. ``sources`` is given only where a column of the file became several."""
    about = {"used": list(data.used), "left_out": data.left_out, "notes": data.notes}
    return about | ({"sources": list(data.sources)} if len(data.used) < len(data.sources) else {})


def write_carried(data: files.Dataset, folder: Path) -> None:
    """The columns that identify or label the rows, as the user wrote them."""
    if carried := data.carried():
        with open(folder / "carried.csv", "w", encoding="utf-8", newline="", errors="replace") as file:
            csv.writer(file).writerows(zip(*([name, *cells] for name, cells in carried), strict=True))
