"""What ``metric="auto"`` does to the numbers, and which distance it takes."""

from dataclasses import dataclass

import numpy as np

from cluprop.neighbors.recoding import Matrix
from cluprop.prepare.columns import beside


@dataclass(frozen=True)
class Transform:
    """Its fields are plain arrays, numbers and strings, so that a model file can hold them."""

    metric: str = "euclidean"

    @property
    def summary(self) -> list[str]:
        return []

    def apply(self, numbers: Matrix, indicators: np.ndarray | None) -> Matrix:
        """The rows to search among. Where nothing changes, this is ``numbers`` itself."""
        return beside(numbers, indicators)


def choose(numbers: Matrix, indicators: np.ndarray | None, weights: np.ndarray | None) -> Transform:
    """The transform for these finite ``numbers``, and for the 0/1 columns of the categories beside them."""
    return Transform()
