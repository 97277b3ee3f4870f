"""Refusing work that cannot fit in memory, and giving memory back."""

import mmap
import os
from contextlib import suppress
from pathlib import Path


def require_memory(n_bytes: float, what: str) -> None:
    """Raise MemoryError if ``what`` needs more bytes than this machine, or its container, has."""
    if not hasattr(os, "sysconf"):
        return
    limit = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    with suppress(OSError, ValueError):
        limit = min(limit, int(Path("/sys/fs/cgroup/memory.max").read_text()))
    if n_bytes > limit:
        raise MemoryError(
            f"{what} needs about {n_bytes / 1e9:,.1f} GB of memory; this machine has {limit / 1e9:,.1f} GB"
        )


def release_mapped_pages(array: object) -> None:
    """Take a read-only memory map out of this process's resident memory. It stays readable."""
    while hasattr(array, "base"):
        array = array.base
    # A copy-on-write map would lose the caller's changes.
    if isinstance(array, mmap.mmap) and memoryview(array).readonly and hasattr(mmap, "MADV_DONTNEED"):
        with suppress(OSError):
            array.madvise(mmap.MADV_DONTNEED)
