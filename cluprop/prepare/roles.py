"""Deciding what each column of a table is for."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from cluprop.files.selection import quoted
from cluprop.prepare.cells import CATEGORIES, NO_NUMBER, NUMBERS, TEXT, kind_of, numbers_of
from cluprop.prepare.given import Given
from cluprop.prepare.identifiers import reason_to_leave_out
from cluprop.prepare.vectors import LONGEST_POINT, UnreadVectors, read_vectors

# Columns of lists: short ones such as places, long ones of whole numbers, and long ones of fractions.
POINTS, COUNTS, EMBEDDINGS = VECTORS = "points", "counts", "embeddings"
EMBEDDED = "text to embed"
UNCODED = "categories, which count under metric auto"
CLUSTERED = NUMBERS, *VECTORS, CATEGORIES, EMBEDDED

_SAMPLE = 200  # cells
_WIDEST_TABLE = 64  # a matrix with more columns holds pixels, counts or embeddings, and no identifier
_MOST_COMPARED = 20  # columns


def is_plain_matrix(given: Given, metric: str) -> bool:
    """Whether all columns are to be clustered, without a look at any."""
    if given.is_frame or given.options.columns or given.options.categorical or given.roles:
        return False
    data = given.data
    return (
        metric != "auto" or sparse.issparse(data) or data.dtype == np.uint8 or data.shape[1] > _WIDEST_TABLE
    )


def find_roles(given: Given, names: list[str], metric: str) -> dict[str, str]:
    """For each column one of ``CLUSTERED``, or else the reason why it is left out."""
    options = given.options
    if options.text_column is not None:
        return {name: EMBEDDED if name == options.text_column else "not the text" for name in names}
    roles, asked = {}, set(options.columns)
    for at, name in enumerate(names):
        if name in options.categorical:
            roles[name] = CATEGORIES
        elif asked and name not in asked:
            roles[name] = "not asked for"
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
    if (metric == "auto" or (given.is_file and given.is_frame)) and not sparse.issparse(given.data):
        roles |= _identifiers(given, roles, metric)
    if (
        not given.is_file
        and len(roles) == 1
        and given.is_frame
        and _holds_texts(given.column(0), *roles.values())
    ):
        return dict.fromkeys(roles, EMBEDDED)
    return roles


def _role(given: Given, at: int, name: str, metric: str) -> str:
    declared, is_asked = given.roles.get(name), name in given.options.columns
    if declared and not is_asked:
        return UNCODED if declared == CATEGORIES and metric != "auto" else declared
    if not given.is_frame:
        return NUMBERS
    cells = given.column(at)
    kind = _kind_of_vectors(given, name, cells) or kind_of(cells)
    if name in given.faults and not _are_codes(cells, kind):
        return NUMBERS  # whose reading raises the fault
    if kind == CATEGORIES and metric != "auto":
        is_numeric = not given.is_file and not len(numbers_of(cells)[1])  # such as booleans
        kind = NUMBERS if is_numeric else UNCODED
    return NUMBERS if is_asked and kind not in CLUSTERED else kind


def _are_codes(cells: pd.Series, kind: str) -> bool:
    """Whether the cells that are no numbers are words, as in tickets A/5 and 2117, and not 1,234 or 7 lb."""
    words = cells.iloc[numbers_of(cells)[1][:_SAMPLE]].astype(str)
    return kind != NUMBERS and words.str.contains(r"^[^\W\d]|^\d+(?:\+|[^\W\d]{4})").mean() > 0.5


def _kind_of_vectors(given: Given, name: str, cells: pd.Series) -> str | None:
    """One of ``VECTORS``, or None. Lists that cannot be read are text, but embeddings stop the fit."""
    if cells.dtype.kind not in "OU" or isinstance(cells.dtype, pd.CategoricalDtype):
        return None
    try:
        vectors = read_vectors(name, cells.dropna().iloc[:_SAMPLE].tolist(), NO_NUMBER)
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


def _identifiers(given: Given, roles: dict[str, str], metric: str) -> dict[str, str]:
    """The columns of numbers that are no measurements. If that is all there is, they are taken for such."""
    names = list(roles)
    numeric = [at for at, role in enumerate(roles.values()) if role == NUMBERS]
    if metric == "precomputed":  # only a column before the square can be anything but distances
        return {names[numeric[0]]: "identifier"} if len(numeric) == len(given) + 1 else {}

    def column(at: int, rows: Any = slice(None)) -> np.ndarray:
        return numbers_of(given.column(at).iloc[rows])[0].real

    def others(own: int, rows: np.ndarray) -> np.ndarray:
        compared = [column(at, rows) for at in numeric[:_MOST_COMPARED] if at != own]
        return np.column_stack(compared or [np.zeros(len(rows))])

    reasons = {
        names[at]: reason
        for at in numeric
        if (reason := reason_to_leave_out(column(at), at, len(numeric), partial(others, at)))
    }
    return reasons if len(reasons) < sum(role in CLUSTERED for role in roles.values()) else {}


def _holds_texts(cells: pd.Series, role: str) -> bool:
    """A lone column of strings is texts, however often they recur, unless it is declared categorical."""
    is_declared = isinstance(cells.dtype, pd.CategoricalDtype)
    return role in (TEXT, CATEGORIES, UNCODED) and not is_declared and isinstance(cells.dropna().iloc[0], str)
