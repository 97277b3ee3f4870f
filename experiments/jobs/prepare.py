"""Raw files to a prepared array."""

from collections.abc import Iterable, Iterator
from importlib import import_module
from pathlib import Path

import numpy as np

from experiments.data import store
from experiments.data.download import DownloadError, verify
from experiments.jobs.task import Task
from experiments.storage import Damaged, atomic


def prepare(task: Task) -> None:
    """Where the files cannot be parsed, a download that has since been damaged is named as the cause."""
    try:
        _prepare(task)
    except Exception:
        for file, sha256 in task.params["downloads"].items():
            try:
                verify(Path(file), Path(file).suffix, sha256)
            except DownloadError as error:
                raise Damaged(file, str(error)) from error
        raise


def _prepare(task: Task) -> None:
    """Parse the files with their loader, scale the columns, and check the shape."""
    params = task.params
    files = [Path(file) for file in params["files"]]
    if params["sha256"]:
        try:
            verify(files[0], files[0].suffix, params["sha256"])
        except DownloadError as error:
            raise ValueError(f"{files[0]}: {error}") from error
    blocks = import_module(params["loader"]).load(files, **params["options"])
    if params["scale"] != "none":
        blocks = _scaled(blocks, params["scale"])
    with atomic(task.output) as folder:
        info = store.save(folder, blocks)
        for side, expected in zip(("rows", "columns"), params["shape"] or (), strict=False):
            if expected not in (None, info[side]):
                raise ValueError(f"the data has {info[side]} {side}, where its `shape` says {expected}")
    print(info)


def _scaled(blocks: Iterable[store.Block], how: str) -> Iterator[store.Block]:
    from sklearn.preprocessing import minmax_scale, scale

    points, classes = zip(*blocks, strict=True)
    scaler = {"minmax": minmax_scale, "standard": scale}[how]
    yield scaler(np.concatenate(points, dtype=np.float64)), np.concatenate(classes)
