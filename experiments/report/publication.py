"""Copy a study's finished outputs into the reference folder."""

import shutil
from pathlib import Path

from PIL import Image

from experiments.report.cells import read_cells
from experiments.report.wording import NOT_RUN
from experiments.storage import atomic

REFERENCE = Path("results/reference")
MOST_BYTES = 10_000_000
_MAIN_STUDY = "paper"
_SUMMARIES = ("claims.md", "report.html", "provenance.json")


def publish(studies: list[Path], reference: Path) -> list[Path]:
    """Copy whatever the studies have finished, and return the copies. A refusal copies nothing."""
    sources = {reference / name: source for study in studies for name, source in _outputs(study).items()}
    if not sources:
        raise ValueError(f"there are no finished outputs in {', '.join(map(str, studies))}")
    for target, source in sources.items():
        if target.suffix == ".csv" and target.is_file():
            _keep_measurements(source, target)
    afterwards = {path: path for path in reference.rglob("*") if path.is_file()} | sources
    if (size := sum(path.stat().st_size for path in afterwards.values())) > MOST_BYTES:
        raise ValueError(f"{reference} would hold {size / 1e6:.1f} MB; the limit is {MOST_BYTES / 1e6:g} MB")
    for target, source in sources.items():
        with atomic(target) as temporary:
            shutil.copyfile(source, temporary)
    return list(sources)


def summary_name(study: str, file: str) -> str:
    """In the reference, the summaries of every study but the main one carry its name."""
    return file if study == _MAIN_STUDY else file.replace(".", f"-{study}.")


def _outputs(study: Path) -> dict[str, Path]:
    """A study's files by their place in the reference."""
    files = [path for suffix in ("csv", "md", "tex") for path in study.glob(f"tables/[!.]*.{suffix}")]
    for png in study.glob("figures/[!.]*.png"):
        with Image.open(png) as image:
            if image.info.get("Comment") != NOT_RUN:
                files += [png, png.with_suffix(".pdf")]
    outputs = {f"{path.parent.name}/{path.name}": path for path in sorted(files)}
    outputs |= {summary_name(study.resolve().name, name): study / name for name in _SUMMARIES}
    return {name: path for name, path in outputs.items() if path.is_file()}


def _keep_measurements(source: Path, target: Path) -> None:
    """A run that skipped a data set must not blank cells that took hours to measure."""
    fresh = read_cells(source)
    for key, cell in read_cells(target).items():
        if cell.value is not None and key in fresh and fresh[key].status == NOT_RUN:
            raise ValueError(
                f"{source} did not run {cell.method} on {cell.dataset}, which {target} has measured; "
                "delete that file first if you mean to replace it"
            )
