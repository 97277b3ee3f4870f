"""JSON records: one on each line, or a list of them in one document."""

import json
from collections.abc import Iterator
from itertools import islice
from typing import Any

from cluprop.io.columns import build_table, objects
from cluprop.io.options import Request
from cluprop.io.source import Text, check_shape
from cluprop.io.table import Table

_DOCUMENT_STARTS = ('{"', "[{", "[[", '["', "{\n", "[\n", "{\r", "[\r")


def _is_content(line: str) -> bool:
    """Neither blank, nor a comment, nor a Markdown fence."""
    return bool(line.strip()) and not line.lstrip().startswith(("#", "//", "```"))


def is_json_lines(lines: list[str]) -> bool:
    """A lone line is a document."""
    first = list(islice(filter(_is_content, lines), 2))
    try:
        return len(first) == 2 and isinstance(json.loads(first[0]), dict | list)
    except (ValueError, RecursionError):
        return False


def is_json_document(lines: list[str]) -> bool:
    return next(filter(_is_content, lines), "").lstrip().startswith(_DOCUMENT_STARTS)


def read_json_lines(text: Text, request: Request) -> Table:
    records = {number: _parse(line, number) for number, line in enumerate(text.lines, 1) if _is_content(line)}
    return _table(list(records.values()), {}, request, lines=list(records), row_word="line")


def read_json_document(text: Text, request: Request) -> Table:
    """The document is the list of records or rows, or ``--array`` names it among the document's keys."""
    document = _parse("".join(line if _is_content(line) else "\n" for line in text.lines), 1)
    lists = {key: value for key, value in document.items() if isinstance(value, list) and value}
    tables = [key for key, rows in lists.items() if all(isinstance(row, dict | list) for row in rows)]
    if not tables:
        raise ValueError("the JSON holds no list of records or rows; save it so, or as CSV")
    name = request.options.array or (None if tables[1:] else tables[0])
    if name not in tables:
        raise ValueError(f"choose one of the JSON's lists with --array: {', '.join(tables)}")
    rows = lists[name]
    if len({len(row) for row in rows if isinstance(row, list)}) > 1:
        raise ValueError("the rows of the JSON's list differ in length")
    named = (
        row if isinstance(row, dict) else {f"column{i}": v for i, v in enumerate(row, 1)} for row in rows
    )
    # Such as ids, or the index of pandas' orient="split".
    others = [key for key in lists if key not in (*tables, "columns") and isinstance(rows[0], list)]
    beside = {key: lists[key] for key in others if len(lists[key]) == len(rows)}
    return _table([dict(_flattened("", row)) for row in named], beside, request)


def _parse(text: str, first_line: int) -> dict[str, Any]:
    try:
        return dict(_flattened("", json.loads(text.rstrip())))
    except (ValueError, RecursionError) as error:
        line = first_line + getattr(error, "lineno", 1) - 1
        raise ValueError(f"line {line} is not valid JSON: {getattr(error, 'msg', error)}") from None


def _table(records: list[dict[str, Any]], beside: dict[str, list], request: Request, **places: Any) -> Table:
    names = list(dict.fromkeys(name for record in records for name in record))
    check_shape(len(records), len(names), bytes_per_cell=48)
    columns = [*([record.get(name) for record in records] for name in names), *beside.values()]
    roles = dict.fromkeys(range(len(names), len(columns)), "beside the rows")
    return build_table([*names, *beside], list(map(objects, columns)), request, roles=roles, **places)


def _flattened(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    """Inner keys are joined by points: ``size.width``. pandas' json_normalize would round long integers."""
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from _flattened(f"{name}.{key}" if name else key, inner)
    else:
        yield name or "value", value
