"""From columns of cells to a frame: numbers are parsed, with the decimal mark that the file's cells prove."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from cluprop.io.cells import Number, as_list, missing_words, read_number, text_of
from cluprop.io.names import distinct, find_column, quoted
from cluprop.io.options import ReadOptions, Request
from cluprop.io.table import INDEX, TEXT, Table

_GAPS_AMONG_WORDS = ("?", "NA", "N/A", "#N/A", "NaN", "nan", "NULL")  # "None" and "-" may be categories
_SAMPLE = 200  # cells, among which a column of plain numbers nearly always proves its decimal mark
_CODE_DIGITS = 4  # with a leading zero, this many digits are a code; 007 and 09 may be padded numbers
_WORDS_PER_NUMBER = 10  # with more words than this for each number, a column is text
_TOO_MANY_FOR_CHANCE = 10  # fractions that all have three decimals, beside whole numbers that have none


@dataclass
class _Column:
    """``values`` is final, unless the column needs the file's decimal mark: then ``numbers`` is set."""

    values: Any
    marks: tuple[str, ...] = ()  # the decimal mark that its cells prove, if any
    codes: Any = None  # each row's position among the distinct cells, or -1 for a gap
    numbers: list[Number | None] | None = None  # for each distinct cell


def build_table(
    names: Sequence[str], columns: Sequence[Any], request: Request, delimiter: str | None = None, **known: Any
) -> Table:
    """A table from its header and its columns of cells, each an Arrow array or a NumPy array.

    ``known`` holds further fields of ``Table``, with ``roles`` by position. A column without a name is called
    column1, column2 and so on, and is left out if it is empty too.
    """
    if not columns or not len(columns[0]):
        raise ValueError("the file has no rows of data")
    kept = [at for at, name in enumerate(names) if name or any(map(text_of, np.asarray(columns[at])))]
    keys = distinct(names[at] or f"column{number}" for number, at in enumerate(kept, 1))
    declared, header = known.pop("roles", {}), [names[at] for at in kept]
    roles = {key: declared[at] for key, at in zip(keys, kept, strict=True) if at in declared}
    if header[1:] and not header[0] and header[1]:
        roles.setdefault(keys[0], INDEX)
    written = {key: columns[at] for key, at in zip(keys, kept, strict=True)}
    table = Table(None, roles=roles, written=written, header=header if any(header) else keys, **known)
    return replace(table, data=pd.DataFrame(_parse(table, request, delimiter), copy=False))


def objects(cells: Sequence[Any]) -> np.ndarray:
    """Python values as a column, even if they are lists."""
    return np.fromiter(cells, object, len(cells))


def _parse(table: Table, request: Request, delimiter: str | None) -> dict[str, Any]:
    """Each column's values. The table's faults, units and reading are filled in."""
    options, names = request.options, list(table.written)
    text = None if request.text_column is None else find_column(request.text_column, names, "--text-column")
    columns = {}
    for at, (name, cells) in enumerate(table.written.items()):
        text_gaps = {"", *options.na_values, *(() if at == text else _GAPS_AMONG_WORDS)}
        columns[name] = _read_column(cells, options, text_gaps, is_text=table.roles.get(name) == TEXT)
    proven = {mark for column in columns.values() for mark in column.marks}
    usual = options.decimal or (proven.pop() if len(proven) == 1 else request.like.get("decimal"))
    gap_codes = [number.point for word in options.na_values if (number := read_number(word))]
    parsed = {}
    for name, column in columns.items():
        values = column.values
        if column.numbers:
            mark = options.decimal or (*column.marks, usual)[0]
            try:
                values = _as_numbers(table, name, column, mark, delimiter)
            except ValueError as fault:
                table.faults[name] = f"column {quoted(name)}: {fault}"
        if gap_codes and values.dtype.kind in "iuf":
            values = np.where(np.isin(values, gap_codes), np.nan, values)
        parsed[name] = values
    for name, unit in request.like.get("units", {}).items():
        if table.units.get(name, unit) != unit:
            table.faults[name] = (
                f"column {quoted(name)} is in {table.units[name]}, but was in {unit} in the earlier file; "
                "convert it"
            )
    table.reading.update({key: value for key, value in (("decimal", usual), ("units", table.units)) if value})
    return parsed


