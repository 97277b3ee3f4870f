"""The fitted rows as their owner knows them: in their own units, and by their texts and ids."""

import zlib
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from cluprop.neighbors.recoding import Matrix, as_array
from cluprop.prepare.columns import Columns
from cluprop.prepare.given import Given
from cluprop.runtime import Workers
from cluprop.runtime.memory import require_memory

_COPIED_BYTES = 2**25  # a larger array is not copied, but watched for changes
_WEIGHTED_ROWS = 20_000
_TASK_WORDS = 2**19
_WATCHED_CELLS, _RUNS = 2**14, 64  # that the quick checksum reads, in so many runs


@dataclass(frozen=True)
class Originals:
    """Each has an entry for every row so far.

    Attributes
    ----------
    values : matrix or None
        As ``Preparation.values`` gives them. None where they are the fit's points themselves.
    texts, ids : list of str or None
        What embeddings stand for, and what the user calls the rows.
    gaps : boolean CSR matrix of shape (rows, numbers) or None
        Which of the values were filled in.
    checksums : (int, int or None) or None
        Of values that may still be the user's own array: a quick one of some cells, and one of all.
    """

    values: Matrix | None = None
    texts: list[str] | None = None
    ids: list[str] | None = None
    gaps: sparse.csr_matrix | None = None
    checksums: tuple[int, int | None] | None = None

    @classmethod
    def of(
        cls,
        given: Given,
        columns: Columns,
        values: Matrix | None,
        points: Matrix,
        gaps: Any,
        workers: Workers,
    ) -> "Originals":
        """Those of a first fit, with ``values`` None where they are the ``points``."""
        watched, checksums = points if values is None else values, None
        if not given.is_file and not _is_small(watched):  # one pass over a mapped file can take minutes
            full = None if _is_mapped(watched) else _full_checksum(watched, workers)
            checksums = _quick_checksum(watched), full
        return cls(values, *columns.captions(given), gaps, checksums)

    def check_unchanged(self, points: Matrix, wholly: bool) -> None:
        """Raise if the user has changed their array since the fit."""
        if self.checksums is None:
            return
        values, (quick, full) = self.values_beside(points), self.checksums
        if quick != _quick_checksum(values) or (
            wholly and full is not None and full != _full_checksum(values, Workers(1))
        ):
            raise ValueError("X was changed after the fit, and the model refers to it: fit a copy of X")

    def values_beside(self, points: Matrix) -> Matrix:
        return points if self.values is None else self.values

    def extended(
        self, values: Matrix | None, gaps: Any, given: Given, columns: Columns, rows: int
    ) -> "Originals":
        """With the ``values`` of all ``rows``, and the gaps, texts and ids of the ``given`` ones."""

        def joined(old: list[str] | None, new: list[str] | None) -> list[str] | None:
            return old and old + (new or [""] * len(given))

        texts, ids = columns.captions(given)
        if gaps is not None or self.gaps is not None:
            parts = (self.gaps, rows - len(given)), (gaps, len(given))
            blocks = [
                sparse.csr_matrix((size, columns.width), dtype=bool) if part is None else part
                for part, size in parts
            ]
            gaps = sparse.vstack(blocks, "csr")
        return Originals(values, joined(self.texts, texts), joined(self.ids, ids), gaps)


def detached(values: Matrix, always: bool) -> Matrix:
    """A copy of a small matrix, so that the user may go on to change theirs."""
    return values.copy() if always or _is_small(values) else values


def by_weight(weights: np.ndarray | None, rows: int) -> np.ndarray | slice:
    """The positions of the rows, each repeated as its weight says, or as nearly as a sample allows."""
    if weights is None:
        return slice(None)
    ends = np.cumsum(weights, dtype=np.float64)
    most = max(rows, _WEIGHTED_ROWS)
    count = int(ends[-1]) if ends[-1] <= most and not np.any(weights % 1) else most
    return np.searchsorted(ends, (np.arange(count) + 0.5) * ends[-1] / count, "right")


def stacked(values: Matrix, batch: Matrix) -> Matrix:
    """The rows of both, in the form and precision of the first, unless those are bytes."""
    if sparse.issparse(values):
        return sparse.vstack([values, sparse.csr_matrix(batch)], "csr", values.dtype)
    dtype = batch.dtype if values.dtype == np.uint8 else values.dtype
    size = (len(values) + batch.shape[0]) * values.shape[1] * dtype.itemsize
    require_memory(size, "a copy of the model's rows with the new ones")
    return np.concatenate([values, as_array(batch)], dtype=dtype)


def _cells(values: Matrix) -> np.ndarray:
    return values.data if sparse.issparse(values) else values.reshape(-1)


def _is_mapped(values: Matrix) -> bool:
    base: Any = _cells(values)
    while isinstance(base, np.ndarray) and not isinstance(base, np.memmap):
        base = base.base
    return isinstance(base, np.memmap)


def _is_small(values: Matrix) -> bool:
    return _cells(values).nbytes <= _COPIED_BYTES and not _is_mapped(values)


def _quick_checksum(values: Matrix) -> int:
    """Notices rows that were shuffled or scaled."""
    cells = _cells(values)
    starts = np.linspace(0, len(cells), _RUNS, endpoint=False, dtype=np.int64)
    return zlib.crc32(b"".join(cells[start : start + _WATCHED_CELLS // _RUNS].tobytes() for start in starts))


def _full_checksum(values: Matrix, workers: Workers) -> int:
    """Notices a single changed cell."""
    cells = _cells(values).view(np.uint8)
    words = cells[: len(cells) // 8 * 8].view(np.uint64)
    sums = workers.over_rows(lambda start, stop: int(words[start:stop].sum()), len(words), _TASK_WORDS)
    return sum(sums) % 2**64
