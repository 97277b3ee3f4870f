"""Which of a table's columns are measurements, and whether their cells can be trusted."""

import re
import warnings

import numpy as np

from cluprop.files.selection import list_names
from cluprop.files.tables.cells import quoted, text_of
from cluprop.files.tables.column import CATEGORIES, INDEX, TEXT, Column
from cluprop.files.tables.table import Table

_FEW_CATEGORIES = 50
_SAMPLE_EDGES = 10_000
_DATE_SPANS = (
    (34_700, 49_310),
    (1995_01_01, 2035_01_01),
)  # 1995 to 2035: as spreadsheets count, and as digits
_OUTPUT_NAME = re.compile(r"cluster(_\d+)?(_probability|_outlier_score)?", re.IGNORECASE)
_KEY_NAME = re.compile(
    r"(?i:(?:.*[\W_])?(?:id|uuid|zip|zipcode|postcode|plz|phone|isbn|sku|ean)|id[\W_].*|(?:zip|post(?:al)?)[\W_]code"
    r"|(?:customer|user|sample|patient|subject|row|item|product|order)id|unnamed: ?\d+|__index_level_\d+__)"
    r"|.*[a-z]I[Dd]"
)
# These may also name a measurement (a price index), so their values must be distinct too.
_MAYBE_KEY_NAME = re.compile(r"(?:.*[\W_])?(?:no|nr|number|code|key)\.?|index|idx|row|#", re.IGNORECASE)
_DATE_NAME = re.compile(r"(?:.*[\W_])?(?:date|datum|datetime|timestamp)(?:[\W_].*)?", re.IGNORECASE)
_END_NAME = re.compile(
    r"(?:from|to|source|target|src|dst|node|vertex)[\W_]?(?:node)?[\W_]?(?:id|[12ab])?", re.I
)
_LABEL_NAME = re.compile(r"(?:true[\W_]?)?(?:label|class|target)", re.IGNORECASE)


def reason_to_carry(table: Table, at: int) -> str | None:
    """Why a column is not clustered unless asked for, or None if it is a measurement."""
    column = table.columns[at]
    if column.declared or column.vector:
        return column.declared
    if column.unread:
        warnings.warn(f"{column.unread}; they count as text", stacklevel=2)
    if not column.is_numeric:
        if column.number_count > len(column.words) / 10 and not _KEY_NAME.fullmatch(column.name):
            warnings.warn(
                f"column {quoted(column.name)} mixes numbers with words, such as "
                f"{_cell(table, column, column.words[0])}, and was not clustered; see --na-values",
                stacklevel=2,
            )
        return TEXT if column.words else "empty"
    if _OUTPUT_NAME.fullmatch(column.name):
        return "earlier clusters"
    if at == 0 and not column.named and all(other.named for other in table.columns[1:2] or [column]):
        return INDEX
    alone = sum(other.is_numeric for other in table.columns[:10]) == 1
    if _is_identifier(column, first=at == 0, alone=alone):
        return "identifier"
    if _DATE_NAME.fullmatch(column.name) and np.nanmin(column.values) > 10_000:  # serial days, or 20240131
        return "dates"
    if _could_be_dates(column.values):
        warnings.warn(
            f"column {quoted(column.name)} looks like dates saved as numbers but was clustered; see --drop",
            stacklevel=2,
        )
    elif not alone and (likeness := _like_identifiers(column.values, first=at == 0)):
        warnings.warn(
            f"column {quoted(column.name)} {likeness} like an identifier but was clustered; see --drop",
            stacklevel=2,
        )
    if _LABEL_NAME.fullmatch(column.name):
        warnings.warn(
            f"column {quoted(column.name)} was clustered with the rest; if it holds known classes, "
            "give it as --label-column",
            stacklevel=2,
        )
    return None


def holds_categories(column: Column) -> bool:
    """The file says so, or it has a few words that keep recurring."""
    if column.declared or column.is_numeric:
        return column.declared == CATEGORIES
    return 1 < len(set(map(text_of, column.cells))) <= min(_FEW_CATEGORIES, len(column.words) / 3)


def _is_identifier(column: Column, first: bool, alone: bool) -> bool:
    if _KEY_NAME.fullmatch(column.name) or _MAYBE_KEY_NAME.fullmatch(column.name):
        values = column.values[np.isfinite(column.values)]
        distinct = len(np.unique(values)) == len(values)
        if np.all(values % 1 == 0) and (distinct or _KEY_NAME.fullmatch(column.name)):
            return True
    return _is_zero_padded(column) or (_counts_rows(column.values, first) and not alone)


