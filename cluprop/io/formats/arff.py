"""Weka's ARFF. SciPy's reader is not used: it refuses string attributes and sparse rows."""

import re
from dataclasses import replace
from typing import Any

from cluprop.io.columns import build_table, objects
from cluprop.io.names import quoted
from cluprop.io.options import Request
from cluprop.io.source import Text, check_shape
from cluprop.io.table import CATEGORIES, TEXT, Table

_QUOTED = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
_ATTRIBUTE = re.compile(rf"@attribute\s+({_QUOTED}|[^\s{{]+)\s*(\S.*)", re.IGNORECASE)
_VALUE = re.compile(rf"{_QUOTED}|%.*|[^\s,{{}}%][^\s,{{}}]*")
_ESCAPES = {"n": "\n", "t": "\t", "r": "\r"}


def is_arff(lines: list[str]) -> bool:
    first = next((text for line in lines if (text := line.strip()) and text[0] != "%"), "")
    return bool(re.match(r"@relation\b", first, re.IGNORECASE))


def read_arff(file: Text, request: Request) -> Table:
    lines = file.lines
    content = [(at, text) for at, line in enumerate(lines, 1) if (text := line.strip()) and text[0] != "%"]
    start = next((at for at, (_, text) in enumerate(content) if text.lower().startswith("@data")), None)
    if start is None:
        raise ValueError("the ARFF file has no @data line")
    attributes = [match for _, text in content[:start] if (match := _ATTRIBUTE.match(text))]
    names = [_unquoted(match[1]) or "" for match in attributes]
    nominal = {at: _values(match[2]) for at, match in enumerate(attributes) if match[2][0] == "{"}
    texts = [at for at, match in enumerate(attributes) if match[2].lower().startswith(("string", "date"))]
    # What a sparse row leaves out: zero, which for a nominal attribute is its first value.
    zeros = [(nominal.get(at) or ["0"])[0] for at in range(len(names))]
    records = content[start + 1 :]
    check_shape(len(records), len(names), bytes_per_cell=80)
    rows = [_row(number, text, zeros) for number, text in records]
    return build_table(
        names,
        list(map(objects, zip(*rows, strict=True))),
        replace(request, options=replace(request.options, decimal=".")),
        lines=[number for number, _ in records],
        row_word="line",
        roles=dict.fromkeys(nominal, CATEGORIES) | dict.fromkeys(texts, TEXT),
    )


def _row(number: int, text: str, zeros: list[Any]) -> list[Any]:
    text = re.sub(r",\s*\{[\d.]+\}$", "", text)  # a row's weight is not used
    values = _values(text)
    if text[0] != "{":
        if len(values) > len(zeros) == text.count(",") + 1:  # a value with a blank lacks its quotes
            values = [_unquoted(value.strip() or "?") for value in text.split(",")]
        if len(values) != len(zeros):
            raise ValueError(
                f"line {number} has {len(values)} values for {len(zeros)} attributes: {quoted(text)}"
            )
        return values
    row = list(zeros)
    try:
        for at, value in zip(values[::2], values[1::2], strict=True):
            row[int(at.replace("-", "x"))] = value
    except (ValueError, IndexError, AttributeError):
        raise ValueError(f"line {number} is not pairs of an attribute's number and a value") from None
    return row


def _values(text: str) -> list[Any]:
    return [_unquoted(value) for value in _VALUE.findall(text) if value[0] != "%"]


def _unquoted(value: str) -> str:
    if value[0] not in "'\"":
        return "" if value == "?" else value
    return re.sub(r"\\(.)", lambda match: _ESCAPES.get(match[1], match[1]), value[1:-1])
