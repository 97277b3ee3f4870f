"""A prepared data set: a folder with ``X.npy``, ``y.npy`` if it has labels, and ``info.json``.

``carried.csv`` holds the identifiers and labels of a user's file, if it has any. The loader ``raw`` adds
other forms of the rows: ``usual.npy``, and ``given`` as a frame (.parquet), sparse matrix (.npz) or array.
"""

import hashlib
from collections.abc import Iterable
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from experiments.store.files import read_record, reading, write_record

Block = tuple[np.ndarray, np.ndarray | None]  # some rows, and their classes

MAP_ABOVE_BYTES = 2**30


def folder_of(dataset: str) -> Path:
    """Where a data set is prepared."""
    return Path("data", "prepared", dataset)


def save(folder: Path, blocks: Iterable[Block], about: dict[str, Any] | None = None) -> dict[str, Any]:
    """Write the blocks one by one, as uint8 if they come so and else as float32, and return the info."""
    folder.mkdir()
    digest, classes, rows, columns = hashlib.sha256(), [], 0, 0
    with open(folder / "X.npy", "wb") as file:
        for points, labels in blocks:
            points = np.ascontiguousarray(points, np.uint8 if points.dtype == np.uint8 else np.float32)
            if not np.isfinite(points).all():
                row, column = np.argwhere(~np.isfinite(points))[0] + 1
                raise ValueError(f"row {rows + row}, column {column} is not a finite 32-bit number")
            rows, columns = rows + len(points), points.shape[1]
            _write_header(file, points.dtype, (rows, columns))
            file.write(points.data)
            digest.update(points.data)
            if labels is not None:
                classes.append(labels)
    if rows < 3:
        raise ValueError(f"a comparison needs at least 3 rows, not {rows}")
    info: dict[str, Any] = {"rows": rows, "columns": columns, "classes": None, **(about or {})}
    if classes:
        y = np.concatenate(classes).astype(np.int32)
        if (y < 0).all():
            raise ValueError("the label column is empty")
        np.save(folder / "y.npy", y)
        digest.update(y.data)
        info["classes"] = len(np.unique(y[y >= 0]))
    info["sha256"] = digest.hexdigest()
    write_record(folder / "info.json", info)
    return info


def _write_header(file: BinaryIO, dtype: np.dtype, shape: tuple[int, int]) -> None:
    """NumPy pads the header so that the number of rows can grow in place."""
    file.seek(0)
    np.lib.format.write_array_header_1_0(file, {"descr": dtype.str, "fortran_order": False, "shape": shape})
    file.seek(0, 2)


def load_info(folder: Path) -> dict[str, Any]:
    """``rows``, ``columns``, ``classes``, ``sha256``, and the ``recipe``, a hash of what it was made from.

    A user's file may add ``used`` and ``left_out``, which name its columns, and ``notes``. Where a column
    became several, ``sources`` names the one behind each column of ``X.npy``.
    """
    with reading(folder):
        return read_record(folder / "info.json")


def whole_info(folder: Path) -> dict[str, Any]:
    """The info. Raises ``Damaged`` if a file is missing or cut short."""
    with reading(folder):
        info = load_info(folder)
        for name in ("X.npy", "y.npy") if info["classes"] else ("X.npy",):
            np.load(folder / name, mmap_mode="r")
    return info


def load_points(folder: Path) -> np.ndarray:
    """The rows: in memory, or mapped if they are large."""
    load_info(folder)  # refuses a newer format
    path = folder / "X.npy"
    return np.load(path, mmap_mode="c" if path.stat().st_size > MAP_ABOVE_BYTES else None)


def save_forms(folder: Path, forms: dict[str, Any]) -> None:
    from scipy import sparse  # slow to import

    for form, rows in forms.items():
        if sparse.issparse(rows):
            sparse.save_npz(folder / f"{form}.npz", rows)
        elif isinstance(rows, np.ndarray):
            np.save(folder / f"{form}.npy", rows)
        else:
            rows.to_parquet(folder / f"{form}.parquet")


def load_form(folder: Path, form: str | None) -> Any:
    """The rows in that form; or the plain numbers, without one."""
    if form is None:
        return load_points(folder)
    import pandas as pd  # slow to import
    from scipy import sparse

    readers = {".npy": np.load, ".npz": sparse.load_npz, ".parquet": pd.read_parquet}
    with reading(folder):
        (file,) = folder.glob(f"{form}.*")
        return readers[file.suffix](file)


def load_classes(folder: Path) -> np.ndarray | None:
    """The true labels, with -1 where one is unknown, or None."""
    return np.load(folder / "y.npy") if load_info(folder)["classes"] else None


def sample(points: Any, rows: int) -> Any:
    """So many rows of a matrix or a frame, evenly spaced, or all if there are fewer."""
    total = points.shape[0]
    rows = min(rows, total)
    chosen = np.arange(rows) * total // rows
    if isinstance(points, np.ndarray):
        return np.array(points[chosen])  # no longer a memory map
    return getattr(points, "iloc", points)[chosen]
