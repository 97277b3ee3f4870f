"""Keeping a fit's largest arrays in temporary files while other stages need the memory.

A spilled array is mapped from its file, so it can be read and written as before. Its pages take memory from
when they are touched until the next ``release_spilled``. Outside ``spilling`` nothing is spilled.
"""

import mmap
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from weakref import WeakSet

import numpy as np

_LEAST_BYTES = 1 << 25  # a smaller array is not worth a file
_maps: ContextVar[WeakSet[mmap.mmap] | None] = ContextVar("maps", default=None)


@contextmanager
def spilling() -> Iterator[None]:
    """For a fit that already works on disk. Windows has no call that releases pages, so it spills nothing."""
    token = _maps.set(WeakSet() if hasattr(mmap, "MADV_DONTNEED") else None)
    try:
        yield
    finally:
        release_spilled()
        _maps.reset(token)


def spilled(array: np.ndarray) -> np.ndarray:
    """An equal array that lives in a temporary file. The caller lets go of the one that it gave."""
    if (maps := _maps.get()) is None or array.nbytes < _LEAST_BYTES:
        return array
    release_spilled()
    with tempfile.TemporaryFile() as file:
        file.write(np.ascontiguousarray(array).data)
        file.flush()
        maps.add(pages := mmap.mmap(file.fileno(), array.nbytes))
    return np.frombuffer(pages, array.dtype).reshape(array.shape)


def release_spilled() -> None:
    """Take every spilled array out of this process's memory, until it is next used."""
    for pages in _maps.get() or ():
        pages.madvise(mmap.MADV_DONTNEED)
