"""What the approximate search asks of dense and sparse rows alike."""

from typing import Any, NamedTuple, Protocol

import numpy as np

from cluprop.runtime import Workers


class Rows(Protocol):
    """``Points`` or ``SparsePoints``."""

    @property
    def n(self) -> int: ...

    @property
    def words(self) -> int:
        """The memory of all rows, in float32 numbers: what scoring them all costs."""

    def rerank(self, queries: Any, ids: np.ndarray, candidates: np.ndarray, keys: np.ndarray) -> None: ...

    def to_distances(self, scores: np.ndarray) -> np.ndarray: ...


class Coverage(NamedTuple):
    """Which cells each row's search looked at. They are numbered modulo 256, so some are confused."""

    cells: np.ndarray  # uint8: each row's own
    probed: np.ndarray  # uint8 (rows, 32): a bit for each number

    @classmethod
    def none(cls, rows: int) -> "Coverage":
        return cls(np.zeros(rows, np.uint8), np.zeros((rows, 32), np.uint8))


class Finder(Protocol):
    """An index that proposes candidates. A *probe* is its unit of effort, some hundred rows looked at."""

    order: np.ndarray  # all rows, in the order in which they are quickest to search for
    probe_cost: int  # in products of coordinates
    most_probes: int  # so many look at every row

    def search(self, queries: Any, ids: np.ndarray, probes: int, length: int) -> tuple[np.ndarray, Coverage]:
        """For each of the queries ``ids``, ``length`` rows, the likeliest first. -1 fills a short list."""

    def arrange(self, queries: Any, workers: Workers) -> np.ndarray:
        """Like ``order``, for other rows."""

    def sharpen(self, rng: np.random.Generator, workers: Workers) -> bool:
        """Rebuild so that candidates are ranked more truly. False if that cannot be done."""
