"""The scaling that a user names, in place of the one that ``metric="auto"`` would choose."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from cluprop.io.names import quoted
from cluprop.neighbors.recoding import Matrix
from cluprop.prepare.checks import check_values
from cluprop.prepare.columns import beside
from cluprop.runtime.memory import require_memory

SCALES = "none", "standard", "minmax"

_WIDER = 10  # times the range of any other column
_SUMMARIES = {"standard": "to mean 0 and variance 1", "minmax": "to the range 0 to 1"}


@dataclass(frozen=True)
class Scaling:
    """Each column of numbers less its ``shift``, over its ``divisor``. Sparse data are not shifted.

    The 0/1 columns stay as they are, or the rarest category would count the most.
    """

    metric: str
    scale: str = "none"
    shift: np.ndarray | None = None
    divisor: np.ndarray | None = None

    @classmethod
    def learn(cls, numbers: Matrix, scale: str, metric: str, weights: np.ndarray | None) -> "Scaling":
        if scale == "none" or not numbers.shape[1]:
            return cls(metric)
        if metric == "precomputed":
            raise ValueError("scale does not apply to precomputed distances")
        if (scale, metric) == ("standard", "jensen_shannon"):
            raise ValueError("scale standard makes negative values, which jensen_shannon refuses; use minmax")
        check_values(numbers, "euclidean")
        numbers = _floats(numbers if weights is None else numbers[weights > 0])
        if scale == "standard":
            from sklearn.preprocessing import StandardScaler

            counts = None if weights is None else weights[weights > 0]
            scaler = StandardScaler(with_mean=False).fit(numbers, sample_weight=counts)
            shift, spread = scaler.mean_, scaler.scale_
        else:
            ends = numbers.min(axis=0), numbers.max(axis=0)
            shift, most = (end.toarray().ravel() if sparse.issparse(end) else end for end in ends)
            spread = most - shift
        shift = None if sparse.issparse(numbers) else shift.astype(np.float64)
        return cls(metric, scale, shift, np.where(spread > 0, spread, 1).astype(np.float64))

    @property
    def summary(self) -> list[str]:
        return [] if self.divisor is None else [f"each column of numbers was scaled {_SUMMARIES[self.scale]}"]

    def apply(self, numbers: Matrix, indicators: np.ndarray | None) -> Matrix:
        if self.divisor is None:
            return beside(numbers, indicators)
        numbers = _floats(numbers)
        if sparse.issparse(numbers) and self.shift is None:
            numbers.data /= self.divisor[numbers.indices]
        else:
            numbers = numbers.toarray() if sparse.issparse(numbers) else np.asarray(numbers)
            numbers -= 0 if self.shift is None else self.shift
            numbers /= self.divisor
        return beside(numbers, indicators)


def widest_column(values: np.ndarray, sources: Sequence[str]) -> list[str]:
    """A line for the summary, if one of the unscaled columns all but decides the distances."""
    ranges = values.max(axis=0).astype(float) - values.min(axis=0)
    widest = sources[int(ranges.argmax())]
    others = ranges[[source != widest for source in sources]].max(initial=0)
    if not 0 < _WIDER * others <= ranges.max():
        return []
    return [
        f"unscaled, {quoted(widest)} counts most: it spans {ranges.max():.4g}, and no other over {others:.4g}"
    ]


def _floats(numbers: Matrix) -> Matrix:
    """A copy, which may be changed."""
    require_memory(numbers.size * 16, "scaling the columns")
    return numbers.astype(np.float32 if numbers.dtype == np.float32 else np.float64)
