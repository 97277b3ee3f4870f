"""A study's runs, for pandas."""

import json
import os
from pathlib import Path

import pandas as pd

from experiments.store.rows import Key, key_of, numbers_of
from experiments.store.runs import RunsFolder, latest_rows
from experiments.store.timed import labels_files, load_labels


def load_runs(study: Path | str, labels: bool = True) -> pd.DataFrame:
    """A row for each data set, method, setting and seed of a folder such as ``results/demo``.

    ``setting`` is a dict. ``labels`` is an array, or None where a run has none or the cache has lost them.
    """
    if not (rows := latest_rows(Path(study))):
        raise ValueError(f"there are no runs in {Path(study, 'runs')}")
    names = ["dataset", "method", "setting", "seed", "status", *numbers_of(rows), "commit"]
    frame = pd.DataFrame(rows, columns=names).astype(dict.fromkeys(numbers_of(rows), float))
    frame["setting"] = frame["setting"].map(json.loads)
    if labels:
        files = _labels_files(Path(study, "runs"), list(map(key_of, rows)))
        arrays = [load_labels(files[key]) if key in files else None for key in map(key_of, rows)]
        frame["labels"] = pd.Series(arrays, dtype=object)
    return frame


def _labels_files(runs: Path, keys: list[Key]) -> dict[Key, Path]:
    """Those in the cache, and else the first seeds' that are kept for a picture."""
    folders = [RunsFolder(path) for path in sorted([runs, *runs.glob("[!.]*")], key=os.path.getmtime)]
    kept = ((key, folder.labels_file(*key[:3])) for folder in folders for key in keys if key[3] == 0)
    files = {key: file for key, file in kept if file.exists()}
    for source in (source for folder in folders for source in folder.sources() if source.exists()):
        files |= labels_files(source)
    return files
