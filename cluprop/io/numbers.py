"""Reading a column of cells as numbers, or saying why that cannot be done."""

import re
from collections.abc import Callable
from contextlib import suppress
from itertools import islice
from statistics import mode
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from cluprop.io.cells import Number, as_list, read_number, text_of
from cluprop.io.names import quoted

_SAMPLE, _MARKED_SAMPLE = 200, 20  # cells, among which a column nearly always proves its decimal mark
_PLAIN = re.compile(r"[-+\d.,eE]*")
_CODE = re.compile(r"\d{4,}")  # is a code if any has a leading zero, where 007 and 09 may be padded numbers
_WORDS_PER_NUMBER = 10  # with more words than this for each number, a column is text
_TOO_MANY_FOR_CHANCE = 10  # fractions that all have three decimals, beside whole numbers that have none


class Parsed(NamedTuple):
    """A column's numbers and their unit. Without values it is text, or has the fault that is described."""

    values: np.ndarray | None = None
    unit: str = ""
    fault: str = ""


def proven_mark(cells: Any) -> str | None:
    """The decimal mark that the first cells prove, if they are mostly numbers: 1,5 does, 1,234 does not."""
    texts = (cell for cell in as_list(cells[:_SAMPLE]) if isinstance(cell, str))
    marked = islice((text for text in texts if "." in text or "," in text), _MARKED_SAMPLE)
    numbers = list(map(read_number, marked))
    return _commonest_mark(numbers) if 2 * numbers.count(None) <= len(numbers) else None


def _commonest_mark(numbers: list[Number | None]) -> str | None:
    return mode([number.mark for number in numbers if number and number.mark] or [None])


def parse_numbers(
    cells: Any, mark: str | None, gaps: frozenset[str], delimiter: str | None, place: Callable[[int], str]
) -> Parsed:
    """Read a column as numbers.

    Parameters
    ----------
    cells
        An Arrow array of texts, or a NumPy array of objects.
    mark
        The decimal mark, if it is stated or proven.
    gaps
        The texts, in lower case, that stand for a missing value.
    delimiter
        That of the file, which hints at its decimal mark.
    place
        Names a row in a message.
    """
    if not isinstance(cells, np.ndarray):
        sample = [cell.strip() for cell in as_list(cells[:_SAMPLE]) if text_of(cell).lower() not in gaps]
        could_be_codes = sample and all(map(_CODE.fullmatch, sample))
        if could_be_codes and pc.any(pc.match_substring_regex(cells, r"^\s*0\d")).as_py():
            return Parsed()
        is_fractions = delimiter != ";" and all("." in cell for cell in sample)
        if (values := _plain_numbers(cells, sample, mark or "." * is_fractions, gaps)) is not None:
            return Parsed(values)

    # Each distinct cell is read once.
    codes, unique = pd.factorize(np.asarray(cells), use_na_sentinel=False)
    is_gap = np.array([text_of(cell).lower() in gaps for cell in unique])
    numbers = [None if gap else read_number(cell) for cell, gap in zip(unique, is_gap, strict=True)]
    is_number = np.array([number is not None for number in numbers])
    is_word = ~is_gap & ~is_number
    has_few = _WORDS_PER_NUMBER * is_number[codes].sum() <= is_word[codes].sum()
    if is_word.any() and has_few and is_number.sum() <= 2 * is_word.sum():  # not one word, such as "pending"
        return Parsed()

    def first(flagged: np.ndarray) -> str:
        return f"{quoted(unique[codes[flagged.argmax()]])} on {place(int(flagged.argmax()))}"

    mark = mark or _commonest_mark(numbers)
    parts = zip(*(number or Number(np.nan, np.nan) for number in numbers), strict=True)
    point, comma, units = (np.array(part)[codes] for part in parts)
    values, is_filled = comma if mark == "," else point, ~is_gap[codes]
    # A cell in another unit than the rest is no number like them. Nor is 12 among percentages: 12% or 1200%?
    unit = mode(units[(units != "") & (values != 0)].tolist() or [""])
    is_alike = np.isin(units, [unit] if unit == "%" else [unit, ""]) | (values == 0)
    if (wrong := is_filled & (np.isnan(values) | ~is_alike)).any():
        others = f" (and {wrong.sum() - 1:,} more)" if wrong.sum() > 1 else ""
        remedy = "--header-row or --rows if the row is not data, " if wrong[0] else ""
        return Parsed(
            fault=f"{first(wrong)}{others} is not a number like the rest; correct it, or give {remedy}"
            "--na-values if it means 'missing', or --drop the column"
        )
    if mark is None and _is_ambiguous(point, comma, unsure := is_filled & (point != comma), delimiter):
        doubt = "may hold a decimal mark or a thousands separator; give --decimal . or --decimal ,"
        return Parsed(fault=f"{first(unsure)} {doubt}")
    return Parsed(values, unit)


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
    least = _TOO_MANY_FOR_CHANCE if delimiter == "," else 1
    return bool((point[~unsure] > 0).any() and unsure.sum() >= least)
