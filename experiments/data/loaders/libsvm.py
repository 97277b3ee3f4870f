"""MNIST8M: xz-compressed LIBSVM text of pixel values, read a piece at a time into bytes."""

import lzma
from collections.abc import Iterator
from io import BytesIO
from pathlib import Path

import numpy as np
from sklearn.datasets import load_svmlight_file

from experiments.data.store import Block

PIECE_BYTES = 2**25


def load(files: list[Path], columns: int) -> Iterator[Block]:
    with lzma.open(files[0]) as file:
        while piece := file.read(PIECE_BYTES) + file.readline():
            points, classes = load_svmlight_file(
                BytesIO(piece), n_features=columns, dtype=np.float32, zero_based=False
            )
            if (points.data != points.data.round().clip(0, 255)).any():
                raise ValueError(f"{files[0]} has values that are not whole numbers from 0 to 255")
            yield points.astype(np.uint8).toarray(), classes
