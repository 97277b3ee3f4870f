"""JSON Lines: a record on each line."""

import json
from collections.abc import Iterator
from itertools import islice
from typing import Any

from cluprop.files.formats.typed import named_table
from cluprop.files.limits import check_shape
from cluprop.files.options import ReadOptions
from cluprop.files.tables.table import Table


def _is_record(line: str) -> bool:
    return bool(line.strip()) and not line.lstrip().startswith(("#", "//", "```"))


def is_json_lines(lines: list[str]) -> bool:
    """A lone line is a JSON document, whose rows could lie anywhere in it."""
    first = list(islice(filter(_is_record, lines), 2))
    try:
        return len(first) == 2 and isinstance(json.loads(first[0]), dict | list)
    except (ValueError, RecursionError):
        return False


def read_json_lines(lines: list[str], options: ReadOptions) -> Table:
    """A column for each key. Inner keys are joined by points: ``size.width``."""
    records = {}
    for number, line in enumerate(lines, 1):
        try:
            if _is_record(line):
                records[number] = dict(_flattened("", json.loads(line)))
        except (ValueError, RecursionError) as error:
            raise ValueError(f"line {number} is not valid JSON: {getattr(error, 'msg', error)}") from None
    names = list(dict.fromkeys(name for record in records.values() for name in record))
    check_shape(len(records), len(names), bytes_per_cell=48)
    columns = [[record.get(name) for record in records.values()] for name in names]
    return named_table(names, columns, options, lines=list(records))


def _flattened(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from _flattened(f"{name}.{key}" if name else key, inner)
    else:
        yield name or "value", value
