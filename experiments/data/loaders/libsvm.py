"""MNIST8M: xz-compressed LIBSVM text of pixel values, read a piece at a time into bytes."""

import lzma
from collections.abc import Iterator
from io import BytesIO
from pathlib import Path

import numpy as np
import pandas as pd

from experiments.store.prepared import Block

PIECE_BYTES = 2**25
_SPACES_TO_LINE_ENDS = bytes.maketrans(b" \t", b"\n\n")


def load(files: list[Path], columns: int) -> Iterator[Block]:
    with lzma.open(files[0]) as file:
        while piece := file.read(PIECE_BYTES) + file.readline():
            if lines := [line for text in piece.split(b"\n") if (line := text.partition(b"#")[0].strip())]:
                try:
                    yield _parse(lines, columns)
                except ValueError as error:
                    raise ValueError(f"{files[0]} is not LIBSVM text of pixels: {error}") from None


def _parse(lines: list[bytes], columns: int) -> Block:
    """As a table of ``column:value``, with the class in column 0. scikit-learn's reader is far slower."""
    text = b" 0:".join([b"", *lines]).translate(_SPACES_TO_LINE_ENDS)
    table = pd.read_csv(BytesIO(text), sep=":", header=None, dtype={0: np.int64, 1: np.float32})
    places, values = table[0].to_numpy(), table[1].to_numpy()
    is_class = places == 0
    if is_class.sum() != len(lines) or places.min() < 0 or places.max() > columns:
        raise ValueError(f"columns must be numbered from 1 to {columns}")
    if (np.diff(places)[~is_class[1:]] <= 0).any():
        raise ValueError("each row's columns must be in rising order, with none repeated")
    pixels = values[~is_class]
    if (pixels != pixels.round().clip(0, 255)).any():
        raise ValueError("values must be whole numbers from 0 to 255")
    points = np.zeros((len(lines), columns), np.uint8)
    points[np.cumsum(is_class)[~is_class] - 1, places[~is_class] - 1] = pixels
    return points, values[is_class]
