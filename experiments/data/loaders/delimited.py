"""UCI's tables, one below the other: no header, ``?`` for missing, the label at one end."""

from collections.abc import Iterator
from pathlib import Path
from typing import Literal

import numpy as np
import pandas as pd

from experiments.store.prepared import Block


def load(
    files: list[Path], label: Literal["first", "last"], label_width: int = 1, blanks: bool = False
) -> Iterator[Block]:
    """A label wider than one column is one-hot. Missing values get the mean, and text is one-hot encoded."""
    separator = r"\s+" if blanks else ","
    table = pd.concat(
        pd.read_csv(file, sep=separator, header=None, na_values="?", skipinitialspace=True, low_memory=False)
        for file in files
    )
    label_columns = table.columns[:label_width] if label == "first" else table.columns[-label_width:]
    classes = table.groupby(list(label_columns)).ngroup().to_numpy()
    points = pd.get_dummies(table.drop(columns=label_columns), dtype=np.float32)
    yield points.fillna(points.mean()).to_numpy(np.float32), classes
