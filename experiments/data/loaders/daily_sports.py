"""Daily and Sports Activities: a zip of files ``aACTIVITY/pPERSON/sSEGMENT.txt``, a reading a line."""

import re
from collections.abc import Iterator
from pathlib import Path
from zipfile import ZipFile

import numpy as np

from experiments.store.prepared import Block

SEGMENT = re.compile(r"(?:.*/)?data/a(\d+)/p(\d+)/s(\d+)\.txt")


def load(files: list[Path]) -> Iterator[Block]:
    """By activity, person and segment, so that every archive of these files gives the same rows."""
    with ZipFile(files[0]) as archive:
        found = filter(None, map(SEGMENT.fullmatch, archive.namelist()))
        segments = {tuple(map(int, match.groups())): match.string for match in found}
        if not segments:
            raise ValueError(f"{files[0]} holds no file such as data/a01/p1/s01.txt")
        for (activity, _, _), name in sorted(segments.items()):
            readings = np.loadtxt(archive.read(name).splitlines(), delimiter=",", ndmin=2)
            yield readings, np.full(len(readings), activity)
