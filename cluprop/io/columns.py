"""From columns of cells to a frame: numbers are parsed, with the decimal mark that the file's cells prove."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from statistics import mode
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from cluprop.io.cells import Number, as_list, missing_words, read_number, text_of
from cluprop.io.names import distinct, find_column, quoted
from cluprop.io.options import Request
from cluprop.io.table import INDEX, TEXT, Table

_GAPS_AMONG_WORDS = ("?", "NA", "N/A", "#N/A", "NaN", "nan", "NULL")  # "None" and "-" may be categories
_SAMPLE = 200  # cells, among which a column nearly always proves its decimal mark
_TEXTS = (pa.string(), pa.large_string())
_PLAIN = re.compile(r"[-+\d.,eE]*")
_CODE = re.compile(r"\d{4,}")  # is a code if any has a leading zero, where 007 and 09 may be padded numbers
_WORDS_PER_NUMBER = 10  # with more words than this for each number, a column is text
_TOO_MANY_FOR_CHANCE = 10  # fractions that all have three decimals, beside whole numbers that have none


def build_table(
    names: Sequence[str], columns: Sequence[Any], request: Request, delimiter: str | None = None, **known: Any
) -> Table:
    """A table from its header and its columns of cells, each an Arrow array or a NumPy array.

    ``known`` holds further fields of ``Table``, with ``roles`` by position. A column without a name is called
    column1, column2 and so on, and is left out if it is empty too.
    """
    if not columns or not len(columns[0]):
        raise ValueError("the file has no rows of data")
    kept = [at for at, name in enumerate(names) if name or _is_filled(columns[at])]
    keys = distinct(names[at] or f"column{number}" for number, at in enumerate(kept, 1))
    declared, header = known.pop("roles", {}), [names[at] for at in kept]
    roles = {key: declared[at] for key, at in zip(keys, kept, strict=True) if at in declared}
    if header[1:] and not header[0] and header[1]:
        roles.setdefault(keys[0], INDEX)
    written = {key: columns[at] for key, at in zip(keys, kept, strict=True)}
    table = Table(None, roles=roles, written=written, header=header if any(header) else keys, **known)
    return replace(table, data=pd.DataFrame(_parse(table, request, delimiter), copy=False))


def _is_filled(cells: Any) -> bool:
    return any(any(map(text_of, as_list(part))) for part in (cells[:1], cells))


def objects(cells: Sequence[Any]) -> np.ndarray:
    """Python values as a column, even if they are lists."""
    return np.fromiter(cells, object, len(cells))


def _parse(table: Table, request: Request, delimiter: str | None) -> dict[str, Any]:
    """Each column's values. The table's faults, units and reading are filled in."""
    options, names = request.options, list(table.written)
    text = None if request.text_column is None else find_column(request.text_column, names, "--text-column")
    columns = {name: _typed(cells) for name, cells in table.written.items()}
    marks = {name: _proven_mark(cells) for name, cells in columns.items()}
    proven = set(marks.values()) - {None}
    usual = options.decimal or (proven.pop() if len(proven) == 1 else request.like.get("decimal"))
    gaps = missing_words(options.na_values)
    gap_codes = [number.point for word in options.na_values if (number := read_number(word))]
    for at, (name, cells) in enumerate(columns.items()):
        values, mark = cells, options.decimal or marks[name] or usual
        if not isinstance(cells, pd.Series):
            values = (
                None if table.roles.get(name) == TEXT else _numbers(table, name, cells, mark, gaps, delimiter)
            )
        if values is None:
            text_gaps = {"", *options.na_values, *(() if at == text else _GAPS_AMONG_WORDS)}
            values = objects([None if text_of(cell) in text_gaps else cell for cell in as_list(cells)])
        elif gap_codes and values.dtype.kind in "iuf":
            values = np.where(np.isin(values, gap_codes), np.nan, values)
        columns[name] = values
    for name, unit in request.like.get("units", {}).items():
        if (found := table.units.get(name, unit)) != unit:
            table.faults[name] = f"column {quoted(name)} is in {found}, but was in {unit} before; convert it"
    table.reading.update({key: value for key, value in (("decimal", usual), ("units", table.units)) if value})
    return columns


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
    if isinstance(cells, np.ndarray) or cells.type in _TEXTS:
        return cells
    if pa.types.is_decimal(cells.type):
        cells = cells.cast(pa.string()).cast(pa.float64())  # a direct cast is off in the last digit
    return cells.to_pandas(date_as_object=False)


def _proven_mark(cells: Any) -> str | None:
    """The decimal mark that the first cells prove, if they are mostly numbers: 1,5 does, 1,234 does not."""
    sample = [] if isinstance(cells, pd.Series) else as_list(cells[:_SAMPLE])
    marked = (cell for cell in sample if isinstance(cell, str) and ("." in cell or "," in cell))
    numbers = list(map(read_number, islice(marked, _SAMPLE // 10)))
    marks = [number.mark for number in numbers if number and number.mark]
    return mode(marks) if marks and 2 * numbers.count(None) <= len(numbers) else None


def _numbers(
    table: Table, name: str, cells: Any, mark: str | None, gaps: frozenset[str], delimiter: str | None
) -> np.ndarray | None:
    """A column's cells as numbers. None if it is text, or has a fault, which is noted in ``table``."""
    if not isinstance(cells, np.ndarray):
        sample = [cell.strip() for cell in as_list(cells[:_SAMPLE]) if text_of(cell).lower() not in gaps]
        if (
            sample
            and all(map(_CODE.fullmatch, sample))
            and pc.any(pc.match_substring_regex(cells, r"^\s*0\d")).as_py()
        ):
            return None
        is_fractions = delimiter != ";" and all("." in cell for cell in sample)
        if (values := _plain_numbers(cells, sample, mark or "." * is_fractions, gaps)) is not None:
            return values
    codes, unique = pd.factorize(np.asarray(cells), use_na_sentinel=False)
    is_gap = np.array([text_of(cell).lower() in gaps for cell in unique])
    numbers = [None if gap else read_number(cell) for cell, gap in zip(unique, is_gap, strict=True)]
    is_number = np.array([number is not None for number in numbers])
    is_word = ~is_gap & ~is_number
    has_few = _WORDS_PER_NUMBER * is_number[codes].sum() <= is_word[codes].sum()
    if is_word.any() and has_few and is_number.sum() <= 2 * is_word.sum():
        return None
    mark = mark or mode([number.mark for number in numbers if number and number.mark] or [None])
    parts = zip(*(number or Number(np.nan, np.nan) for number in numbers), strict=True)
    point, comma, units = (np.array(part)[codes] for part in parts)
    values, is_filled = comma if mark == "," else point, ~is_gap[codes]
    # A cell in another unit than the rest is no number like them. Nor is 12 among percentages: 12% or 1200%?
    unit = mode(units[(units != "") & (values != 0)].tolist() or [""])
    is_alike = np.isin(units, [unit] if unit == "%" else [unit, ""]) | (values == 0)
    if (flagged := is_filled & (np.isnan(values) | ~is_alike)).any():
        fault = (
            f"(and {flagged.sum() - 1:,} more) " * bool(flagged.sum() > 1) + "is not a number like the rest"
        )
        fault += "; correct it, or give " + "--header-row or --rows if the row is not data, " * bool(
            flagged[0]
        )
        fault += "--na-values if it means 'missing', or --drop the column"
    elif mark is None and _is_ambiguous(point, comma, flagged := is_filled & (point != comma), delimiter):
        fault = "may hold a decimal mark or a thousands separator; give --decimal . or --decimal ,"
    else:
        table.units.update({name: unit} if unit else {})
        return values
    row = int(flagged.argmax())
    table.faults[name] = f"column {quoted(name)}: {quoted(unique[codes[row]])} on {table.place(row)} {fault}"
    return None


