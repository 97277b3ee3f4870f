"""Gagolewski's benchmark sets: a file of points, and one of labels from 1 with 0 for noise."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from experiments.store.prepared import Block


def load(files: list[Path]) -> Iterator[Block]:
    points_file, labels_file = files
    yield np.loadtxt(points_file), np.loadtxt(labels_file, dtype=np.int32) - 1
