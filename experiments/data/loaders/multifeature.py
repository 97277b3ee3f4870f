"""Multiple Features: six files side by side, with the digits in order."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from experiments.store.prepared import Block

ROWS_PER_DIGIT = 200


def load(files: list[Path]) -> Iterator[Block]:
    points = np.hstack([np.loadtxt(file) for file in files])
    yield points, np.arange(len(points)) // ROWS_PER_DIGIT
