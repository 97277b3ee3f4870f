"""Deciding what each column of a table is for."""

import re
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from cluprop.io.names import quoted
from cluprop.prepare.cells import CATEGORIES, NUMBERS, TEXT, can_be_categories, kind_of, numbers_of
from cluprop.prepare.given import Given
from cluprop.prepare.identifiers import IDENTIFIER, reason_to_leave_out
from cluprop.prepare.vectors import LONGEST_POINT, UnreadVectors, read_vectors
from cluprop.runtime import Workers

# Columns of lists: short ones such as places, long ones of whole numbers, and long ones of fractions.
POINTS, COUNTS, EMBEDDINGS = VECTORS = "points", "counts", "embeddings"
EMBEDDED = "text to embed"
UNCODED = "categories, which count under metric auto"
CLUSTERED = NUMBERS, *VECTORS, CATEGORIES, EMBEDDED

_OWN_OUTPUT = re.compile(r"cluster(_\d+)?(_name|_probability|_outlier_score|_novelty)?", re.IGNORECASE)
# Under a named metric nothing is scaled, so one missed key would decide all distances: its name counts too.
_KEY_NAME = re.compile(
    r"(?i:(?:.*[\W_])?(?:id|uuid|zip|zipcode|postcode|plz|phone|isbn|sku|ean)|id[\W_].*"
    r"|(?:zip|post(?:al)?)[\W_]code|(?:customer|user|sample|patient|subject|row|item|product|order)id)"
    r"|.*[a-z]I[Dd]"
)
_SAMPLE = 200  # cells
_WIDEST_TABLE = 64  # a matrix with more columns holds pixels, counts or embeddings, and no identifier
_MOST_COMPARED = 20  # columns


def is_plain_matrix(given: Given, metric: str) -> bool:
    """Whether all columns are to be clustered, without a look at any."""
    if given.is_frame or given.options.columns or given.options.categorical or given.roles:
        return False
    return metric != "auto" or _is_wide_matrix(given)


def find_roles(given: Given, names: list[str], metric: str, workers: Workers | None = None) -> dict[str, str]:
    """For each column one of ``CLUSTERED``, or else the reason why it is left out."""
    options = given.options
    if options.text_column is not None:
        return {name: EMBEDDED if name == options.text_column else "not the text" for name in names}
    roles, asked = {}, set(options.columns)
    is_plain = _plain_numbers(given)
    for at, name in enumerate(names):
        if name in options.categorical:
            roles[name] = CATEGORIES
        elif asked and name not in asked:
            roles[name] = "not asked for"
        elif not asked and (declared := _declared_role(given, at, name, metric)):
            roles[name] = declared
        elif is_plain[at] and name not in given.faults:
            roles[name] = NUMBERS
        else:
            roles[name] = _role(given, at, name, metric)
    if asked:
        return roles
    # Long vectors are the data. Beside those of fractions, lists of whole numbers are their tokens.
    if main := next((kind for kind in (EMBEDDINGS, COUNTS) if kind in roles.values()), None):
        return {
            name: role if role in (main, TEXT) or name in options.categorical else "beside an embedding"
            for name, role in roles.items()
        }
    # A named metric takes Python's numbers as they are. A file cannot be cut to size so easily.
    if (metric == "auto" or (given.is_file and given.is_frame)) and not _is_wide_matrix(given):
        roles |= _identifiers(given, roles, metric, workers or Workers(1))
    if metric == "auto" and given.is_frame and options.missing is None:
        roles |= _mostly_empty(given, roles)
    if (
        not given.is_file
        and len(roles) == 1
        and given.is_frame
        and _holds_texts(given.column(0), *roles.values())
    ):
        return dict.fromkeys(roles, EMBEDDED)
    return roles


def _is_wide_matrix(given: Given) -> bool:
    data = given.data
    return not given.is_frame and (
        sparse.issparse(data) or data.dtype == np.uint8 or data.shape[1] > _WIDEST_TABLE
    )


def _plain_numbers(given: Given) -> np.ndarray:
    """A mask of the columns whose type is a number's and that are not empty. A table may have thousands."""
    if not given.is_frame:
        return np.ones(given.data.shape[1], bool)
    is_numeric = np.array([dtype.kind in "iuf" for dtype in given.data.dtypes])
    return is_numeric & given.data.iloc[:_SAMPLE].notna().any().to_numpy()


def _declared_role(given: Given, at: int, name: str, metric: str) -> str | None:
    """What the file says that a column is, or that we wrote it ourselves."""
    if _OWN_OUTPUT.fullmatch(name) and (given.is_file or metric == "auto"):
        return "earlier clusters"
    if (role := given.roles.get(name)) != CATEGORIES:
        return role
    if not can_be_categories(given.column(at).nunique(), len(given)):
        return TEXT
    return CATEGORIES if metric == "auto" else UNCODED


