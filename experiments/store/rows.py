"""Rows of scores: one for each data set, method, setting and seed. All that is reported is drawn from them.

A file of rows is tab-separated and sorted, so that a rerun shows as a small diff. Its first line gives the
format's version, and a line for each machine follows, which the rows name by its hash. Then the header
names the columns. Version 1 had just those of ``COLUMNS``; version 2 may have any further measure.
"""

import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from experiments.store.files import atomic, check_version, digest

Row = dict[str, Any]
Key = tuple[str, str, str, int]

ROWS_VERSION = 2
NUMBERS = (
    *("ami", "nmi", "ari", "cc", "clusters", "noise"),
    *("seconds", "neighbor_seconds", "propagation_seconds", "peak_mb", "threads"),
)
COLUMNS = ("dataset", "method", "setting", "seed", "status", *NUMBERS, "commit", "machine")
_WORDS = set(COLUMNS) - set(NUMBERS)
_VERSION_LINE, _MACHINE_LINE = "# version ", "# machine "


def setting_text(setting: Mapping[str, Any]) -> str:
    return json.dumps(setting, sort_keys=True, separators=(",", ":"))


def new_row(
    dataset: str,
    method: str,
    setting: Mapping[str, Any],
    seed: int,
    origin: Mapping[str, Any],
    **measured: Any,
) -> Row:
    """``measured`` has the numbers, or the ``status`` that says why there are none."""
    named = {"dataset": dataset, "method": method, "setting": setting_text(setting), "seed": seed}
    return dict.fromkeys(COLUMNS) | named | {"status": "ok", **measured, **origin}


def numbers_of(rows: Iterable[Row]) -> list[str]:
    """``NUMBERS``, and the further measures that some of the rows have."""
    return [*NUMBERS, *sorted({name for row in rows for name in row}.difference(COLUMNS))]


def key_of(row: Row) -> Key:
    return row["dataset"], row["method"], row["setting"], row["seed"]


def merged(rows: Iterable[Row]) -> list[Row]:
    """The last row of each run. One that passed a limit does not replace one that finished."""
    kept: dict[Key, Row] = {}
    for row in rows:
        if row["status"] == "ok" or kept.get(key_of(row), {}).get("status") != "ok":
            kept[key_of(row)] = row
    return [kept[key] for key in sorted(kept)]


def write_rows(path: Path, rows: Iterable[Row]) -> None:
    rows = merged(rows)
    machines = {digest(row["machine"]): row["machine"] for row in rows}
    columns = list(dict.fromkeys([*COLUMNS[:-2], *numbers_of(rows), *COLUMNS[-2:]]))
    lines = [
        f"{_VERSION_LINE}{ROWS_VERSION}",
        *(f"{_MACHINE_LINE}{name} {json.dumps(machines[name])}" for name in sorted(machines)),
        "\t".join(columns),
        *("\t".join(_text(column, row.get(column)) for column in columns) for row in rows),
    ]
    with atomic(path) as temporary:
        temporary.write_text("\n".join(lines) + "\n", "utf-8", newline="\n")


def read_rows(path: Path) -> list[Row]:
    *lines, unfinished = path.read_text("utf-8").split("\n")
    if unfinished or not lines or not lines[0].startswith(_VERSION_LINE):
        raise ValueError(f"{path} is not a whole file of scores")
    check_version(int(lines[0].removeprefix(_VERSION_LINE)), path, ROWS_VERSION)
    machines, rows, columns = {}, [], list(COLUMNS)
    for number, line in enumerate(lines[1:], start=2):
        try:
            if line.startswith(_MACHINE_LINE):
                name, _, described = line.removeprefix(_MACHINE_LINE).partition(" ")
                machines[name] = json.loads(described)
            elif (fields := line.split("\t"))[:5] == columns[:5]:
                columns = fields
            else:
                row: Row = dict(zip(columns, fields, strict=True))
                row |= {name: float(row[name]) if row[name] else None for name in row.keys() - _WORDS}
                rows.append(row | {"seed": int(row["seed"]), "machine": machines[row["machine"]]})
        except (ValueError, KeyError):
            raise ValueError(f"{path}, line {number}: this is not a row of scores") from None
    return rows


def _text(column: str, value: Any) -> str:
    if column == "machine":
        return digest(value)
    if column not in _WORDS:
        return "" if value is None else f"{value:z.7g}"
    return str(value)
