"""What earlier runs of Snakemake left. A damaged entry is removed here, so that this run makes it again."""

import sys
from collections.abc import Callable
from pathlib import Path

from experiments.store.files import Damaged, reading, remove
from experiments.store.rows import read_rows
from experiments.store.timed import read_outcome

CACHE = "results/cache"


def is_whole(path: Path | str, check: Callable[[Path], object], *made_from_it: str) -> bool:
    """Whether ``path`` exists and passes ``check``."""
    if not Path(path).exists():
        return False
    try:
        check(Path(path))
    except Damaged as damage:
        print(f"{damage}, and will be made again.", file=sys.stderr)
        for spoilt in (path, *made_from_it):
            remove(Path(spoilt))
        return False
    return True


def check_outcome(folder: Path) -> None:
    with reading(folder):
        for name, size in read_outcome(folder)["sizes"].items():
            if (folder / name).stat().st_size != size:
                raise ValueError(f"{name} has changed its size")


def check_scores(file: Path, count: int) -> None:
    with reading(file):
        if len(read_rows(file)) != count:
            raise ValueError("it has lost rows")
