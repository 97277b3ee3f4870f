"""The limits that Linux control groups put on this process: a container's, or a SLURM job's."""

import math
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

MEMBERSHIP = Path("/proc/self/cgroup")
MOUNT = Path("/sys/fs/cgroup")


def cpu_limit() -> float:
    """How many cores' time the quota allows, or infinity."""
    quotas = (
        _numbers(folder / "cpu.max") or _numbers(folder / "cpu.cfs_quota_us", folder / "cpu.cfs_period_us")
        for folder in _folders("cpu")
    )
    return min((quota / period for quota, period in filter(None, quotas) if quota > 0), default=math.inf)


def memory_limit() -> float:
    """In bytes, or infinity."""
    files = (
        folder / name for folder in _folders("memory") for name in ("memory.max", "memory.limit_in_bytes")
    )
    return min((limit for file in files for limit in _numbers(file)), default=math.inf)


def _folders(controller: str) -> Iterator[Path]:
    """The process's group and all above it, in version 1 and 2. A container mounts its own as the top."""
    with suppress(OSError):
        for line in MEMBERSHIP.read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            if not controllers or controller in controllers.split(","):
                top, group = MOUNT / controller if controllers else MOUNT, PurePosixPath(path.lstrip("/"))
                yield from (top / folder for folder in (group, *group.parents))


def _numbers(*files: Path) -> list[int]:
    """The integers in these files; none if a file is missing or says "max"."""
    try:
        return [int(word) for file in files for word in file.read_text().split()]
    except (OSError, ValueError):
        return []
