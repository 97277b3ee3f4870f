"""From columns of cells to a frame: numbers are parsed, with the decimal mark that the file's cells prove."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from cluprop.io.cells import GAPS_AMONG_WORDS, as_list, missing_words, read_number, text_of
from cluprop.io.names import distinct, find_column, quoted
from cluprop.io.numbers import parse_numbers, proven_mark
from cluprop.io.options import Request
from cluprop.io.table import INDEX, TEXT, Table

_ESCAPED = frozenset({"'=", "'+", "'-", "'@"})


def build_table(
    names: Sequence[str], columns: Sequence[Any], request: Request, delimiter: str | None = None, **known: Any
) -> Table:
    """A table from its header and its columns of cells, each an Arrow array or a NumPy array.

    ``known`` holds further fields of ``Table``, with ``roles`` and ``units`` by position. A column without
    a name is called column1, column2 and so on, and is left out if it is empty too.
    """
    if not columns or not len(columns[0]):
        raise ValueError("the file has no rows of data")
    kept = [at for at, name in enumerate(names) if name or _is_filled(columns[at])]
    keys = distinct(
        _unescaped(names[at], delimiter) or f"column{number}" for number, at in enumerate(kept, 1)
    )
    header = [names[at] for at in kept]
    roles, units = (
        {key: stated[at] for key, at in zip(keys, kept, strict=True) if stated.get(at)}
        for stated in (known.pop("roles", {}), known.pop("units", {}))
    )
    if header[1:] and not header[0] and header[1]:
        roles.setdefault(keys[0], INDEX)
    written = {key: columns[at] for key, at in zip(keys, kept, strict=True)}
    known |= {"roles": roles, "units": units, "header": header if any(header) else keys}
    table = Table(None, written=written, **known)
    return replace(table, data=pd.DataFrame(_parse(table, request, delimiter), copy=False))


def _is_filled(cells: Any) -> bool:
    return any(any(map(text_of, as_list(part))) for part in (cells[:1], cells))


def _unescaped(cell: Any, delimiter: str | None) -> Any:
    """Without the apostrophe that keeps a text in CSV from running as a formula, as in our own output."""
    return cell[1:] if delimiter and isinstance(cell, str) and cell[:2] in _ESCAPED else cell


def objects(cells: Sequence[Any]) -> np.ndarray:
    """Python values as a column, even if they are lists."""
    return np.fromiter(cells, object, len(cells))


def _parse(table: Table, request: Request, delimiter: str | None) -> dict[str, Any]:
    """Each column's values. The table's faults, units and reading are filled in."""
    options, names = request.options, list(table.written)
    text = None if request.text_column is None else find_column(request.text_column, names, "--text-column")
    columns = {name: _typed(cells) for name, cells in table.written.items()}
    marks = {name: proven_mark(cells) for name, cells in columns.items() if not isinstance(cells, pd.Series)}
    proven = set(marks.values()) - {None}
    usual = options.decimal or (proven.pop() if len(proven) == 1 else request.like.get("decimal"))
    gaps = missing_words(options.na_values)
    gap_codes = [number.point for word in options.na_values if (number := read_number(word))]
    for at, (name, cells) in enumerate(columns.items()):
        values = None if name in marks else cells
        if name in marks and table.roles.get(name) != TEXT:
            mark = options.decimal or marks[name] or usual
            values, unit, fault = parse_numbers(cells, mark, gaps, delimiter, table.place)
            if unit:
                table.units[name] = unit
            if fault:
                table.faults[name] = f"column {quoted(name)}: {fault}"
        if values is None:
            text_gaps = {"", *options.na_values, *(() if at == text else GAPS_AMONG_WORDS)}
            texts = (_unescaped(cell, delimiter) for cell in as_list(cells))
            values = objects([None if text_of(cell) in text_gaps else cell for cell in texts])
        elif gap_codes and values.dtype.kind in "iuf":
            values = np.where(np.isin(values, gap_codes), np.nan, values)
        columns[name] = values
    if "units" in request.like:
        _compare_units(table, columns, request.like["units"])
    table.reading.update({"units": table.units} | ({"decimal": usual} if usual else {}))
    return columns


def _compare_units(table: Table, columns: dict[str, Any], earlier: dict[str, str]) -> None:
    """Note a fault where a unit has changed. Bare numbers may be in any unit, but 12% is read as 0.12."""
    for name, values in columns.items():
        now, before = table.units.get(name), earlier.get(name)
        lacks_percent = before == "%" and values.dtype.kind in "iuf" and (abs(values) > 1).any()
        if now != before and ((now and before) or now == "%" or lacks_percent):
            change = f"is in {now or 'no unit'}, but was in {before or 'no unit'} before"
            table.faults[name] = f"column {quoted(name)} {change}; convert it"


def _typed(cells: Any) -> Any:
    """A Series, if the file gives the column's type. Else cells to parse: Arrow's texts, or mixed objects."""
    if isinstance(cells, np.ndarray):
        kinds = set(map(type, cells)) - {type(None)} if cells.dtype.hasobject else {cells.dtype}
        if not kinds.isdisjoint({list, np.ndarray}):  # vectors
            return pd.Series(cells)
        try:
            cells = pa.array(cells) if len(kinds) == 1 or kinds == {int, float} else cells
        except (pa.ArrowException, ValueError, OverflowError):
            return cells
    if isinstance(cells, np.ndarray) or cells.type in (pa.string(), pa.large_string()):
        return cells
    if pa.types.is_decimal(cells.type):
        cells = cells.cast(pa.string()).cast(pa.float64())  # a direct cast is off in the last digit
    return cells.to_pandas(date_as_object=False)
