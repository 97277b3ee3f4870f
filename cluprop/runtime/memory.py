"""Refusing work that cannot fit in memory, and giving memory back."""

import math
import mmap
import os
import re
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from cluprop.runtime import cgroups

_TRIFLE = 1 << 24  # bytes that are not worth a look at the limits


class _Limit(NamedTuple):
    size: float
    owner: str
    counted: str  # what it counts, by its name in /proc/self/status


def _limits() -> list[_Limit]:
    """Resident memory counts without mapped files, whose pages the system can drop."""
    installed = (
        os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") if hasattr(os, "sysconf") else math.inf
    )
    limits = [
        _Limit(cgroups.memory_limit(), "this container or job is limited to", "RssAnon"),
        _Limit(installed, "this machine has", "RssAnon"),
    ]
    with suppress(ImportError):  # Windows has none
        import resource

        for kind, flag, counted in (
            (resource.RLIMIT_AS, "v", "VmSize"),
            (resource.RLIMIT_DATA, "d", "VmData"),
        ):
            if (size := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
                limits.append(_Limit(size, f"`ulimit -{flag}` allows", counted))
    return limits


def memory_limit() -> float:
    """The bytes that the machine, its container and ``ulimit`` all allow. Infinity where unknown."""
    return min(limit.size for limit in _limits())


def require_memory(n_bytes: float, what: str) -> None:
    """Raise MemoryError if ``what`` needs more bytes than a limit leaves beside what the process holds."""
    if n_bytes < _TRIFLE:
        return
    limit = min(_limits(), key=lambda limit: limit.size - _held_bytes(limit.counted))
    if n_bytes + (held := _held_bytes(limit.counted)) > limit.size:
        raise MemoryError(
            f"{what} needs about {n_bytes / 1e9:,.1f} GB of memory; {limit.owner} "
            f"{limit.size / 1e9:,.1f} GB, of which this process already holds {held / 1e9:,.1f} GB"
        )


def _held_bytes(counted: str) -> int:
    with suppress(OSError):
        return 1024 * sum(map(int, re.findall(rf"{counted}:\s*(\d+)", Path("/proc/self/status").read_text())))
    return 0


def release_mapped_pages(array: object) -> None:
    """Take a read-only memory map out of this process's resident memory. It stays readable."""
    while hasattr(array, "base"):
        array = array.base
    # A copy-on-write map would lose the caller's changes.
    if isinstance(array, mmap.mmap) and memoryview(array).readonly and hasattr(mmap, "MADV_DONTNEED"):
        with suppress(OSError):
            array.madvise(mmap.MADV_DONTNEED)
