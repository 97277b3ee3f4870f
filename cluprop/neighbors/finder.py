"""What the approximate search asks of dense and sparse rows alike."""

from collections.abc import Callable
from typing import Any, NamedTuple, Protocol

import numpy as np

from cluprop.neighbors.shortlist import Lists, offer_all, pack, unpack
from cluprop.runtime import Workers


class Rows(Protocol):
    """``Points`` or ``SparsePoints``."""

    @property
    def n(self) -> int: ...

    @property
    def words(self) -> int:
        """The memory of all rows, in float32 numbers: what scoring them all costs."""

    def scored(self, queries: Any, ids: np.ndarray, candidates: np.ndarray) -> np.ndarray:
        """The keys of ``candidates[r]``, at their true scores from query ``ids[r]``.

        -1 ends a row of candidates. If the queries are these very points, none is its own candidate.
        """

    def to_distances(self, scores: np.ndarray) -> np.ndarray: ...


def reranked(points: Rows, queries: Rows, ids: np.ndarray, k: int, candidates: np.ndarray) -> Lists:
    """The ``k`` nearest candidates of each query ``ids[r]``, by their true score.

    ``candidates`` has ``k`` columns or more, and no row of it names a point twice.
    """
    return unpack(np.sort(points.scored(queries, ids, candidates), axis=1)[:, :k])


def improved(points: Rows, ids: np.ndarray, lists: Lists, candidates: np.ndarray) -> Lists:
    """The ``lists`` of the points ``ids``, once they have been offered more candidates."""
    keys = pack(*lists)
    offer_all(keys, points.scored(points, ids, candidates))
    return unpack(keys[:, : lists.indices.shape[1]])


class Coverage(NamedTuple):
    """Which cells each row's search looked at, so that refinement can skip the rows in them.

    To save memory, cells are numbered modulo 256. So a cell can be taken for one that was looked at.
    """

    cells: np.ndarray  # uint8: each row's own
    probed: np.ndarray  # uint8 (rows, 32): a bit for each number

    @classmethod
    def none(cls, rows: int) -> "Coverage":
        return cls(np.zeros(rows, np.uint8), np.zeros((rows, 32), np.uint8))


# Gives candidates, in any order, for the index's own rows ``order[start:stop]``. It may leave a row without
# any, which ``Finder.search`` then has to serve.
OwnSearch = Callable[[int, int], tuple[np.ndarray, Coverage]]


class Finder(Protocol):
    """An index that proposes candidates. A *probe* is its unit of effort, some hundred rows looked at."""

    order: np.ndarray  # all rows, in the order in which they are quickest to search for
    nbytes: int
    probe_cost: int  # in products of coordinates
    most_probes: int  # so many look at every row

    def search(self, queries: Any, ids: np.ndarray, probes: int, length: int) -> np.ndarray:
        """For each of the queries ``ids``, ``length`` rows, the likeliest first. -1 fills a short list."""

    def arrange(self, queries: Any, workers: Workers) -> np.ndarray:
        """Like ``order``, for other rows."""

    def sharpen(self, rng: np.random.Generator, workers: Workers) -> bool:
        """Rebuild the index with better estimates of distances. False if it has the best that it can."""
