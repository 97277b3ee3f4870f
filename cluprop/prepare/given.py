"""Whatever a user passes as X, as either a frame or a matrix, with what is known about it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from cluprop.io.names import NumberedNames, quoted
from cluprop.prepare.checks import as_matrix, check_shape
from cluprop.prepare.frames import as_frame, read_numbers
from cluprop.prepare.options import ColumnOptions


@dataclass(frozen=True)
class Given:
    """Rows that are yet to be prepared. The command makes one from a file, and passes it as X.

    Attributes
    ----------
    data : frame, array or CSR matrix
        A frame's names are distinct strings.
    names : sequence of str or None
        Those of the columns. None where Python gave a matrix.
    options : ColumnOptions
        The user's wishes, with each column given by its exact name. Dropped columns are not in ``data``.
    roles, faults : dict
        As in ``io.Table``: what a file declares a column to be, and why one cannot be read as numbers.
    reading : dict
        How the file was read, or the numbers that a frame holds as text.
    place : function
        What the user calls the row at a position.
    row_names : frame or None
        Columns beside ``data`` that may identify its rows: barcodes, or the index of a frame.
    is_file : bool
        Whether the command read the rows. Messages then speak of its flags.
    is_part : bool
        Whether these are only some of the rows, as a batch of shards is. Messages then count none.
    columns : Columns or None
        The columns, if they were chosen before rows with gaps were skipped.
    """

    data: Any
    names: Sequence[str] | None = None
    options: ColumnOptions = field(default_factory=ColumnOptions)
    roles: dict[str, str] = field(default_factory=dict)
    faults: dict[str, str] = field(default_factory=dict)
    reading: dict[str, Any] = field(default_factory=dict)
    place: Callable[[int], str] = "row {}".format
    row_names: pd.DataFrame | None = None
    is_file: bool = False
    is_part: bool = False
    columns: Any = None

    @classmethod
    def of(cls, X: Any, like: dict[str, Any] | None = None) -> "Given":
        """Numbers that a frame holds as text, such as "$1,200", are read as those of the ``like`` reading."""
        if isinstance(X, cls):
            return X
        frame = as_frame(X)
        if frame is None:
            return cls(as_matrix(X))
        check_shape(frame.shape)
        index = None if pd.api.types.is_integer_dtype(frame.index) else pd.DataFrame({"index": frame.index})
        faults, reading = read_numbers(frame, like or {})
        return cls(frame, list(frame.columns), faults=faults, reading=reading, row_names=index)

    def __len__(self) -> int:
        return self.data.shape[0]

    @property
    def is_frame(self) -> bool:
        return isinstance(self.data, pd.DataFrame)

    @property
    def is_nameless(self) -> bool:
        return self.names is None or isinstance(self.names, NumberedNames)

    def column(self, at: int) -> pd.Series:
        if self.is_frame:
            return self.data.iloc[:, at]
        cells = self.data[:, [at]].toarray().ravel() if sparse.issparse(self.data) else self.data[:, at]
        return pd.Series(cells, copy=False)

    def subset(self, kept: np.ndarray) -> "Given":
        """The rows that a mask marks, which keep their places."""
        if kept.all():
            return self
        rows, names = np.flatnonzero(kept), None if self.row_names is None else self.row_names[kept]
        data = self.data.iloc[rows] if self.is_frame else self.data[rows]
        return replace(self, data=data, row_names=names, place=lambda row: self.place(int(rows[row])))

    def cell(self, row: int, name: str) -> str:
        """Where a cell stands, for a message."""
        return f"{self.place(row)}, column {quoted(name)}"

    def advice(self, flags: str, python: str) -> str:
        """The remedy in the words of whoever gave the rows."""
        return flags if self.is_file else python
