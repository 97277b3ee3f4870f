"""A table's cells, and the long CSV file that stores them."""

import csv
import json
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path
from typing import Any

from experiments.formatting import OK

# The file's `measure` column has a fixed vocabulary. The other measures are stored as METHOD:PART.
_PARTS = {
    "neighbor_seconds": ("neighbors", "seconds"),
    "propagation_seconds": ("propagation", "seconds"),
    "agreement": ("agreement", "ami"),
}
_MEASURE_OF_PART = {part: measure for measure, (part, _) in _PARTS.items()}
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


Cells = dict[tuple[str, str, str], Cell]  # by data set, method and measure, in the table's order


def index(cells: Iterable[Cell]) -> Cells:
    return {(cell.dataset, cell.method, cell.measure): cell for cell in cells}


def write_cells(cells: Cells, path: Path) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, [column.name for column in fields(Cell)], lineterminator="\n")
        writer.writeheader()
        for cell in cells.values():
            row = asdict(cell) | {"params": json.dumps(cell.params)}
            if cell.measure in _PARTS:
                part, row["measure"] = _PARTS[cell.measure]
                row["method"] = f"{cell.method}:{part}"
            writer.writerow({column: for_spreadsheets(value) for column, value in row.items()})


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
    values: dict[str, Any] = {column.name: row[column.name].removeprefix("'") for column in fields(Cell)}
    method, _, part = values["method"].rpartition(":")
    if part in _MEASURE_OF_PART and method:
        values |= {"method": method, "measure": _MEASURE_OF_PART[part]}
    values |= {name: float(values[name]) if values[name] else None for name in ("value", "sd", "paper")}
    values |= {name: int(values[name]) for name in ("settings", "seeds")}
    return Cell(**values | {"params": json.loads(values["params"])})