def _role(given: Given, at: int, name: str, metric: str) -> str:
    cells = given.column(at)
    kind = _kind_of_vectors(given, name, cells) or kind_of(cells)
    if name in given.faults and not _are_codes(cells, kind):
        return NUMBERS  # whose reading raises the fault
    if kind == CATEGORIES and metric != "auto":
        is_numeric = not given.is_file and not len(numbers_of(cells)[1])  # such as booleans
        kind = NUMBERS if is_numeric else UNCODED
    return NUMBERS if name in given.options.columns and kind not in CLUSTERED else kind


def _are_codes(cells: pd.Series, kind: str) -> bool:
    """Whether the cells that are no numbers are words, as in tickets A/5 and 2117, and not 1,234 or 7 lb."""
    words = cells.iloc[numbers_of(cells)[1][:_SAMPLE]].astype(str)
    return kind != NUMBERS and words.str.contains(r"^[^\W\d]|^\d+(?:\+|[^\W\d]{4})").mean() > 0.5


def first_vectors(given: Given, name: str, cells: pd.Series) -> np.ndarray | None:
    """The vectors in a column's first cells that are no gaps, or None if those hold none."""
    rows = np.flatnonzero(cells.notna())[:_SAMPLE]
    return read_vectors(name, cells.iloc[rows].tolist(), lambda at: given.place(rows[at]))


def _kind_of_vectors(given: Given, name: str, cells: pd.Series) -> str | None:
    """One of ``VECTORS``, or None. Lists that cannot be read are text, but embeddings stop the fit."""
    if cells.dtype.kind not in "OU" or isinstance(cells.dtype, pd.CategoricalDtype):
        return None
    try:
        vectors = first_vectors(given, name, cells)
    except UnreadVectors as error:
        if error.is_embedding or len(given.names or ()) == 1 or name in given.options.columns:
            remedy = given.advice(f"--drop {quoted(name)}", "drop it")
            raise ValueError(f"{error}; to cluster the other columns, {remedy}") from error
        return TEXT
    if vectors is None:
        return None
    if vectors.shape[1] <= LONGEST_POINT:
        return POINTS
    return EMBEDDINGS if np.nansum(vectors % 1) else COUNTS


def _identifiers(given: Given, roles: dict[str, str], metric: str, workers: Workers) -> dict[str, str]:
    """The columns of numbers that are no measurements. If that is all there is, they are taken for such."""
    names = list(roles)
    numeric = [at for at, role in enumerate(roles.values()) if role == NUMBERS]
    if metric == "precomputed":  # only a column before the square can be anything but distances
        return {names[numeric[0]]: IDENTIFIER} if len(numeric) == len(given) + 1 else {}

    ends = sorted({*numeric[: _WIDEST_TABLE // 2], *numeric[-_WIDEST_TABLE // 2 :]})  # where they stand
    columns = {at: given.column(at) for at in ends}  # here, since a frame is not safe among threads

    def column(at: int, rows: Any = slice(None)) -> np.ndarray:
        cells = columns[at].iloc[rows]
        is_plain = isinstance(cells.dtype, np.dtype) and cells.dtype.kind in "iuf"  # and so needs no copy
        return cells.to_numpy() if is_plain else numbers_of(cells)[0].real.astype(float)

    def others(own: int, rows: np.ndarray) -> np.ndarray:
        compared = [column(at, rows) for at in numeric[:_MOST_COMPARED] if at != own]
        return np.column_stack(compared or [np.zeros(len(rows))]).astype(float)

    def reason_for(at: int) -> str | None:
        values = column(at)
        if (
            metric != "auto"
            and _KEY_NAME.fullmatch(names[at])
            and not np.any(values[np.isfinite(values)] % 1)
        ):
            return IDENTIFIER
        return reason_to_leave_out(values, at, len(numeric), partial(others, at))

    reasons = {names[at]: why for at, why in zip(ends, workers.map(reason_for, ends), strict=True) if why}
    return reasons if len(reasons) < sum(role in CLUSTERED for role in roles.values()) else {}


def _mostly_empty(given: Given, roles: dict[str, str]) -> dict[str, str]:
    """Filled in, such a column would only tell which rows have a value. Where most are so, all stay."""
    numeric = [name for name, role in roles.items() if role == NUMBERS]
    gapped = given.data.columns[2 * given.data.count().to_numpy() < len(given)].intersection(numeric)
    return dict.fromkeys(gapped, "mostly empty") if 2 * len(gapped) < len(numeric) else {}


def _holds_texts(cells: pd.Series, role: str) -> bool:
    """A lone column of strings is texts, however often they recur, unless it is declared categorical."""
    is_declared = isinstance(cells.dtype, pd.CategoricalDtype)
    return role in (TEXT, CATEGORIES, UNCODED) and not is_declared and isinstance(cells.dropna().iloc[0], str)
