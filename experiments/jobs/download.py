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
    record, addresses = Path(f"{file}.address"), "\n".join(params["urls"])
    known = record.read_text() if record.exists() else addresses
    content_hash = _whole_hash(file, params["sha256"]) if params["sha256"] or known == addresses else None
    content_hash = content_hash or download(sources, file, params["sha256"], progress=task.terminal)
    Path(f"{file}.sha256").write_text(f"{content_hash}\n")
    record.write_text(addresses)


def _whole_hash(file: Path, sha256: str | None) -> str | None:
    try:
        return verify(file, file.suffix, sha256)
    except (DownloadError, FileNotFoundError):
        return None
