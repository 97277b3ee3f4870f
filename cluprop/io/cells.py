"""What one cell holds: nothing, a word, or a number as people write it."""

import math
import re
from decimal import Decimal
from functools import lru_cache
from typing import Any, NamedTuple

MISSING_WORDS = frozenset(
    {"", "na", "n/a", "n.a.", "<na>", "nan", "-nan", "null", "none", "\\n", "?", ".", "-", "--"}
    | {"\N{EN DASH}", "\N{EM DASH}", "#n/a", "#div/0!", "#value!", "#num!", "#ref!"}
)
GAPS_AMONG_WORDS = "", "?", "NA", "N/A", "#N/A", "NaN", "nan", "NULL"  # "None" and "-" may be categories
_LONGEST_NUMBER = 400  # characters

UNITS = (
    "[kmcnµμu]?(?:m|g|l|L|s|mol|Pa|Hz|W|Wh|J|V|A|N)[23²³]?|[kKMGT]B|[MG](?:Hz|Wh?|Pa)|hPa|dB|d[lL]|°[CF]?|K|h|d"
    "|sec|min|hrs?|yrs?|years?|days?|hours?|deg|rad|in|ft|mi|lbs?|oz|ha|px|pcs|ppm|bpm|rpm|mph|psi|bar|mmHg|k?cal"
)
CURRENCIES = "[$€£¥₹₩₽]|(?:US|R|A|C)\\$|USD|EUR|GBP|CHF|JPY|kr|zł"

_DECORATED = re.compile(
    rf"(?P<sign>[-+]?)\s?(?P<before>{CURRENCIES})?\s?(?P<inner_sign>[-+]?)"
    r"(?P<digits>[.,]?\d(?:[\d.,' ]*\d)?[.,]?)(?P<exponent>[eE][-+]?\d+)?(?P<last_sign>-?)"
    # A lone letter needs a space before it: 12 A is a current, 12A a seat.
    rf"(?: *(?P<after>%|{CURRENCIES}|(?:(?<= )|(?![A-Za-z]$))(?:{UNITS})(?:/(?:{UNITS}))?))?"
)
_TYPOGRAPHY = str.maketrans("\u2212\u2013\u2019\u00a0\u202f\u2009", "--'   ", "\u200b\u200e\u200f\ufeff")
_TYPOGRAPHY |= {code + 0xFEE0: code for code in range(ord("!"), ord("~"))}  # full-width forms


def _digits_pattern(mark: str, other: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}([{other}' ])(?:\d{{2}}\1)*\d{{3}}(?:\1\d{{3}})*"  # pairs are Indian lakhs
    return re.compile(rf"(?:{grouped}|\d*)(?:[{mark}]\d*)?")


_DIGITS = {".": _digits_pattern(".", ","), ",": _digits_pattern(",", ".")}


class Number(NamedTuple):
    """A cell's value if the decimal mark is a point, and if it is a comma; NaN where it cannot be."""

    point: float
    comma: float
    unit: str = ""

    @property
    def mark(self) -> str | None:
        """The decimal mark that the cell proves, as 1.5 and 1,234.5 prove the point."""
        return "." if math.isnan(self.comma) else "," if math.isnan(self.point) else None


def text_of(cell: Any) -> str:
    """The cell as trimmed text."""
    return "" if cell is None else str(cell).strip()


def as_list(cells: Any) -> list[Any]:
    """A column's cells as Python values, whether NumPy, Arrow or a list holds them."""
    return cells if isinstance(cells, list) else getattr(cells, "to_pylist", lambda: cells.tolist())()


def first_text(cells: list[Any]) -> str:
    """The first cell of a row that is not empty."""
    return next(filter(None, map(text_of, cells)), "")


def missing_words(more: tuple[str, ...]) -> frozenset[str]:
    """What stands for a missing value, in lower case."""
    return MISSING_WORDS | {word.strip().lower() for word in more}


def read_number(cell: Any) -> Number | None:
    """The number in a cell of text or of a spreadsheet, or None."""
    if isinstance(cell, str):
        return _read_text(cell) if len(cell) < _LONGEST_NUMBER else None
    if isinstance(cell, int | float | Decimal) and not isinstance(cell, bool):
        return Number(float(cell), float(cell))
    return None


@lru_cache(maxsize=2**14)
def _read_text(text: str) -> Number | None:
    text = (text if text.isascii() else text.translate(_TYPOGRAPHY)).strip().removeprefix("'")
    if text.startswith('="') and text.endswith('"'):  # how exports stop Excel from reformatting
        text = text[2:-1]
    if text.lower().lstrip("+-") in ("inf", "infinity", "∞"):
        return Number(math.inf, math.inf)
    if text.startswith("(") and text.endswith(")"):  # an accountant's minus
        text = "-" + text[1:-1].strip()
    match = _DECORATED.fullmatch(text)
    if not match or len(sign := match["sign"] + match["inner_sign"] + match["last_sign"]) > 1:
        return None
    unit = (match["before"] or "") + (match["after"] or "")

    def value(mark: str) -> float:
        if not _DIGITS[mark].fullmatch(match["digits"]):
            return math.nan
        digits = re.sub(rf"[^\d{mark}]", "", match["digits"]).replace(mark, ".")
        number = float(sign + digits + (match["exponent"] or ""))
        return number / 100 if unit == "%" else number

    point, comma = value("."), value(",")
    return None if math.isnan(point) and math.isnan(comma) else Number(point, comma, unit)
