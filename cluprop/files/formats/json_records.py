"""JSON records: one on each line, or a list of them in one document."""

import json
from collections.abc import Iterator
from itertools import islice
from typing import Any

from cluprop.files.formats.typed import named_table
from cluprop.files.limits import check_shape
from cluprop.files.options import ReadOptions
from cluprop.files.tables.table import Table

_DOCUMENT_STARTS = ('{"', "[{", "[[", '["', "{\n", "[\n", "{\r", "[\r")


def is_content(line: str) -> bool:
    """Neither blank, nor a comment, nor a Markdown fence."""
    return bool(line.strip()) and not line.lstrip().startswith(("#", "//", "```"))


def is_json_lines(lines: list[str]) -> bool:
    """A lone line is a document."""
    first = list(islice(filter(is_content, lines), 2))
    try:
        return len(first) == 2 and isinstance(json.loads(first[0]), dict | list)
    except (ValueError, RecursionError):
        return False


def is_json_document(lines: list[str]) -> bool:
    return next(filter(is_content, lines), "").lstrip().startswith(_DOCUMENT_STARTS)


def read_json_lines(lines: list[str], options: ReadOptions) -> Table:
    records = {number: _parse(line, number) for number, line in enumerate(lines, 1) if is_content(line)}
    return _table(list(records.values()), options, list(records))


def read_json_document(lines: list[str], options: ReadOptions) -> Table:
    """The document is the list of records, or ``options.array`` names it among the document's keys."""
    document = _parse("".join(line if is_content(line) else "\n" for line in lines), 1)
    lists = {
        name: value
        for name, value in document.items()
        if isinstance(value, list) and value and all(isinstance(row, dict | list) for row in value)
    }
    if not lists:
        raise ValueError("the JSON holds no list of records or rows; save it so, or as CSV")
    name = options.array or next(iter(lists))
    if name not in lists or (len(lists) > 1 and not options.array):
        raise ValueError(f"choose one of the JSON's lists with --array: {', '.join(lists)}")
    rows = lists[name]
    if len({len(row) for row in rows if isinstance(row, list)}) > 1:
        raise ValueError("the rows of the JSON's list differ in length")
    records = [
        dict(
            _flattened("", row if isinstance(row, dict) else {f"column{i}": v for i, v in enumerate(row, 1)})
        )
        for row in rows
    ]
    # Such as ids, or the index of pandas' orient="split".
    beside = {
        key: cells
        for key, cells in document.items()
        if key not in {*lists, "columns"} and isinstance(cells, list) and len(cells) == len(rows)
    }
    return _table(records, options, beside=beside if isinstance(rows[0], list) else {})


def _parse(text: str, first_line: int) -> dict[str, Any]:
    try:
        return dict(_flattened("", json.loads(text.rstrip())))
    except (ValueError, RecursionError) as error:
        line = first_line + getattr(error, "lineno", 1) - 1
        raise ValueError(f"line {line} is not valid JSON: {getattr(error, 'msg', error)}") from None


def _table(
    records: list[dict[str, Any]], options: ReadOptions, lines: list[int] | None = None, beside: Any = ()
) -> Table:
    names = list(dict.fromkeys(name for record in records for name in record))
    check_shape(len(records), len(names), bytes_per_cell=48)
    columns = [[record.get(name) for record in records] for name in names] + [beside[name] for name in beside]
    declared = dict.fromkeys(range(len(names), len(columns)), "beside the rows")
    return named_table([*names, *beside], columns, options, lines=lines, declared=declared)


def _flattened(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    """Inner keys are joined by points: ``size.width``."""
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from _flattened(f"{name}.{key}" if name else key, inner)
    else:
        yield name or "value", value
