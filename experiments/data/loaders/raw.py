"""A file in three forms: as it comes, as plain numbers, and after the preparation that is usual for its kind.

CluProp's defaults get the first, and each rival both of the others. None of them uses CluProp's preparation.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse
from sklearn.decomposition import TruncatedSVD
from sklearn.feature_extraction.text import TfidfTransformer
from sklearn.preprocessing import minmax_scale

from cluprop.stages import ColumnOptions, ReadOptions, read_dataset
from experiments.data.loaders.counts import COMPONENTS, principal_components
from experiments.store.prepared import Block

MOST_SKEW = 1  # a column with a longer right tail is put on a log scale
CATEGORY_WEIGHT = 0.25  # of each 0/1 column, beside numbers that range from 0 to 1


def load(files: list[Path], kind: str, **options: Any) -> Iterator[Block]:
    """The plain numbers: a gap has its column's median, and each category a 0/1 column."""
    data, classes = _read(files[0], **options)
    yield np.hstack(_numbers_and_categories(data)), classes


def forms(files: list[Path], kind: str, **options: Any) -> dict[str, Any]:
    """The other two forms. ``kind`` is table, genes (counts), words (counts) or wide (such as embeddings)."""
    data, _ = _read(files[0], **options)
    numbers, categories = _numbers_and_categories(data)
    if kind in ("genes", "words"):
        data = sparse.csr_matrix(numbers)
    match kind:
        case "table":
            scaled = [minmax_scale(_unskewed(column)) for column in numbers.T]
            usual = np.column_stack([*scaled, CATEGORY_WEIGHT * categories])
        case "genes":
            usual = principal_components(data)
        case "words":
            components = TruncatedSVD(min(COMPONENTS, min(data.shape) - 1), random_state=0)
            usual = components.fit_transform(TfidfTransformer().fit_transform(data))
        case "wide":
            usual = numbers - numbers.mean(axis=0)
        case _:
            raise ValueError(f"options.kind must be table, genes, words or wide, not {kind!r}")
    return {"given": data, "usual": usual.astype(np.float32)}


def _read(file: Path, array: str | None = None, **columns: Any) -> tuple[Any, np.ndarray | None]:
    """The frame or matrix, without the ``label_column`` and those to ``drop``; and the classes."""
    dataset = read_dataset(file, ReadOptions(array=array), ColumnOptions(**columns), "auto")
    return dataset.given.data, dataset.classes


def _numbers_and_categories(data: Any) -> tuple[np.ndarray, np.ndarray]:
    frame = pd.DataFrame(data.toarray() if sparse.issparse(data) else data)
    numbers = frame.select_dtypes("number")
    indicators = [
        pd.get_dummies(frame[name]) for name in frame.columns.difference(numbers.columns, sort=False)
    ]
    filled = numbers.fillna(numbers.median()).to_numpy(np.float64)
    return filled, np.hstack([np.empty((len(frame), 0)), *indicators])


def _unskewed(column: np.ndarray) -> np.ndarray:
    if column.min() < 0 or not pd.Series(column).skew() > MOST_SKEW:
        return column
    return np.log(column) if column.min() > 0 else np.log1p(column)
