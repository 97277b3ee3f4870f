"""Adding a study's rows and finished outputs to the reference folder."""

from pathlib import Path

from PIL import Image

from experiments.formatting import NOT_RUN
from experiments.report.provenance import summary_name
from experiments.report.tables.cells import read_cells
from experiments.store.files import copy_file
from experiments.store.runs import RunsFolder

MOST_BYTES = 10_000_000
_SUMMARIES = ("claims.md", "claims.csv", "report.html", "provenance.json")


def publish(studies: list[Path], reference: Path) -> list[Path]:
    """Add the studies' rows, copy their outputs, and return the copies. A refusal changes nothing."""
    runs = [RunsFolder(folder) for study in studies for folder in sorted(study.glob("runs/[!.]*"))]
    sources = {target: source for study in studies for target, source in _copies(study, reference).items()}
    if not (sources or runs):
        raise ValueError(f"there are no finished outputs in {', '.join(map(str, studies))}")
    afterwards = {path: path for path in reference.rglob("*")} | sources
    afterwards |= {
        reference / "runs" / path.relative_to(f.path): path for f in runs for path in f.path.rglob("*")
    }
    if (size := sum(path.stat().st_size for path in afterwards.values() if path.is_file())) > MOST_BYTES:
        raise ValueError(f"{reference} would hold {size / 1e6:.1f} MB; the limit is {MOST_BYTES / 1e6:g} MB")
    for folder in runs:
        RunsFolder(reference / "runs").add(folder)
    for target, source in sources.items():
        copy_file(source, target)
    return list(sources)


def _copies(study: Path, reference: Path) -> dict[Path, Path]:
    """A run that skipped a data set must not blank measured cells, so it only adds its rows."""
    copies = {reference / name: source for name, source in finished_outputs(study).items()}
    for target, source in copies.items():
        if (
            target.parent.name == "tables"
            and target.suffix == ".csv"
            and (lost := _lost_cell(source, target))
        ):
            if (study / "runs" / source.stem).is_dir():
                return {}
            raise ValueError(
                f"{source} did not run {lost}, which {target} has measured; "
                "delete that file first if you mean to replace it"
            )
    return copies


def finished_outputs(study: Path) -> dict[str, Path]:
    """A study's files by their place in the reference."""
    files = [path for suffix in ("csv", "md", "tex") for path in study.glob(f"tables/[!.]*.{suffix}")]
    for png in study.glob("figures/[!.]*.png"):
        with Image.open(png) as image:
            if image.info.get("Comment") != NOT_RUN:
                files += [png, png.with_suffix(".pdf")]
    outputs = {f"{path.parent.name}/{path.name}": path for path in sorted(files)}
    outputs |= {summary_name(study.resolve().name, name): study / name for name in _SUMMARIES}
    return {name: path for name, path in outputs.items() if path.is_file()}


def _lost_cell(source: Path, target: Path) -> str | None:
    fresh = read_cells(source)
    for key, cell in read_cells(target).items() if target.is_file() else ():
        if cell.value is not None and key in fresh and fresh[key].status.startswith((NOT_RUN, "left out")):
            return f"{cell.method} on {cell.dataset}"
    return None
