"""A user's file, through the readers of ``cluprop cluster``."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import psutil
from scipy import sparse

from cluprop.stages import ReadOptions, read_dataset
from experiments.data.store import Block

BLOCK_ROWS = 2**16


def load(files: list[Path], read: dict[str, Any], **choices: Any) -> Iterator[Block]:
    try:
        data = read_dataset(files[0], options=ReadOptions(**read), **choices)
    except ValueError as error:
        raise ValueError(re.sub(r"(?<![\w-])--([a-z][a-z-]+)", _key_for_flag, str(error))) from error
    print(f"columns: {', '.join(map(str, data.names))}", *data.notes, sep="\n")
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


def _key_for_flag(flag: re.Match[str]) -> str:
    """The readers' messages name command-line flags; here the user sets keys."""
    key = flag[1].replace("-", "_")
    return f"read.{key}" if key in ReadOptions.__dataclass_fields__ else key
