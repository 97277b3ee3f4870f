"""A table's cells, and the long CSV file that stores them."""

import csv
import json
from collections.abc import Callable, Iterable
from dataclasses import MISSING, dataclass, field, fields
from pathlib import Path
from typing import Any

from experiments.formatting import OK
from experiments.store.files import atomic

# These measures are stored as the `seconds` or `ami` of METHOD:PART.
_PARTS = {
    "neighbor_seconds": ("neighbors", "seconds"),
    "propagation_seconds": ("propagation", "seconds"),
    "agreement": ("agreement", "ami"),
}
_MEASURE_OF_PART = {part: measure for measure, (part, _) in _PARTS.items()}
_PARSERS: dict[str, Callable[[str], Any]] = {
    **dict.fromkeys(("value", "sd", "paper", "mean", "rank", "p"), float),
    **dict.fromkeys(("settings", "seeds", "wins", "ties", "losses"), int),
    "params": json.loads,
    "told_classes": "True".__eq__,
}
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")


@dataclass(frozen=True)
class Cell:
    dataset: str
    method: str
    measure: str
    value: float | None = None  # the mean over seeds
    sd: float | None = None  # None with one seed
    paper: float | None = None
    status: str = OK  # or why there is no value
    params: dict[str, Any] = field(default_factory=dict)
    label: str = ""
    setting: str = ""  # the parameters in which the winner differs from the other settings
    settings: int = 0  # how many it was picked from
    seeds: int = 0
    note: str = ""
    command: str = ""
    protocol: str = "best"
    told_classes: bool = False
    printed: str = ""  # the paper's figure with its spread and unit


@dataclass(frozen=True)
class Standing(Cell):
    """A method over several data sets, whose title stands in ``dataset``."""

    mean: float | None = None
    rank: float | None = None
    against: str = ""  # the method that the rest compares it with
    wins: int | None = None
    ties: int | None = None
    losses: int | None = None
    p: float | None = None


Cells = dict[tuple[str, str, str], Cell]  # by data set, method and measure, in the table's order


def index(cells: Iterable[Cell]) -> Cells:
    return {(cell.dataset, cell.method, cell.measure): cell for cell in cells}


def write_cells(cells: Cells, path: Path) -> None:
    rows = []
    for cell in cells.values():
        rows.append(row := vars(cell) | {"params": json.dumps(cell.params)})
        if cell.measure in _PARTS:
            part, row["measure"] = _PARTS[cell.measure]
            row["method"] = f"{cell.method}:{part}"
    write_csv(rows, path)


def write_csv(rows: list[dict[str, Any]], path: Path) -> None:
    with atomic(path) as temporary, temporary.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows({column: for_spreadsheets(value) for column, value in row.items()} for row in rows)


def read_cells(path: Path) -> Cells:
    with path.open(newline="", encoding="utf-8-sig") as file:
        reader = csv.DictReader(file, restval="")
        try:
            return index(_parse(row) for row in reader)
        except KeyError as error:
            raise ValueError(f"{path} is not a table of results: it has no column {error}") from None
        except (ValueError, csv.Error) as error:
            raise ValueError(f"{path}, line {reader.line_num}: {error}") from None


def for_spreadsheets(value: Any) -> Any:
    if isinstance(value, float):
        return f"{value:z.7g}"
    return f"'{value}" if isinstance(value, str) and value.startswith(_FORMULA_STARTS) else value


def _parse(row: dict[str, str]) -> Cell:
    """Earlier releases wrote no column after `command`."""
    kind = Standing if "rank" in row else Cell
    names = [column.name for column in fields(kind) if column.name in row or column.default is MISSING]
    values: dict[str, Any] = {name: row[name].removeprefix("'") for name in names}
    method, _, part = values["method"].rpartition(":")
    if part in _MEASURE_OF_PART and method:
        values |= {"method": method, "measure": _MEASURE_OF_PART[part]}
    for name in values.keys() & _PARSERS:
        values[name] = _PARSERS[name](values[name]) if values[name] else None
    return kind(**values)
