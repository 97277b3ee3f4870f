"""What tables, figures and claims are made from: the frame of scores, and the study around it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from experiments.data import store
from experiments.scores import MEASURES
from experiments.storage import read_record

NAMES = ("experiment", "run", "method", "label", "dataset")
NUMBERS = (
    *MEASURES,
    *("clusters", "noise", "seconds", "neighbor_seconds", "propagation_seconds", "peak_mb", "threads"),
)
COLUMNS = (*NAMES, "params", "seed", "status", *NUMBERS, "note", "command", "labels_file")


@dataclass(frozen=True)
class DatasetInfo:
    """``note`` says how the data was prepared. A skipped data set has no ``rows`` and ``columns``."""

    title: str
    note: str = ""
    credit: str = ""
    labelled: bool = True
    rows: int | None = None
    columns: int | None = None


@dataclass(frozen=True)
class Context:
    """The study that an output belongs to."""

    study: str
    title: str
    out_dir: Path
    datasets: Mapping[str, DatasetInfo]
    description: str = ""
    command: str = "snakemake --cores all"  # remakes the table or figure whose name is appended

    @classmethod
    def from_plan(cls, planned: Mapping[str, Any]) -> "Context":
        """The context that a job was given, with the shapes of the prepared data sets."""
        datasets = {}
        for name, described in planned["datasets"].items():
            fields = dict(described)
            if folder := fields.pop("folder"):
                info = store.load_info(Path(folder))
                fields.update(rows=info["rows"], columns=info["columns"])
            datasets[name] = DatasetInfo(**fields)
        return cls(**{**planned, "out_dir": Path(planned["out_dir"]), "datasets": datasets})

    def load(self, dataset: str) -> tuple[np.ndarray, np.ndarray | None]:
        """The prepared rows of a data set, and its true labels if it has any."""
        folder = store.folder_of(dataset)
        return store.load_points(folder), store.load_classes(folder)


def scores_frame(sweeps: Sequence[Mapping[str, Any]]) -> pd.DataFrame:
    """One row for each experiment, run, data set, setting and seed of the planned ``sweeps``."""
    frame = pd.DataFrame([row for sweep in sweeps for row in _rows(sweep)], columns=list(COLUMNS))
    return frame.astype(dict.fromkeys(NUMBERS, float))


def _rows(sweep: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    shared = {key: sweep[key] for key in (*NAMES, "note", "command")}
    scored = read_record(Path(sweep["scores"])) if sweep["scores"] else {"status": sweep["status"]}
    finished = {(result["setting"], result["seed"]): result for result in scored.get("results", [])}
    for index, params in enumerate(sweep["settings"]):
        for seed in sweep["seeds"]:
            result = finished.get((index, seed), {"status": scored["status"]})
            yield {**shared, "params": params, "seed": seed, "status": "ok", **result}


def load_labels(row: Any) -> np.ndarray:
    """The clustering behind a row of the frame (a series, a mapping or a named tuple)."""
    with np.load(row.labels_file if hasattr(row, "labels_file") else row["labels_file"]) as archive:
        return archive["labels"]
