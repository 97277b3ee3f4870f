"""Refusing work that cannot fit in memory, and giving memory back."""

import math
import mmap
import os
import re
from contextlib import suppress
from pathlib import Path

from cluprop.runtime import cgroups

_TRIFLE = 1 << 24  # bytes that are not worth a look at the limits


def memory_limit() -> float:
    """The bytes that this machine or its container has, whichever is less. Infinity where unknown."""
    installed = (
        os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") if hasattr(os, "sysconf") else math.inf
    )
    return min(installed, cgroups.memory_limit())


def require_memory(n_bytes: float, what: str) -> None:
    """Raise MemoryError if ``what`` needs more bytes than the limit leaves beside what the process holds."""
    if n_bytes < _TRIFLE:
        return
    limit, held = memory_limit(), _held_bytes()
    if n_bytes + held > limit:
        owner = "container or job is limited to" if limit == cgroups.memory_limit() else "machine has"
        raise MemoryError(
            f"{what} needs about {n_bytes / 1e9:,.1f} GB of memory; this {owner} {limit / 1e9:,.1f} GB, "
            f"of which this process already holds {held / 1e9:,.1f} GB"
        )


def _held_bytes() -> int:
    """Resident memory without mapped files, whose pages the system can drop."""
    with suppress(OSError):
        return 1024 * sum(map(int, re.findall(r"RssAnon:\s*(\d+)", Path("/proc/self/status").read_text())))
    return 0


def release_mapped_pages(array: object) -> None:
    """Take a read-only memory map out of this process's resident memory. It stays readable."""
    while hasattr(array, "base"):
        array = array.base
    # A copy-on-write map would lose the caller's changes.
    if isinstance(array, mmap.mmap) and memoryview(array).readonly and hasattr(mmap, "MADV_DONTNEED"):
        with suppress(OSError):
            array.madvise(mmap.MADV_DONTNEED)
