"""Pick from the scores the one setting that stands for a method on a data set, by a protocol.

best      the highest mean AMI on this data set
default   the method's stated setting
transfer  the highest mean AMI on the other data sets
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import pandas as pd

from experiments.config.outputs import Entry, Shown
from experiments.formatting import NOT_RUN, OK, count
from experiments.store.rows import setting_text

_PROTOCOLS = {
    "best": "where a method has several settings, the true labels picked the one with the best mean AMI, "
    "which favours a large grid",
    "default": "each method is at its one stated setting, which no true label picked",
    "transfer": "on each data set, a method is at the setting with the best mean AMI on the other data sets",
}


@dataclass(frozen=True)
class Pick:
    label: str
    status: str
    rows: pd.DataFrame = field(default_factory=pd.DataFrame)  # the winning setting's, one for each seed
    tuned: dict[str, Any] = field(default_factory=dict)  # its parameters that varied among the settings
    settings: int = 0  # how many it was picked from
    note: str = ""
    told_classes: bool = False

    @property
    def params(self) -> dict[str, Any]:
        return dict(self.rows["params"].iloc[0]) if "params" in self.rows else {}

    def summary(self, measure: str) -> tuple[float | None, float | None]:
        """The mean and the sample standard deviation over seeds, where they are defined."""
        values = self.rows[measure].dropna() if measure in self.rows else pd.Series()
        return (
            float(values.mean()) if len(values) else None,
            float(values.std()) if len(values) > 1 else None,
        )


def rows_of(scores: pd.DataFrame, datasets: list[str], entry: Entry) -> pd.DataFrame:
    """The rows of an expanded entry's runs on the data sets, before its `where`."""
    return scores[scores["dataset"].isin(datasets) & scores["run"].isin(entry.run)]


def pick(scores: pd.DataFrame, dataset: str, name: str, entry: Entry, spec: Shown) -> Pick:
    """The first setting wins on a tie, or without labels."""
    rows = rows_of(scores, [dataset], entry)
    label = entry.label or (rows["label"].iloc[0] if len(rows) else name)
    if entry.quoted:
        return Pick(label, f"quoted from {entry.quoted}")
    found = Pick(label, NOT_RUN, told_classes=bool(rows["told"].any()))
    if (rows["status"] == NOT_RUN).all():
        return found
    # Each data set has its own metric, which is part of a setting only where a run varies it.
    ignored = ["metric"] * (len({params.get("metric") for params in rows["params"]}) == 1)
    rows = _keyed(rows, entry, ignored)
    if rows.empty:
        return replace(found, status="not in the grid")

    grid, notes = dict(zip(rows["key"], rows["params"], strict=True)), []
    allowed = list(grid)
    if spec.protocol == "default":
        stated = rows["default"].iloc[0]
        allowed = [max(grid, key=lambda key: sum(item in grid[key].items() for item in stated.items()))]
    elif spec.protocol == "transfer" and len(grid) > 1:
        others = [other for other in spec.tuned_on or spec.datasets if other != dataset]
        elsewhere = _mean_ami(_keyed(rows_of(scores, others, entry), entry, ignored), grid)
        if elsewhere.empty:
            return replace(found, status="no setting: none has a score on another data set")
        allowed = [elsewhere["mean"].idxmax()]
        if (used := elsewhere["count"].iloc[0]) < len(others):
            notes.append(f"picked on {used} of {count(len(others), 'other data set')}")

    eligible = rows[rows["key"].isin(allowed)]
    finished = eligible[eligible["status"] == OK]
    if finished.empty:
        return replace(found, status=eligible["status"].iloc[0])
    mean_ami = finished.groupby("key", sort=False)["ami"].mean().fillna(float("-inf"))
    winner = finished[finished["key"] == mean_ami.idxmax()].sort_values("seed")
    first, among = winner.iloc[0], eligible if spec.protocol == "default" else rows
    tuned = {
        k: value for k, value in first["params"].items() if any(p.get(k) != value for p in grid.values())
    }
    note = "; ".join(filter(None, [first["note"], *notes, *_losses(among)]))
    settings = among.loc[among["status"] == OK, "key"].nunique()
    return replace(found, status=OK, rows=winner, tuned=tuned, settings=settings, note=note)


def _keyed(rows: pd.DataFrame, entry: Entry, ignored: list[str]) -> pd.DataFrame:
    """The rows that meet the entry's `where`, each with its setting as a `key`."""
    rows = rows.loc[[entry.where.items() <= params.items() for params in rows["params"]]]
    return rows.assign(key=[setting_text({k: p[k] for k in p if k not in ignored}) for p in rows["params"]])


def _mean_ami(rows: pd.DataFrame, grid: Mapping[str, Any]) -> pd.DataFrame:
    """The `mean` over a `count` of data sets, for the grid's settings that finished on the most of them."""
    scored = rows[rows["key"].isin(grid) & rows["ami"].notna()]
    by_dataset = scored.groupby(["key", "dataset"], sort=False)["ami"].mean()
    means = by_dataset.groupby("key", sort=False).agg(["mean", "count"])
    return means[means["count"] == means["count"].max()]


def _losses(rows: pd.DataFrame) -> Iterator[str]:
    """How many settings were lost to each cause, with the first one's details."""
    lost, total = rows[rows["status"] != OK], count(rows["key"].nunique(), "setting")
    for _, group in (
        lost.groupby([status.partition(":")[0] for status in lost["status"]]) if len(lost) else ()
    ):
        yield f"{group['key'].nunique()} of {total} {group['status'].iloc[0]}"


def pick_all(scores: pd.DataFrame, dataset: str, spec: Shown) -> dict[str, Pick]:
    if spec.reads_labels():  # rows that were published for another table come without them
        ok = scores[scores["status"] == OK]
        scores = scores.drop(index=ok.index[[not Path(file).exists() for file in ok["labels_file"]]])
    return {name: pick(scores, dataset, name, entry, spec) for name, entry in spec.entries().items()}


def pick_mean(scores: pd.DataFrame, datasets: list[str], name: str, entry: Entry, spec: Shown) -> Pick:
    """Each seed's mean over the data sets, of which none may lack a result."""
    picks = [pick(scores, dataset, name, entry, spec) for dataset in datasets]
    if lacking := [found for found in picks if found.status != OK]:
        return lacking[0]
    by_seed = sum(found.rows.set_index("seed").select_dtypes("number") for found in picks)
    notes = dict.fromkeys(found.note for found in picks if found.note)
    settings = max(found.settings for found in picks)
    return replace(picks[0], rows=by_seed / len(picks), settings=settings, note="; ".join(notes))


def narrowed(entry: Entry, where: dict[str, Any]) -> Entry:
    """The entry with more conditions; its own win."""
    return entry.model_copy(update={"where": where | entry.where})


def fairness_notes(spec: Shown, shown: Iterable[Any]) -> list[str]:
    """How the settings of these picks or cells were chosen, and who knew the number of classes."""
    shown, protocol = list(shown), spec.protocol or "best"
    had_choice = protocol != "best" or any(one.settings > 1 for one in shown)
    told = ", ".join(dict.fromkeys(one.label for one in shown if one.told_classes))
    return [
        f"Protocol {protocol}: {_PROTOCOLS[protocol]}." if had_choice else "Each method has one setting.",
        f"Told the number of classes: {told}." if told else "No method was told the number of classes.",
    ]