def _read_column(cells: Any, options: ReadOptions, text_gaps: set[str], is_text: bool) -> _Column:
    gaps, decimal = missing_words(options.na_values), options.decimal
    if isinstance(cells, np.ndarray):
        kinds = set(map(type, cells)) - {type(None)} if cells.dtype.hasobject else {cells.dtype}
        if not kinds.isdisjoint({list, np.ndarray}):  # vectors
            return _Column(cells)
        if len(kinds) == 1 or kinds == {int, float}:
            with suppress(pa.ArrowException, ValueError, OverflowError):  # then it is read cell by cell
                cells = pa.array(cells)
    if not isinstance(cells, np.ndarray):
        if pa.types.is_decimal(cells.type):
            cells = cells.cast(pa.string()).cast(pa.float64())  # a direct cast is off in the last digit
        if cells.type not in (pa.string(), pa.large_string()):
            return _Column(cells.to_pandas(date_as_object=False))
        if not is_text and (
            plain := _read_plain(cells, decimal) or _read_plain(_cleaned(cells, gaps), decimal)
        ):
            return plain
        cells = np.asarray(cells)
    codes, unique = pd.factorize(cells)
    texts = [*map(text_of, unique), ""]  # the last is for the code -1
    values = np.where(np.array([text in text_gaps for text in texts])[codes], None, cells)
    codes[np.array([text.lower() in gaps for text in texts])[codes]] = -1
    counts = np.bincount(codes + 1, minlength=len(unique) + 1)[1:]
    numbers = [read_number(cell) if count else None for cell, count in zip(unique, counts, strict=True)]
    is_number = np.array([number is not None for number in numbers], bool)
    of_numbers, of_words = counts[is_number], counts[~is_number & (counts > 0)]
    has_few = _WORDS_PER_NUMBER * of_numbers.sum() <= of_words.sum() and len(of_numbers) <= 2 * len(of_words)
    if is_text or _are_codes(unique[counts > 0]) or (has_few and len(of_words)):
        return _Column(values)
    if not len(of_numbers):
        return _Column(np.full(len(cells), np.nan))
    marks = Counter(number.mark for number in numbers if number and number.mark)
    proven = [mark for mark, _ in marks.most_common(1) if of_numbers.sum() >= of_words.sum()]
    return _Column(values, tuple(proven), codes, numbers)


def _cleaned(texts: Any, gaps: frozenset[str]) -> Any:
    texts = pc.utf8_trim_whitespace(texts)
    return pc.if_else(pc.is_in(pc.utf8_lower(texts), pa.array(gaps)), None, texts)


def _read_plain(texts: Any, decimal: str | None) -> _Column | None:
    """The quick way, for numbers that have no separator of thousands and no unit. None for any others."""
    sample = list(filter(None, as_list(texts[:_SAMPLE])))
    marks = [mark for mark in ".," if mark in "".join(sample)]
    if marks and not any(number and number.mark for number in map(read_number, sample)):
        return None
    if len({*marks, decimal} - {None}) > 1 or (
        _are_codes(sample, padded=False) and _are_codes(as_list(texts))
    ):
        return None
    with suppress(pa.ArrowInvalid):
        if marks == [","]:
            texts = pc.replace_substring(pc.replace_substring(texts, ".", "?"), ",", ".")
        values = texts.cast(pa.float64())
        return _Column(
            (values if marks else texts.cast(pa.int64())).to_numpy(zero_copy_only=False), tuple(marks)
        )
    return None


def _are_codes(cells: Sequence[Any] | np.ndarray, padded: bool = True) -> bool:
    """Whether all are runs of digits such as 00123. If ``padded``, one at least must begin with a zero."""
    are_runs = all(
        isinstance(c, str) and len(c.strip()) >= _CODE_DIGITS and c.strip().isdecimal() for c in cells if c
    )
    return are_runs and (not padded or any(cell.strip()[0] == "0" for cell in cells if cell))


def _as_numbers(table: Table, name: str, column: _Column, mark: str | None, delimiter: str | None) -> Any:
    """The column's numbers. Raises ValueError if one cell is none, or could be read in two ways."""
    assert column.numbers is not None
    nothing = Number(np.nan, np.nan)
    point, comma, units = map(np.array, zip(*(n or nothing for n in [*column.numbers, None]), strict=True))
    point, comma, units = point[column.codes], comma[column.codes], units[column.codes]
    values, show = comma if mark == "," else point, partial(_first, table, column)
    # A cell in another unit than the rest is no number like them. Nor is 12 among percentages: 12% or 1200%?
    counts = Counter(units[(units != "") & (values != 0)].tolist())
    unit = max(counts, key=counts.__getitem__, default="")
    is_alike = np.isin(units, [unit] if unit == "%" else [unit, ""]) | (values == 0)
    if (wrong := (column.codes >= 0) & (np.isnan(values) | ~is_alike)).any():
        others = f" (and {wrong.sum() - 1:,} more)" if wrong.sum() > 1 else ""
        remedy = "--header-row or --rows if the row is not data, " if wrong[0] else ""
        raise ValueError(
            f"{show(wrong)}{others} is not a number like the rest; correct it, or give {remedy}"
            "--na-values if it means 'missing', or --drop the column"
        )
    if mark is None and (unsure := (point != comma) & (column.codes >= 0)).any():
        has_comma = (abs(point) > abs(comma))[unsure].any()
        is_mixed = (values[~unsure] > 0).any() and (delimiter != "," or unsure.sum() >= _TOO_MANY_FOR_CHANCE)
        if delimiter == ";" or (delimiter != "," if has_comma else is_mixed):
            raise ValueError(
                f"{show(unsure)} may hold a decimal mark or a thousands separator; "
                "give the decimal mark as --decimal . or --decimal ,"
            )
    if unit:
        table.units[name] = unit
    return values


def _first(table: Table, column: _Column, flagged: np.ndarray) -> str:
    row = int(flagged.argmax())
    return f"{quoted(column.values[row])} on {table.place(row)}"
