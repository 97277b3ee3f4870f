"""Adding a study's rows and finished outputs to the reference folder."""

from pathlib import Path

from experiments.formatting import NOT_RUN
from experiments.report.context import is_blank
from experiments.report.tables.cells import read_cells
from experiments.store.files import copy_file
from experiments.store.runs import RunsFolder

MOST_BYTES = 10_000_000
# Git ignores these, as `make report` draws them from the rows.
UNCOMMITTED = ("*.pdf", "provenance-*.json", "report-beyond.html", "report-unseen.html")
_SUMMARIES = ("claims.md", "claims.csv", "report.html", "provenance.json")
_MAIN_STUDY = "paper"


def publish(studies: list[Path], reference: Path) -> list[Path]:
    """Add the studies' rows, copy their outputs, and return the copies. A refusal changes nothing."""
    runs = [RunsFolder(folder) for study in studies for folder in sorted(study.glob("runs/[!.]*"))]
    sources: dict[Path, Path] = {}
    for study in studies:
        # A run that skipped a data set must not blank measured cells, so it only adds its rows.
        if not lost_cell(study, reference):
            sources |= finished_outputs(study, reference)
    if not (sources or runs):
        raise ValueError(f"there is nothing in {', '.join(map(str, studies))} that {reference} could take")
    afterwards = {path: path for path in reference.rglob("*")} | sources
    for folder in runs:
        afterwards |= {reference / "runs" / p.relative_to(folder.path): p for p in folder.path.rglob("*")}
    committed = [afterwards[path] for path in afterwards if not any(map(path.match, UNCOMMITTED))]
    if (size := sum(path.stat().st_size for path in committed if path.is_file())) > MOST_BYTES:
        raise ValueError(f"{reference} would hold {size / 1e6:.1f} MB; the limit is {MOST_BYTES / 1e6:g} MB")
    for folder in runs:
        RunsFolder(reference / "runs").add(folder)
    for target, source in sources.items():
        copy_file(source, target)
    return list(sources)


def finished_outputs(study: Path, reference: Path) -> dict[Path, Path]:
    """A study's files, by their place in the reference. A figure that shows nothing is left behind."""
    files = [path for suffix in ("csv", "md", "tex") for path in study.glob(f"tables/[!.]*.{suffix}")]
    for png in study.glob("figures/[!.]*.png"):
        files += [] if is_blank(png) else [png, png.with_suffix(".pdf")]
    outputs = {reference / path.relative_to(study): path for path in sorted(files)}
    outputs |= {reference / summary_name(study.resolve().name, name): study / name for name in _SUMMARIES}
    return {target: path for target, path in outputs.items() if path.is_file()}


def summary_name(study: str, file: str) -> str:
    """In the reference, the summaries of every study but the main one carry its name."""
    return file if study == _MAIN_STUDY else file.replace(".", f"-{study}.")


def lost_cell(study: Path, reference: Path) -> str | None:
    """Name a value in the reference's tables that the study's tables would replace with a gap."""
    for source in sorted(study.glob("tables/[!.]*.csv")):
        fresh, target = read_cells(source), reference / "tables" / source.name
        for key, cell in read_cells(target).items() if target.is_file() else ():
            if (
                cell.value is not None
                and key in fresh
                and fresh[key].status.startswith((NOT_RUN, "left out"))
            ):
                return f"{cell.method} on {cell.dataset} in {target}"
    return None
