"""The arrays that timed jobs leave in their folders: neighbour lists and labels."""

from pathlib import Path
from typing import Any

import numpy as np

from experiments.jobs.supervise import NotRun, read_outcome


def save_lists(folder: Path, seed: int, indices: np.ndarray, distances: np.ndarray) -> None:
    np.save(folder / f"indices-{seed}.npy", indices)
    np.save(folder / f"distances-{seed}.npy", distances)


def finished_search(folder: Path | str, seed: int) -> dict[str, Any]:
    """The record of the search with ``seed``, which must have ended within its limits."""
    outcome = read_outcome(folder)
    for result in outcome["results"]:
        if result["seed"] == seed:
            return result
    raise NotRun(outcome["status"].removesuffix(" in the search") + " in the search")


def load_lists(folder: Path | str, seed: int, k: int) -> tuple[np.ndarray, np.ndarray, float]:
    """The first ``k`` indices and distances of each list, and the seconds that the whole search took."""
    seconds = finished_search(folder, seed)["seconds"]
    indices, distances = (
        np.array(np.load(Path(folder, f"{name}-{seed}.npy"), mmap_mode="r")[:, :k], order="C")
        for name in ("indices", "distances")
    )
    return indices, distances, seconds


def labels_file(folder: Path, setting: int, seed: int) -> Path:
    return folder / f"labels-{setting}-{seed}.npz"


def save_labels(
    folder: Path, setting: int, seed: int, labels: np.ndarray, **seconds: float
) -> dict[str, Any]:
    """Save a clustering, and return its record."""
    np.savez_compressed(labels_file(folder, setting, seed), labels=labels.astype(np.int32, copy=False))
    return {"setting": setting, "seed": seed, **seconds}
