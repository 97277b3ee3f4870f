"""Reading a table's columns as numbers, with the decimal mark that their cells prove."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from cluprop.files.options import ReadOptions
from cluprop.files.tables.cells import Number, missing_words, read_number, text_of
from cluprop.prepare.vectors import UnreadVectors, read_vectors

CATEGORIES, INDEX, TARGET, TEXT = "categories", "index", "target", "text"  # what a file may declare


@dataclass(frozen=True)
class Column:
    """A column as the file has it, and as numbers."""

    name: str
    cells: Sequence[Any] | np.ndarray
    values: np.ndarray  # NaN where a cell is missing or a word
    words: list[int] = field(default_factory=list)  # rows whose cell is neither missing nor a number
    decimal: str | None = None  # the mark that some cell proves
    ambiguous: int | None = None  # a row such as 1,234, when nothing settles the mark
    named: bool = True
    whole: "Column | None" = None  # the file's column of vectors, if this is one entry of them
    declared: str | None = None  # what the file says that it is, if not a measurement
    unread: UnreadVectors | None = None

    @property
    def vector(self) -> str | None:
        return self.whole.name if self.whole else None

    @property
    def source(self) -> str:
        return self.vector or self.name

    @property
    def number_count(self) -> int:
        return int(np.count_nonzero(~np.isnan(self.values)))

    @property
    def is_numeric(self) -> bool:
        return self.number_count >= max(1, len(self.words))

    def comparable(self) -> Any:
        """The cells, but as numbers if all are, so that 1 and 1.0 are one class."""
        return self.values if self.is_numeric and not self.words else self.cells

    def entries(self) -> list["Column"]:
        """A column for each entry of a column of vectors; any other column itself."""
        if self.values.ndim == 1:
            return [self]
        parts = enumerate(self.values.T)
        return [Column(f"{self.name}[{at}]", part, part, whole=self) for at, part in parts]

    def head(self, rows: int) -> "Column":
        words = [row for row in self.words if row < rows]
        return replace(self, cells=self.cells[:rows], values=self.values[:rows], words=words)


def read_columns(names: list[str], all_cells: list[Any], options: ReadOptions) -> list[Column]:
    """Columns from their cells. One that does not prove its decimal mark follows the others."""
    missing = missing_words(options.na_values)
    codes = [number.point for word in options.na_values if (number := read_number(word))]
    columns = [
        _read_column(name, cells, options.decimal, missing)
        for name, cells in zip(names, all_cells, strict=True)
    ]
    marks = {column.decimal for column in columns if column.decimal and column.is_numeric}
    for at, column in enumerate(columns):
        if column.ambiguous is not None and len(marks) == 1:
            column = _read_column(column.name, column.cells, min(marks), missing)
        if codes:
            column = replace(column, values=np.where(np.isin(column.values, codes), np.nan, column.values))
        columns[at] = column
    return columns


def _read_column(name: str, cells: Any, decimal: str | None, missing: frozenset[str]) -> Column:
    if isinstance(cells, np.ndarray) and cells.dtype.kind not in "iuf":
        cells = cells.tolist()
    if isinstance(cells, np.ndarray):
        is_compact = cells.dtype in (np.float16, np.float32) or (cells.ndim == 2 and cells.itemsize < 4)
        return Column(name, cells, np.ascontiguousarray(cells, np.float32 if is_compact else np.float64))
    try:
        if (vectors := read_vectors(name, cells, missing)) is not None:
            return Column(name, cells, vectors)
    except UnreadVectors as error:
        return Column(name, cells, np.full(len(cells), np.nan), list(range(len(cells))), unread=error)
    column = None
    if set(map(type, cells)) == {str}:
        column = _read_plain(name, cells, decimal, missing) or _read_words(name, cells, missing)
    return column or _read_decorated(name, cells, decimal, missing)


def _read_words(name: str, cells: Sequence[str], missing: frozenset[str]) -> Column | None:
    """The quick way for text with no number in it."""
    distinct = set(cells)
    if any(map(read_number, distinct)):
        return None
    absent = {cell for cell in distinct if cell.strip().lower() in missing}
    words = [row for row, cell in enumerate(cells) if cell not in absent]
    return Column(name, cells, np.full(len(cells), np.nan), words)


def _read_plain(
    name: str, cells: Sequence[str], decimal: str | None, missing: frozenset[str]
) -> Column | None:
    """The quick way, for text with one kind of mark and no decoration."""
    try:
        text = "".join(cells)
        marks = {mark for mark in ".," if mark in text}
        if len(marks | {decimal} - {None}) > 1 or "_" in text:
            return None
        numbers = (math.nan if cell.lower() in missing else float(cell.replace(",", ".")) for cell in cells)
        values = np.fromiter(numbers, np.float64, len(cells))
    except ValueError:
        return None
    if not marks or decimal:
        return Column(name, cells, values)
    proven = any(_proven_mark(number) for number in map(read_number, cells) if number)
    return Column(name, cells, values, decimal=marks.pop()) if proven else None


def _proven_mark(number: Number) -> str | None:
    return "." if math.isnan(number.comma) else "," if math.isnan(number.point) else None


def _read_decorated(name: str, cells: Any, decimal: str | None, missing: frozenset[str]) -> Column:
    present = [row for row, cell in enumerate(cells) if text_of(cell).lower() not in missing]
    numbers = {row: number for row in present if (number := read_number(cells[row]))}
    marks = Counter(filter(None, map(_proven_mark, numbers.values())))
    proven = marks.most_common(1)[0][0] if marks else None
    ambiguous = None
    if not (decimal or proven):
        ambiguous = next((row for row, number in numbers.items() if number.point != number.comma), None)
    # A cell in another unit than the rest counts as a word. So does 12 among percentages: 12% or 1200%?
    units = Counter(number.unit for number in numbers.values())
    usual = units.most_common(1)[0][0] if units else ""
    accepted = {"%"} if usual == "%" else {usual, ""}
    values = np.full(len(cells), np.nan)
    for row, number in numbers.items():
        if number.unit in accepted or number.point == 0:
            values[row] = number.comma if (decimal or proven) == "," else number.point
    words = [row for row in present if math.isnan(values[row])]
    return Column(name, cells, values, words, proven, ambiguous)
