"""What the cells of one column hold: numbers, vectors, categories, dates or text."""

import re
import unicodedata
import warnings
from collections.abc import Hashable

import numpy as np
import pandas as pd
from pandas.api import types

from cluprop.io.cells import GAPS_AMONG_WORDS, MISSING_WORDS, read_number
from cluprop.io.names import folded, quoted
from cluprop.prepare.identifiers import DATES, IDENTIFIER

NUMBERS, CATEGORIES, TEXT, EMPTY = "numbers", "categories", "text", "empty"

_MOST_CATEGORIES, _ROWS_PER_CATEGORY = 50, 3
_MOST_DECLARED = 250  # categories of a categorical type, which also serves to store texts compactly
_LONGEST_CODE = 2  # characters
_SAMPLE = 5000  # cells
_FEW = 10  # distinct values, as a rating has
_RARE = 0.1  # of a column's cells
_DATE = re.compile(r"\d{4}\D+\d|\d\D+\d{4}|\d+\D\w+\D\d+|\d:\d\d")  # more than a year, or than a range
_ZERO_PADDED = re.compile(r"0\d{3,}")


def kind_of(cells: pd.Series) -> str:
    """The kind of a column that holds no vectors. Numbers with a few words among them are ``NUMBERS``."""
    if not cells.notna().any():
        return EMPTY
    if types.is_bool_dtype(cells.dtype):
        return CATEGORIES
    if types.is_numeric_dtype(cells.dtype) or cells.dtype.kind == "m":
        return NUMBERS
    if cells.dtype.kind == "M" or isinstance(cells.dtype, pd.PeriodDtype):
        return DATES
    if len(cells := cells.dropna()) > _SAMPLE:
        cells = cells.sample(_SAMPLE, random_state=0)
    codes, names = category_codes(cells)
    counts = np.bincount(codes + 1, minlength=len(names) + 1)[1:]
    if not names:
        return EMPTY
    if _are_dates(names[:_MOST_CATEGORIES]):
        return DATES
    is_declared = isinstance(cells.dtype, pd.CategoricalDtype) and len(names) <= _MOST_DECLARED
    if is_declared and can_be_categories(len(names), len(cells)):
        return CATEGORIES
    is_few = len(names) <= np.clip(counts.sum() / _ROWS_PER_CATEGORY, 1, _MOST_CATEGORIES)
    numbers = pd.to_numeric(pd.Series(names), errors="coerce").to_numpy(float)
    is_number = ~np.isnan(numbers)
    has_fractions = np.any(numbers[np.isfinite(numbers)] % 1)
    is_word = ~is_number & np.array([name.lower() not in MISSING_WORDS for name in names])
    if counts[is_number].sum() <= _RARE * counts[is_word].sum():
        return CATEGORIES if is_few else TEXT
    if all(name.isdecimal() for name in names) and any(map(_ZERO_PADDED.fullmatch, names)):
        return IDENTIFIER
    if counts[is_word].sum() <= _RARE * counts.sum() and (is_word.sum() <= _FEW or has_fractions):
        return NUMBERS
    if is_few and is_number.sum() <= _FEW and not has_fractions:  # such as 1, 2, 3 and "more"
        return CATEGORIES
    return NUMBERS if is_word.sum() <= min(_FEW, is_number.sum()) else TEXT  # or codes, some all digits


def can_be_categories(distinct: int, rows: int) -> bool:
    """The limit for a column that the user declares to hold categories."""
    return distinct <= max(2 * _FEW, rows / 2)


def category_codes(cells: pd.Series) -> tuple[np.ndarray, list[str]]:
    """Each cell's position among the sorted names of the column's values, or -1 for a gap.

    1 and 1.0 have one name, as have texts that differ only in the blanks round them.
    """
    try:
        codes, values = pd.factorize(cells, sort=types.is_numeric_dtype(cells.dtype))
    except TypeError:  # lists and the like cannot be hashed
        codes, values = pd.factorize(cells.map(str, na_action="ignore"))
    spelled = [_name(value) for value in values]
    names = [name for name in dict.fromkeys(spelled) if name not in GAPS_AMONG_WORDS]
    names = names if types.is_numeric_dtype(cells.dtype) else sorted(names)
    return np.append(pd.Index(names, object).get_indexer(spelled), -1)[codes], names


def without_respellings(names: list[str]) -> list[str]:
    """One name for each category, where some are spelt in several ways."""
    kept = set({_spelling(name): name for name in names}.values())
    return [name for name in names if name in kept]


def find_categories(names: list[str], known: list[str]) -> np.ndarray:
    """Each name's position among the ``known``, in its own spelling if that is there, or -1."""
    exact = {name: at for at, name in enumerate(known)}
    respelt = {_spelling(name): at for name, at in exact.items()}
    # In a file without the column's words, 01 is read as a number, and so is called 1.
    respelt = {
        _name(number.point): at for name, at in exact.items() if (number := read_number(name))
    } | respelt
    return np.array([exact.get(name, respelt.get(_spelling(name), -1)) for name in names], int)


def are_distinct(cells: pd.Series) -> bool:
    """Whether each row has a cell of its own, as an id has."""
    return isinstance(cells.iloc[0], Hashable) and not cells.hasnans and cells.is_unique


def numbers_of(cells: pd.Series) -> tuple[np.ndarray, np.ndarray]:
    """The cells as numbers, with NaN for gaps and for words, and the positions of the words."""
    if cells.dtype.kind == "m":
        cells = cells.dt.total_seconds()
    if isinstance(cells.dtype, np.dtype) and cells.dtype.kind in "biufc":
        return cells.to_numpy(), np.empty(0, int)
    if types.is_numeric_dtype(cells.dtype):
        return cells.to_numpy(np.float64, na_value=np.nan), np.empty(0, int)
    numbers = pd.to_numeric(cells.astype(object), errors="coerce").to_numpy(np.float64, na_value=np.nan)
    unread = np.flatnonzero(np.isnan(numbers) & cells.notna().to_numpy())
    is_word = [str(cell).strip().lower() not in MISSING_WORDS for cell in cells.iloc[unread]]
    return numbers, unread[np.array(is_word, bool)]


def texts_of(cells: pd.Series) -> list[str]:
    """The cells as trimmed text, which is empty for a gap."""
    return [
        "" if gap else str(cell).strip()
        for cell, gap in zip(cells.tolist(), cells.isna().tolist(), strict=True)
    ]


def not_a_number(cells: pd.Series, words: np.ndarray, place: str) -> str:
    others = f" (and {len(words) - 1:,} more)" if len(words) > 1 else ""
    return f"{place}: {quoted(cells.iloc[words[0]])}{others} is not a number"


def _spelling(name: str) -> str:
    """Red and RED are one category. Short codes, such as the genotypes AA and Aa, may be two."""
    return folded(name) if len(name) > _LONGEST_CODE else name


def _name(value: object) -> str:
    if isinstance(value, float | np.floating):
        return f"{value:.15g}"
    return unicodedata.normalize("NFC", str(value).strip())


def _are_dates(names: list[str]) -> bool:
    """Whether most are dates or times, in any of the forms that pandas reads."""
    likely = [name for name in names if _DATE.search(name) and not re.fullmatch(r"[-+]?\d*[.,]?\d+", name)]
    if 2 * len(likely) <= len(names):
        return False
    with warnings.catch_warnings(action="ignore"):
        read = pd.to_datetime(pd.Series(likely), format="mixed", errors="coerce", utc=True)
    return bool(2 * read.notna().sum() > len(names))
