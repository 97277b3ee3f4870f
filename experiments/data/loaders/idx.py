"""MNIST's IDX files: images then labels, for each part."""

import gzip
import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np

UNSIGNED_BYTES = b"\0\0\x08"


def load(files: list[Path]) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    for images_file, labels_file in zip(files[::2], files[1::2], strict=True):
        images, labels = _read(images_file), _read(labels_file)
        if len(images) != len(labels):
            raise ValueError(f"{images_file} has {len(images)} images for {len(labels)} labels")
        yield images.reshape(len(images), -1), labels


def _read(path: Path) -> np.ndarray:
    content = gzip.decompress(path.read_bytes())
    if not content.startswith(UNSIGNED_BYTES):
        raise ValueError(f"{path} is not an IDX file of bytes")
    shape = np.frombuffer(content, ">u4", count=content[3], offset=4).tolist()
    return np.frombuffer(content, np.uint8, math.prod(shape), offset=4 + 4 * len(shape)).reshape(shape)