def _plain_numbers(texts: Any, sample: list[str], mark: str, gaps: frozenset[str]) -> np.ndarray | None:
    """The quick way, by Arrow, for numbers without units or separators of thousands. None for any others."""
    joined = "".join(sample)
    if not _PLAIN.fullmatch(joined) or any(other in joined for other in ".," if other != mark):
        return None
    if "," in joined:
        texts = pc.replace_substring(pc.replace_substring(texts, ".", "?"), ",", ".")
    kind = pa.float64() if re.search("[.,eE]", joined) else pa.int64()
    with suppress(pa.ArrowInvalid):
        texts[:_SAMPLE].cast(kind)  # a cast that fails is slow
        return texts.cast(kind).to_numpy(zero_copy_only=False)
    with suppress(pa.ArrowInvalid):
        texts = pc.utf8_trim_whitespace(texts)
        texts = pc.if_else(pc.is_in(pc.utf8_lower(texts), pa.array(gaps)), None, texts)
        return texts.cast(kind).to_numpy(zero_copy_only=False)
    return None


def _is_ambiguous(point: np.ndarray, comma: np.ndarray, unsure: np.ndarray, delimiter: str | None) -> bool:
    """Whether to ask what 1.234 or 1,234 means, in a file that proves no decimal mark.

    A comma-separated file has decimal points. Elsewhere 1.234 is a fraction, but not between semicolons, nor
    beside whole numbers such as 987, where it may well be thousands.
    """
    if delimiter == ";" or (abs(point) > abs(comma))[unsure].any():
        return delimiter != "," and bool(unsure.any())
    return bool(
        (point[~unsure] > 0).any() and unsure.sum() >= (_TOO_MANY_FOR_CHANCE if delimiter == "," else 1)
    )
