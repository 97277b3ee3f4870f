"""PAMAP2: a zip within a zip, with one blank-separated file for each subject and session."""

import re
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path
from zipfile import ZipFile

import numpy as np
import pandas as pd

from experiments.store.prepared import Block

SESSIONS = ("Protocol", "Optional")  # all 18 activities need both
ACTIVITY, FIRST_SENSOR = 1, 3  # the time and the heart rate are dropped
BETWEEN_ACTIVITIES = 0


def load(files: list[Path]) -> Iterator[Block]:
    with ZipFile(files[0]) as outer, tempfile.TemporaryFile(dir=files[0].parent) as unpacked:
        inner_name = next((name for name in outer.namelist() if name.endswith(".zip")), None)
        if inner_name is None:
            raise ValueError(f"{files[0]} holds no second zip file")
        with outer.open(inner_name) as packed:
            shutil.copyfileobj(packed, unpacked)
        with ZipFile(unpacked) as inner:
            for session in SESSIONS:
                pattern = re.compile(rf"PAMAP2_Dataset/{session}/subject\d+\.dat")
                names = sorted(filter(pattern.fullmatch, inner.namelist()))
                if not names:
                    raise ValueError(f"{files[0]} holds no {session} recordings")
                for name in names:
                    with inner.open(name) as file:
                        yield _usable_rows(pd.read_csv(file, sep=r"\s+", header=None).to_numpy(np.float32))


def _usable_rows(table: np.ndarray) -> Block:
    activity, sensors = table[:, ACTIVITY], table[:, FIRST_SENSOR:]
    usable = (activity != BETWEEN_ACTIVITIES) & ~np.isnan(sensors).any(axis=1)
    return sensors[usable], activity[usable]
