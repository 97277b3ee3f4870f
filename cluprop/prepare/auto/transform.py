"""The steps that ``metric="auto"`` may take from the user's numbers to the rows that are searched."""

from dataclasses import dataclass, field

import numpy as np
from scipy import sparse

from cluprop.neighbors.recoding import Matrix, as_array
from cluprop.prepare.columns import beside
from cluprop.runtime import Workers, serial_blas
from cluprop.runtime.memory import require_memory

_BLOCK_VALUES = 1 << 18
_LARGEST = 1e15  # so that the squares of a wild outlier fit in float32


@dataclass(frozen=True)
class Transform:
    """Steps in the order of the attributes. One that is None is skipped. Each row is changed by itself.

    Attributes
    ----------
    metric : str
        The distance between the rows that come out.
    summary : list of str
        What is done, for a user.
    total : float
        For counts: each row is scaled to this sum, and then x becomes log(1 + x).
    knees : array of shape (columns,)
        Where it is positive, x becomes asinh(x / knee): linear below the knee, and a logarithm above.
    columns : array of shape (kept,)
        The columns that are kept.
    shift, factor : arrays of shape (kept,)
        x becomes (x - shift) * factor.
    unit_rows : bool
        Whether each row is then scaled to length 1.
    centre, axes : arrays of shape (kept,) and (kept, components)
        A row becomes (row - centre) @ axes. A row of zeros stays one, and so has no cosine distance.
    """

    metric: str = "euclidean"
    summary: list[str] = field(default_factory=list)
    total: float | None = None
    knees: np.ndarray | None = None
    columns: np.ndarray | None = None
    shift: np.ndarray | None = None
    factor: np.ndarray | None = None
    unit_rows: bool = False
    centre: np.ndarray | None = None
    axes: np.ndarray | None = None

    def apply(
        self, numbers: Matrix, indicators: np.ndarray | None = None, workers: Workers | None = None
    ) -> Matrix:
        """The rows to search among. Where nothing changes, this is ``numbers`` itself."""
        if self.factor is None and self.axes is None:
            return beside(numbers, indicators)
        n, width = numbers.shape[0], len(self.factor) if self.axes is None else self.axes.shape[1]  # type: ignore[arg-type]
        require_memory(4 * n * width, "preparing the rows")
        points = np.empty((n, width), np.float32)
        stored = numbers.nnz // max(n, 1) if sparse.issparse(numbers) else numbers.shape[1]

        def transform(start: int, stop: int) -> None:
            block = beside(numbers[start:stop], None if indicators is None else indicators[start:stop])
            points[start:stop] = self._projected(self.rescaled(block))

        with serial_blas():
            (workers or Workers(1)).over_rows(transform, n, _BLOCK_VALUES // max(stored, width) + 1)
        return points

    def rescaled(self, rows: Matrix) -> Matrix:
        """A copy of the rows after all steps but the projection. It is sparse unless it is shifted."""
        from sklearn.preprocessing import normalize

        if self.shift is not None:
            rows = as_array(rows)
            rows = rows.astype(np.result_type(rows.dtype, np.float32))
        elif self.columns is not None:
            rows = sparse.csr_matrix(rows, dtype=np.float64, copy=True)
        if self.total is not None:
            rows = normalize(rows, "l1") * self.total
            rows.data = np.sign(rows.data) * np.log1p(abs(rows.data))
        if self.knees is not None:
            skewed = np.flatnonzero(self.knees)
            rows[:, skewed] = np.arcsinh(rows[:, skewed] / self.knees[skewed].astype(rows.dtype))
        if self.columns is not None and len(self.columns) < rows.shape[1]:
            rows = rows[:, self.columns]
        if self.shift is not None:
            rows -= self.shift
            rows *= self.factor
            rows.clip(-_LARGEST, _LARGEST, out=rows)
        elif self.factor is not None:
            rows = rows @ sparse.diags(self.factor)
        return normalize(rows) if self.unit_rows else rows

    def _projected(self, rows: Matrix) -> np.ndarray:
        if self.axes is None:
            return rows
        if self.centre is None:
            return rows @ self.axes
        rows = as_array(rows)
        return (rows - self.centre) @ self.axes * (rows.any(axis=1, keepdims=True) | (not self.unit_rows))
