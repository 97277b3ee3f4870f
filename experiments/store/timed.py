"""What timed jobs leave in their folders: neighbour lists or labels, and ``outcome.json``, which holds

dataset, method, settings, seeds    what was clustered: ``labels-I-SEED.npz`` is of ``settings[I]``
results     the times and memory of each setting and seed that finished
lost        why the others did not, by the setting's place; ``status`` is the first reason, or "ok"
passed      the limits that were passed, with their values
costs       what the job and its search took, for the plan
sizes       of the other files
origin      the commit and the machine
"""

from pathlib import Path
from typing import Any

import numpy as np

from experiments.store.files import read_record, reading
from experiments.store.rows import Key, setting_text


class Stopped(Exception):
    """Work ended early, and the ``status`` is its result. ``limit`` names a limit that is the reason."""

    def __init__(self, status: str, limit: str | None = None) -> None:
        super().__init__(status, limit)
        self.status, self.limit = status, limit


class NotRun(Stopped):
    """Raised by work that has a reason not to start."""


def read_outcome(folder: Path | str) -> dict[str, Any]:
    """The record that a supervised job left in ``folder``."""
    with reading(folder):
        return read_record(Path(folder, "outcome.json"))


def whole_outcome(folder: Path) -> dict[str, Any]:
    """The outcome. Raises ``Damaged`` if a file is missing or cut short."""
    with reading(folder):
        outcome = read_outcome(folder)
        for name, size in outcome["sizes"].items():
            if (folder / name).stat().st_size != size:
                raise ValueError(f"{name} has changed its size")
    return outcome


def save_lists(folder: Path, seed: int, indices: np.ndarray, distances: np.ndarray) -> None:
    np.save(folder / f"indices-{seed}.npy", indices)
    np.save(folder / f"distances-{seed}.npy", distances)


def finished_search(folder: Path | str, seed: int) -> dict[str, Any]:
    """The record of the search with ``seed``, which must have ended within its limits."""
    outcome = read_outcome(folder)
    for result in outcome["results"]:
        if result["seed"] == seed:
            return result
    status = outcome["status"].removesuffix(" in the search") + " in the search"
    raise NotRun(status, next(iter(outcome["passed"]), None))


def load_lists(folder: Path | str, seed: int, k: int) -> tuple[np.ndarray, np.ndarray, float]:
    """The first ``k`` indices and distances of each list, and the seconds that the whole search took."""
    seconds = finished_search(folder, seed)["seconds"]
    with reading(folder):
        indices, distances = (
            np.load(Path(folder, f"{name}-{seed}.npy"), mmap_mode="r")[:, :k]
            for name in ("indices", "distances")
        )
    return np.asarray(indices), np.asarray(distances), seconds


def labels_file(folder: Path, setting: int, seed: int) -> Path:
    return folder / f"labels-{setting}-{seed}.npz"


def labels_files(folder: Path) -> dict[Key, Path]:
    """The file of each clustering that finished, by the key of its row."""
    outcome = read_outcome(folder)
    texts = [setting_text(setting) for setting in outcome["settings"]]
    return {
        (outcome["dataset"], outcome["method"], texts[index], seed): labels_file(folder, index, seed)
        for index, seed in ((result["setting"], result["seed"]) for result in outcome["results"])
    }


def save_labels(
    folder: Path, setting: int, seed: int, labels: np.ndarray, **seconds: float
) -> dict[str, Any]:
    """Save a clustering, and return its record."""
    np.savez_compressed(labels_file(folder, setting, seed), labels=labels.astype(np.int32, copy=False))
    return {"setting": setting, "seed": seed, **seconds}


def load_labels(file: Path | str) -> np.ndarray:
    with np.load(file) as archive:
        return archive["labels"]