def _counts_rows(values: np.ndarray, first: bool) -> bool:
    """Consecutive whole numbers in any order. Chance does that to a few rows, so those must be 1, 2, 3."""
    if not np.isfinite(values).all() or np.ptp(values) != len(values) - 1 or values[0] % 1:
        return False
    if len(values) < 10:
        return first and len(values) >= 3 and values[0] in (0, 1) and bool(np.all(np.diff(values) == 1))
    return bool(np.all(np.diff(np.sort(values)) == 1))


def _could_be_dates(values: np.ndarray) -> bool:
    """Several whole numbers, all of them days of these decades."""
    days = values[np.isfinite(values)]
    within = any(
        first <= days.min(initial=last) and days.max(initial=0) <= last for first, last in _DATE_SPANS
    )
    return within and bool(np.all(days % 1 == 0)) and len(np.unique(days)) >= 5


def _like_identifiers(values: np.ndarray, first: bool) -> str | None:
    """Distinct whole numbers that rise in the first column, or that fill a wide range evenly."""
    if len(values) < 20 or values[0] % 1 or not np.isfinite(values).all() or np.any(values % 1):
        return None
    if first and np.all(np.diff(values) > 0):
        return "rises"
    ranked = np.sort(values)
    if len(values) < 50 or np.ptp(ranked) < 10**5 or not np.diff(ranked).all():
        return None
    uneven = abs(ranked - np.linspace(ranked[0], ranked[-1], len(ranked))).max() / np.ptp(ranked)
    return "is spread" if uneven * len(ranked) ** 0.5 < 1.36 else None  # Kolmogorov's bound at 5%


def _is_zero_padded(column: Column) -> bool:
    """Codes such as 00123."""
    if isinstance(column.cells, np.ndarray) or not text_of(column.cells[0]).isdecimal():
        return False
    texts = [text for text in map(text_of, column.cells) if text]
    return all(text.isdecimal() and len(text) >= 4 for text in texts) and any(
        text[0] == "0" for text in texts
    )


def numbers_of(table: Table, columns: list[Column]) -> np.ndarray:
    """Side by side. A whole column of vectors is not copied."""
    for column in columns:
        _check_cells(table, column)
    whole = columns[0].whole
    if whole and [column.name for column in columns] == [entry.name for entry in whole.entries()]:
        return whole.values
    return np.column_stack([column.values for column in columns])


def warn_of_edges(table: Table) -> None:
    """Two columns that draw on one set of names, and little else. The search notices bare numbers."""
    columns = [column for column in table.columns if column.named or not table.columns[-1].named]
    ends = [column for column in columns if _END_NAME.fullmatch(column.name)]
    if len(ends) != 2:
        ends = [column for column in columns[:2] if not column.is_numeric or _KEY_NAME.fullmatch(column.name)]
    if len(ends) == 2 and len(columns) <= 4:
        sources, targets = (set(map(text_of, column.cells[:_SAMPLE_EDGES])) for column in ends)
        if len(sources | targets) >= 8 and len(sources & targets) >= min(len(sources), len(targets)) / 3:
            warnings.warn(
                f"{list_names([column.name for column in ends])} look like the edges of a graph, but the "
                "rows are clustered; for its nodes, pass its matrix to cluprop.cluster_graph in Python",
                stacklevel=2,
            )


def _check_cells(table: Table, column: Column) -> None:
    """Refuse to cluster a column with a word in it, or whose numbers can be read in two ways."""
    name = quoted(column.name)
    if column.unread:
        raise ValueError(f"{column.unread}; to cluster the other columns, --drop it")
    if column.words:
        others = f" (and {len(column.words) - 1:,} more)" if len(column.words) > 1 else ""
        cause = "is not a number" if column.number_count == 0 else "is not a number like the rest"
        remedy = "--header-row or --rows if the row is not data, " if column.words[0] == 0 else ""
        remedy += "--categorical or --text-column, " if column.number_count == 0 else ""
        raise ValueError(
            f"column {name}: {_cell(table, column, column.words[0])}{others} {cause}; correct it, "
            f"or give {remedy}--na-values if it means 'missing', or --drop the column"
        )
    if column.ambiguous is None:
        return
    cell = _cell(table, column, column.ambiguous)
    has_comma = "," in text_of(column.cells[column.ambiguous])
    if has_comma and table.grid.delimiter == ",":
        warnings.warn(f"column {name}: {cell} was read as thousands; if not, give --decimal ,", stacklevel=2)
    elif has_comma or table.grid.delimiter == ";":
        raise ValueError(
            f"column {name}: {cell} may hold a decimal mark or a thousands separator; "
            "give the decimal mark as --decimal . or --decimal ,"
        )
    elif table.grid.delimiter != "," and any(text_of(other).isdecimal() for other in column.cells):
        warnings.warn(f"column {name}: {cell} was read as a fraction; if not, give --decimal ,", stacklevel=2)


def _cell(table: Table, column: Column, row: int) -> str:
    return f"{quoted(column.cells[row])} on {table.place(row)}"
