"""Getting a raw file, from ``CLUPROP_DATA_MIRROR`` if that is set."""

import os
from pathlib import Path

from experiments.data.download import DownloadError, download, verify
from experiments.jobs.task import Task


def fetch(task: Task) -> None:
    """A mirror replaces the addresses of a public data set, and comes before that of a user's own."""
    params, file = task.params, task.output
    sources = list(params["urls"])
    if mirror := os.environ.get("CLUPROP_DATA_MIRROR"):
        mirrored = f"{os.path.expanduser(mirror).rstrip('/')}/{params['name']}"
        sources = [mirrored] if params["public"] else [mirrored, *sources]
    # Without a hash, only a change of address shows that another file is wanted.
    record, addresses = Path(f"{file}.url"), "\n".join(params["urls"])
    has_moved = not params["sha256"] and record.exists() and record.read_text() != addresses
    if has_moved or not _is_whole(file, params["sha256"]):
        download(sources, file, params["sha256"], progress=task.terminal)
    if not params["sha256"]:
        record.write_text(addresses)


def _is_whole(file: Path, sha256: str | None) -> bool:
    try:
        verify(file, file.suffix, sha256)
    except (DownloadError, FileNotFoundError):
        return False
    return True
