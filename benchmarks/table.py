"""Each suite's stored rows, as the table that the command prints and docs/performance.md holds."""

import json
import platform
import re
import shutil
from collections.abc import Iterable
from dataclasses import asdict
from importlib.metadata import distributions
from itertools import islice
from pathlib import Path

from benchmarks.timing import OUTPUT, THREADS, Part, Row
from experiments.formatting import count
from experiments.store.files import atomic

FORMAT = 1
PAGE = Path("docs/performance.md")
_PEERS = ("pynndescent", "faiss-cpu", "igraph", "leidenalg", "networkit", "scikit-learn")
_HEADER = ("| suite | work | CluProp | against | ratio | target |", "|---|---|---|---|--:|--:|")
_MEASURED = "Measured on "


def store(suite: str, rows: list[Row], folder: Path = OUTPUT) -> None:
    record = {"format": FORMAT, "machine": _machine(), "rows": [asdict(row) for row in rows]}
    (folder / f"{suite}.json").write_text(json.dumps(record))


def measure(suite: str, parts: Iterable[Part | Row], resume: bool, folder: Path = OUTPUT) -> list[Row]:
    """The rows of all ``parts``. Each is saved as it ends, and ``resume`` takes those that were saved."""
    path = folder / f"{suite}.unfinished.json"
    saved = json.loads(path.read_text()) if resume and path.exists() else {}
    is_usable = (saved.get("format"), saved.get("machine")) == (FORMAT, _machine())
    done = saved["parts"] if is_usable else []
    for part in islice(parts, len(done), None):
        done.append([asdict(row) for row in ([part] if isinstance(part, Row) else part())])
        with atomic(path) as draft:
            draft.write_text(json.dumps({"format": FORMAT, "machine": _machine(), "parts": done}))
    path.unlink(missing_ok=True)
    return [Row(**fields) for rows in done for fields in rows]


def table(suites: list[str], folder: Path = OUTPUT, published: str = "") -> str:
    """These suites' stored rows, as Markdown. A suite with none keeps its rows from ``published``."""
    lines, machines, earlier = list(_HEADER), set(), published.splitlines()
    for suite in suites:
        path = folder / f"{suite}.json"
        if path.exists():
            stored = json.loads(path.read_text())
            if stored["format"] > FORMAT:
                raise SystemExit(f"{path} was written by a newer version: run that benchmark again")
            lines += [_line(suite, Row(**fields)) for fields in stored["rows"]]
            machines.add(f"{_MEASURED}{stored['machine']}.")
        elif kept := [line for line in earlier if line.startswith(f"| {suite} |")]:
            lines += kept
            machines.update(line for line in earlier if line.startswith(_MEASURED))
    return "\n".join([*lines, "", *sorted(machines)])


def publish(suites: list[str], folder: Path = OUTPUT, page: Path = PAGE) -> None:
    before, start, published, end, after = re.split(r"(<!-- /?benchmarks -->)", page.read_text())
    page.write_text(f"{before}{start}\n{table(suites, folder, published)}\n{end}{after}")
    if (folder / "recall.png").exists():
        shutil.copy(folder / "recall.png", page.parent)


def _line(suite: str, row: Row) -> str:
    target = "" if row.target is None else f"{row.target:g}" + " **missed**" * (row.ratio < row.target)
    return f"| {suite} | {row.work} | {row.ours} | {row.peer} | {row.ratio:.2f} | {target} |"


def _machine() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    names = re.findall(r"model name\s*: (.*)", cpuinfo.read_text()) if cpuinfo.exists() else []
    peers = ", ".join(f"{name} {found.version}" for name in _PEERS for found in distributions(name=name))
    return f"{count(THREADS, 'thread')} of {names[0] if names else platform.machine()}; {peers}"
