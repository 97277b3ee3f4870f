"""What tables, figures and claims are made from: the frame of scores, and the study around it."""

import shlex
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import quote

import numpy as np
import pandas as pd
from PIL import Image

from experiments.formatting import MEASURE_TITLES, NOT_RUN, SCORES, TIMES, count
from experiments.store.rows import COLUMNS as ROW_COLUMNS
from experiments.store.rows import NUMBERS, Row, read_rows, setting_text
from experiments.store.runs import RunsFolder

COLUMNS = ("run", "label", "dataset", "params", "seed", "status", "note", "labels_file", "default", "told")


@dataclass(frozen=True)
class DatasetInfo:
    """``note`` says how the data was prepared."""

    title: str
    note: str = ""
    credit: str = ""


@dataclass(frozen=True)
class Context:
    """The study that an output belongs to, and the folder that it is drawn from."""

    study: str
    title: str
    out_dir: Path
    datasets: Mapping[str, DatasetInfo]
    runs: RunsFolder
    description: str = ""
    command: str = "snakemake --cores all"  # remakes the table or figure whose name is appended
    measures: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)  # the fields of each OwnMeasure

    @classmethod
    def from_plan(cls, planned: Mapping[str, Any], runs: RunsFolder, **changes: Any) -> "Context":
        datasets = {name: DatasetInfo(**described) for name, described in planned["datasets"].items()}
        return cls(
            **{**planned, "out_dir": Path(planned["out_dir"]), "datasets": datasets, **changes}, runs=runs
        )

    def dataset_title(self, name: str) -> str:
        return self.datasets[name].title if name in self.datasets else name

    def measure_title(self, measure: str) -> str:
        return MEASURE_TITLES.get(measure) or self.measures.get(measure, {}).get("label") or measure

    def better(self, measure: str) -> str:
        """Whether `higher` or `lower` values win; empty where the methods do not compete."""
        if measure in MEASURE_TITLES:
            return "higher" if measure in SCORES else "lower" if measure in TIMES else ""
        return "higher" if self.measures.get(measure, {}).get("higher_is_better", True) else "lower"

    def cell_command(self, table: str, dataset: str, method: str) -> str:
        """Runs the cell's jobs again, and prints it beside the reference."""
        target = f"results/{self.study}/cells/{table}/{dataset}/{quote(method, safe='')}.txt"
        return f"{self.command} {shlex.quote(target)} --forcerun cluster"

    def layout(self, dataset: str) -> tuple[np.ndarray, np.ndarray, list[str]]:
        """The rows that a picture shows, their places, and the names of the two axes."""
        with np.load(self.runs.layout_file(dataset)) as layout:
            return layout["rows"], layout["places"], layout["axes"].tolist()


def is_blank(png: Path) -> bool:
    """Whether a figure had nothing to show, as the comment in its file says."""
    with Image.open(png) as image:
        return image.info.get("Comment") == NOT_RUN


def rows_behind(sweeps: Sequence[Mapping[str, Any]], runs: RunsFolder) -> list[Row]:
    """The rows in ``runs`` of the settings that the planned ``sweeps`` ask for."""
    wanted: dict[Path, set[str]] = defaultdict(set)
    for sweep in sweeps:
        file = runs.path / sweep["dataset"] / f"{sweep['method']}.tsv"
        wanted[file].update(map(setting_text, sweep["settings"]))
    files = sorted(file for file in wanted if file.exists())
    return [row for file in files for row in read_rows(file) if row["setting"] in wanted[file]]


def scores_frame(sweeps: Sequence[Mapping[str, Any]], rows: Sequence[Row], runs: RunsFolder) -> pd.DataFrame:
    """The ``rows`` that the planned ``sweeps`` ask for. A setting that has none gets one that says why."""
    by_setting = defaultdict(list)
    for row in rows:
        by_setting[row["dataset"], row["method"], row["setting"]].append(row)

    records = []
    for sweep in sweeps:
        for params in sweep["settings"]:
            key, planned = (sweep["dataset"], sweep["method"], setting_text(params)), sweep["uncut_seeds"]
            found = [row for row in by_setting[key] if row["seed"] in sweep["seeds"]]
            cut = [f"{count(len(found), 'seed')} instead of {planned}"] if 0 < len(found) < planned else []
            note, labels = "; ".join(cut + sweep["notes"]), runs.labels_file(*key)
            shared = {**sweep, "params": params, "note": note, "labels_file": labels}
            records += [shared | row for row in found or [{"seed": 0}]]
    # All else that a row holds, but for its names and origin, is a measure.
    numbers = sorted({*NUMBERS, *(key for row in rows for key in row if key not in ROW_COLUMNS)})
    frame = pd.DataFrame(records, columns=[*COLUMNS, *numbers]).astype(dict.fromkeys(numbers, float))
    return frame.assign(labelled=100 - frame["noise"])
