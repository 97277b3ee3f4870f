"""Raw files to a prepared array."""

from collections.abc import Iterable, Iterator
from importlib import import_module
from pathlib import Path

import numpy as np

from experiments.data.download import DownloadError, verify
from experiments.jobs.task import Task
from experiments.store import prepared
from experiments.store.files import Damaged, atomic, digest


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
    """Parse the files with their loader, scale the columns, and check the shape and the hash."""
    params = task.params
    for file, sha256 in params["hashes"].items():
        try:
            verify(Path(file), Path(file).suffix, sha256)
        except DownloadError as error:
            raise ValueError(f"{file}: {error}") from error
    loader, recipe = import_module(params["loader"]), {"recipe": digest(params)}
    with atomic(task.output) as folder:
        if hasattr(loader, "describe"):  # a user's file, which has named columns
            data = loader.read(terminal=task.terminal, **params["options"])
            info = prepared.save(folder, loader.blocks(data), loader.describe(data) | recipe)
            loader.write_carried(data, folder)
        else:
            files = [Path(file) for file in params["files"]]
            blocks = loader.load(files, **params["options"])
            blocks = blocks if params["scale"] == "none" else _scaled(blocks, params["scale"])
            info = prepared.save(folder, blocks, recipe)
            if hasattr(loader, "forms"):
                prepared.save_forms(folder, loader.forms(files, **params["options"]))
        for side, expected in zip(("rows", "columns"), params["shape"] or (), strict=False):
            if expected not in (None, info[side]):
                raise ValueError(f"the data has {info[side]} {side}, where its `shape` says {expected}")
        if params["rows_sha256"] not in (None, info["sha256"]):
            raise ValueError(f"the hash of its rows is {info['sha256']}, not its `rows_sha256`")
    print(f"{info['rows']} rows, {info['columns']} columns, {info['classes'] or 'no'} classes")
    if "used" in info:
        print(f"columns: {', '.join(info['used']) or 'all'}", *info["notes"], sep="\n")


def _scaled(blocks: Iterable[prepared.Block], how: str) -> Iterator[prepared.Block]:
    from sklearn.preprocessing import minmax_scale, scale

    points, classes = zip(*blocks, strict=True)
    scaler = {"minmax": minmax_scale, "standard": scale}[how]
    yield scaler(np.concatenate(points, dtype=np.float64)), np.concatenate(classes)
