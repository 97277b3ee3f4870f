"""The nodes as points in a Euclidean space, for the models that need more than their distances."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from scipy import sparse


@dataclass(frozen=True)
class Coordinates:
    points: Any  # of which only a few rows are read at a time
    rows: np.ndarray  # each node's
    are_directions: bool  # whether they are compared by cosine

    @classmethod
    def under(cls, metric: str, points: Any, rows: np.ndarray) -> Self | None:
        """None for a metric under which a mean and a covariance say little."""
        return cls(points, rows, metric == "cosine") if metric in ("euclidean", "cosine") else None

    @property
    def width(self) -> int:
        return int(self.points.shape[1])

    def of(self, nodes: np.ndarray) -> np.ndarray:
        """Dense rows. The columns in which all of them are 0 may be left out."""
        X = self.points[self.rows[nodes]]
        X = np.array(X[:, np.unique(X.indices)].toarray() if sparse.issparse(X) else X, np.float64)
        X /= abs(X).max(axis=1 if self.are_directions else None, keepdims=True)  # so that no square overflows
        return X / np.linalg.norm(X, axis=1, keepdims=True) if self.are_directions else X
