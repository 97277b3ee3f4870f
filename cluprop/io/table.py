"""What reading a file gives."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from cluprop.io.cells import as_list
from cluprop.io.names import find_array, list_names, quoted

INDEX, TARGET, CATEGORIES, TEXT = "index", "target", "categories", "text"  # the commonest of the roles


@dataclass(frozen=True)
class Table:
    """A file's rows of data, and what else the file says about them.

    Attributes
    ----------
    data
        A frame with distinct names and rows counted from 0, or else a matrix: an array, a memory map or a
        CSR matrix. A frame's numbers are parsed and its gaps are NaN or None. Codes such as 00123 stay text.
    column_names
        The names of a matrix's columns, if the file has any.
    row_names
        Columns that stand beside a matrix and identify its rows, such as barcodes.
    lists
        The flat arrays of a matrix's file, by name. One of them may hold known classes.
    roles
        What the file declares a column or a list to be, if it is no measurement: "index", "target",
        "categories", "text", or the file's own word, such as "meta" or "Antibody Capture".
    units
        The unit in a column's cells or under its name, such as "kg" or "%".
    faults
        For each column that holds numbers but cannot be read as numbers, a message with the line and the
        remedy. Such a column stays text. Whoever needs its numbers raises the message.
    reading
        How the file was read, as JSON values. Give it to ``read`` as ``like`` to read another file alike.
    notes
        What was passed over or assumed, for a summary.
    totals
        The positions of the rows that sum up others. Text and sheets leave those out of ``data`` instead.
    lines
        Each row's number in an editor, if that is not simply its count from 1.
    row_word
        What the editor calls such a number: a line or a row.
    written
        The cells of each column of the frame or of ``row_names``, as the file has them. See ``cells``.
    header
        The file's own names for those columns, which may be empty or repeated.
    path, origin
        The file's name, and what ``write`` needs to give the file back in its own format.
    """

    data: Any
    column_names: list[str] | None = None
    row_names: pd.DataFrame | None = None
    lists: dict[str, np.ndarray] = field(default_factory=dict)
    roles: dict[str, str] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    faults: dict[str, str] = field(default_factory=dict)
    reading: dict[str, Any] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    totals: list[int] = field(default_factory=list)
    lines: Sequence[int] | np.ndarray | None = None
    row_word: str = "row"
    written: dict[str, Any] = field(default_factory=dict)
    header: list[str] = field(default_factory=list)
    path: Path | None = None
    origin: Any = None

    def __len__(self) -> int:
        return self.data.shape[0]

    def place(self, row: int) -> str:
        """What an editor calls the row of data with this position, such as "line 7"."""
        return f"{self.row_word} {row + 1 if self.lines is None else self.lines[row]}"

    def cells(self, name: str) -> list[Any]:
        """A column's cells as the file has them, such as "1,50" where the frame has 1.5."""
        return as_list(self.written[name])

    def list_named(self, wanted: str) -> tuple[str, np.ndarray] | None:
        """The full name and the entries of one of ``lists``. None if ``wanted`` may be a column instead."""
        name = find_array(wanted, self.lists)
        if name is None:
            is_column = wanted.lower().removeprefix("column").lstrip("-").isdecimal()
            if self.lists and not is_column and wanted not in (self.column_names or ()):
                choices = list_names(list(self.lists))
                raise ValueError(f"--label-column: give a column's number, or one of {choices}")
            return None
        if (count := len(self.lists[name])) != len(self):
            hint = "; it has as many columns, so try --transpose" if count == self.data.shape[1] else ""
            raise ValueError(
                f"--label-column: {quoted(name)} has {count:,} entries for {len(self):,} rows{hint}"
            )
        return name, self.lists[name]
