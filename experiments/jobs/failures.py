"""What went wrong in a job, and what to do about it. The job's log ends with that, for the console."""

import errno
import shutil
from pathlib import Path

from experiments.store.files import Damaged, remove

MARK = "Error: "
FULL_DISK = (
    "the disk is full. Free some space and run the same command again: finished jobs are kept. "
    "`snakemake --cores all plan` tells how much the study needs."
)
_LEAST_FREE_BYTES = 10**7


def disk_is_full() -> bool:
    return shutil.disk_usage(".").free < _LEAST_FREE_BYTES


def handle(error: Exception, rule: str, dataset: str | None) -> str:
    """Remove a damaged input, so that it is made again, and return the words for the user."""
    if getattr(error, "errno", None) in (errno.ENOSPC, errno.EDQUOT) or disk_is_full():
        return FULL_DISK
    if isinstance(error, Damaged):
        remove(Path(error.args[0]))
        return f"{error}. It is now removed: run the same command again to have it remade."
    words = str(error) or repr(error)
    if rule == "download":
        return f"{words}\nRun again to resume, or go on without this data set: --config skip={dataset}"
    if rule == "prepare":
        return (
            f"{words}\nMend the data or conf/dataset/{dataset}.yaml, or go without: --config skip={dataset}"
        )
    return words


def cause_in(log: Path) -> str | None:
    """The words that ``handle`` gave for the job with this log."""
    try:
        _, found, words = log.read_text("utf-8", "replace").rpartition(f"\n\n{MARK}")
    except OSError:
        return None
    return words.strip() if found else None
