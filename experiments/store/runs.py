"""``runs/`` of a study or the reference: all that drawing needs, with no data and no cache.

DATASET/METHOD.tsv          rows of scores
DATASET/info.json           the shape and hash of the prepared data, and what was clustered
DATASET/layout.npz          where a picture of clusters puts its marks
DATASET/METHOD/HASH.npz     the labels of a setting's first seed, where a picture or an agreement needs them
costs.json                  what each job took, for the plan
sources.json                the folders of the cache that hold all labels; the reference has none
"""

import os
from collections import defaultdict
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from experiments.store.files import copy_file, digest, read_record, write_record
from experiments.store.rows import Row, merged, read_rows, write_rows

REFERENCE = Path("results/reference")


class RunsFolder:
    def __init__(self, path: Path | str) -> None:
        self.path = Path(path)

    def rows(self) -> list[Row]:
        return [row for file in sorted(self.path.rglob("[!.]*.tsv")) for row in read_rows(file)]

    def add_rows(self, rows: Iterable[Row]) -> None:
        files = defaultdict(list)
        for row in rows:
            files[self.path / row["dataset"] / f"{row['method']}.tsv"].append(row)
        for file, new in files.items():
            write_rows(file, [*(read_rows(file) if file.exists() else []), *new])

    def info_file(self, dataset: str) -> Path:
        return self.path / dataset / "info.json"

    def info(self, dataset: str) -> dict[str, Any]:
        """Empty where the data set was not prepared."""
        return read_record(self.info_file(dataset)) if self.info_file(dataset).exists() else {}

    def layout_file(self, dataset: str) -> Path:
        return self.path / dataset / "layout.npz"

    def labels_file(self, dataset: str, method: str, setting: str) -> Path:
        return self.path / dataset / method / f"{digest(setting)}.npz"

    def costs(self) -> dict[str, dict[str, float]]:
        file = self.path / "costs.json"
        return read_record(file)["jobs"] if file.exists() else {}

    def add_costs(self, costs: Mapping[str, dict[str, float]]) -> None:
        if costs:
            write_record(self.path / "costs.json", {"jobs": dict(sorted({**self.costs(), **costs}.items()))})

    def sources(self) -> list[Path]:
        file = self.path / "sources.json"
        return [self.path / folder for folder in read_record(file)["folders"]] if file.exists() else []

    def set_sources(self, folders: Iterable[str]) -> None:
        write_record(
            self.path / "sources.json", {"folders": [os.path.relpath(f, self.path) for f in folders]}
        )

    def add(self, other: "RunsFolder") -> None:
        """Take in what another folder holds."""
        self.add_rows(other.rows())
        self.add_costs(other.costs())
        for file in (*other.path.rglob("[!.]*.npz"), *other.path.rglob("info.json")):
            copy_file(file, self.path / file.relative_to(other.path))


def latest_rows(study: Path) -> list[Row]:
    """Each run that a study's tables, figures and single cells hold, once: as it was last written."""
    files = [file for part in ("runs", "cells") for file in (study / part).rglob("[!.]*.tsv")]
    return merged(row for file in sorted(files, key=os.path.getmtime) for row in read_rows(file))
