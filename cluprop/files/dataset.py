"""The numbers to cluster, and the way back to the file that they came from."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import compress
from typing import Any

import numpy as np

from cluprop.files.formats.source import Source
from cluprop.files.tables.cells import text_of
from cluprop.files.tables.column import INDEX
from cluprop.files.tables.table import Table


@dataclass(frozen=True)
class Dataset:
    """``features``, ``unscaled`` and ``labels`` have the kept rows; all else has every row of data."""

    features: Any
    names: Sequence[str]  # of the features: age, colour=red, embedding[3]
    sources: Sequence[str]  # each feature's column in the file: age, colour, embedding
    notes: list[str]
    table: Table | None
    kept: np.ndarray  # for each row of data in the file, whether it is in ``features``
    left_out: list[str] = field(default_factory=list)
    labels: np.ndarray | None = None  # class codes from 0, and -1 where unknown
    outside_labels: dict[str, Any] = field(default_factory=dict)  # as written, if not in ``table``
    texts: list[str] | None = None  # what embeddings stand for
    unscaled: Any = None
    recipe: dict[str, Any] = field(default_factory=dict)  # for ``read_dataset``, to read another file alike
    annotated: Source | None = None  # the .h5ad file whose observations the rows are

    @property
    def used(self) -> Sequence[str]:
        """The file's columns that are clustered."""
        return self.names if self.sources is self.names else list(dict.fromkeys(self.sources))

    def carried(self) -> list[tuple[str, list[Any]]]:
        """The columns that identify or label a row, as the file has them: all but the clustered numbers."""
        found = []
        if self.table:
            numbers = set(self.names)
            wanted = [
                at
                for at, column in enumerate(self.table.columns)
                if column.name not in numbers and column.vector is None
            ]
            names = [self.table.columns[at].name for at in wanted]
            found = list(zip(names, self.table.written(wanted), strict=True))
        return found + [(name, list(values)) for name, values in self.outside_labels.items()]

    def row_names(self) -> list[str] | None:
        """The kept rows' cells of the table's first column or its index, if that tells them apart."""
        for at, column in enumerate(self.table.columns if self.table else ()):
            if self.table and (column.declared == INDEX or (at == 0 and column.source not in self.used)):
                names = list(map(text_of, compress(self.table.written([at])[0], self.kept)))
                if len(set(names)) == len(names):
                    return names
        return None

    def place(self, row: int) -> str:
        """Where a row of ``features`` stands in the file."""
        row = int(np.flatnonzero(self.kept)[row])
        return self.table.place(row) if self.table else f"row {row + 1}"

    def align(self, values: np.ndarray) -> np.ndarray:
        """One value for each row of data in the file. A skipped row gets -1 as a label and NaN as a score."""
        aligned = np.full(len(self.kept), np.nan if values.dtype.kind == "f" else -1)
        aligned[self.kept] = values
        return aligned
