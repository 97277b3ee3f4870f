"""Pick from the scores the one setting that stands for a method on a data set."""

import json
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from experiments import formatting
from experiments.config.outputs import Entry
from experiments.formatting import NOT_RUN, OK


@dataclass(frozen=True)
class Pick:
    label: str
    status: str
    rows: pd.DataFrame = field(default_factory=pd.DataFrame)  # the winning setting's, one for each seed
    tuned: dict[str, Any] = field(default_factory=dict)  # its parameters that varied among the settings
    settings: int = 0
    note: str = ""

    @property
    def params(self) -> dict[str, Any]:
        return dict(self.rows["params"].iloc[0]) if len(self.rows) else {}

    def summary(self, measure: str) -> tuple[float | None, float | None]:
        """The mean and the sample standard deviation over seeds, where they are defined."""
        values = self.rows[measure].dropna() if len(self.rows) else pd.Series()
        return (
            float(values.mean()) if len(values) else None,
            float(values.std()) if len(values) > 1 else None,
        )


def rows_of(scores: pd.DataFrame, dataset: str, entry: Entry) -> pd.DataFrame:
    """The rows of an expanded entry's runs on a data set, before its `where`."""
    if scores.empty:
        return scores
    return scores[(scores["dataset"] == dataset) & scores["run"].isin(entry.run)]


def pick(scores: pd.DataFrame, dataset: str, name: str, entry: Entry) -> Pick:
    """The setting with the highest mean AMI over seeds; the first one on a tie, or without labels."""
    rows = rows_of(scores, dataset, entry)
    label = entry.label or (rows["label"].iloc[0] if len(rows) else name)
    if entry.quoted:
        return Pick(label, f"quoted from {entry.quoted}")
    if rows.empty or (rows["status"] == NOT_RUN).all():
        return Pick(label, NOT_RUN)
    rows = rows[[entry.where.items() <= params.items() for params in rows["params"]]]
    if rows.empty:
        return Pick(label, "not in the grid")

    rows = rows.assign(setting=[json.dumps(params, sort_keys=True) for params in rows["params"]])
    finished, unfinished = rows[rows["status"] == OK], rows[rows["status"] != OK]
    if finished.empty:
        return Pick(label, rows["status"].iloc[0])

    mean_ami = finished.groupby("setting", sort=False)["ami"].mean().astype(float)
    winner = finished[finished["setting"] == mean_ami.fillna(float("-inf")).idxmax()].sort_values("seed")
    first = winner.iloc[0]
    tuned = {
        key: value
        for key, value in first["params"].items()
        if any(params.get(key) != value for params in finished["params"])
    }
    failures = [
        f"{formatting.count(group['setting'].nunique(), 'setting')} {status}"
        for status, group in unfinished.groupby("status")
    ]
    note = "; ".join(filter(None, [first["note"], *failures]))
    return Pick(label, OK, winner, tuned, len(mean_ami), note)


def pick_all(scores: pd.DataFrame, dataset: str, entries: dict[str, Entry]) -> dict[str, Pick]:
    return {name: pick(scores, dataset, name, entry) for name, entry in entries.items()}


def narrowed(entry: Entry, where: dict[str, Any]) -> Entry:
    """The entry with more conditions; its own win."""
    return entry.model_copy(update={"where": where | entry.where})
