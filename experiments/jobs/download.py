"""Getting a raw file, from ``CLUPROP_DATA_MIRROR`` if that is set."""

import os

from experiments.data.download import download
from experiments.jobs.task import Task


def fetch(task: Task) -> None:
    """A mirror replaces the addresses of a public data set, and comes before that of a user's own."""
    sources = list(task.params["urls"])
    if mirror := os.environ.get("CLUPROP_DATA_MIRROR"):
        mirrored = f"{os.path.expanduser(mirror).rstrip('/')}/{task.params['name']}"
        sources = [mirrored] if task.params["public"] else [mirrored, *sources]
    download(sources, task.output, task.params["sha256"], progress=task.terminal)
