"""Run benchmarks and print their table: ``python -m benchmarks [NAME ...]``."""

import argparse
import json
import platform
import re
import shutil
from dataclasses import asdict
from importlib.metadata import version
from pathlib import Path

from benchmarks import clustering, deformed, neighbors, propagation, scale, startup
from benchmarks.timing import OUTPUT, THREADS, Row, note

SUITES = {
    suite.__name__: suite
    for suite in (
        clustering.mnist,
        clustering.tables,
        neighbors.approximate,
        neighbors.metrics,
        neighbors.exact,
        propagation.leiden,
        startup.startup,
        startup.compilation,
        scale.million,
        deformed.deformed,
    )
}
FORMAT = 1
_PEERS = ("pynndescent", "faiss-cpu", "igraph", "leidenalg", "networkit", "scikit-learn")
_PAGE = Path("docs/performance.md")


def _machine() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    names = re.findall(r"model name\s*: (.*)", cpuinfo.read_text()) if cpuinfo.exists() else []
    peers = ", ".join(f"{name} {version(name)}" for name in _PEERS)
    return f"{THREADS} threads of {names[0] if names else platform.machine()}; {peers}"


def table(names: list[str]) -> str:
    """The stored results of these suites, as Markdown."""
    lines, machines = ["| work | CluProp | against | ratio | target |", "|---|---|---|--:|--:|"], set()
    for name in names:
        stored = json.loads((OUTPUT / f"{name}.json").read_text())
        if stored["format"] > FORMAT:
            raise SystemExit(f"{OUTPUT / name}.json was written by a newer version: run that benchmark again")
        machines.add(stored["machine"])
        for row in (Row(**fields) for fields in stored["rows"]):
            target = (
                "" if row.target is None else f"{row.target:g}" + " **missed**" * (row.ratio < row.target)
            )
            lines.append(f"| {row.work} | {row.ours} | {row.peer} | {row.ratio:.2f} | {target} |")
    return "\n".join([*lines, "", *(f"Measured on {machine}." for machine in sorted(machines))])


def publish() -> None:
    text = table([name for name in SUITES if (OUTPUT / f"{name}.json").exists()])
    before, start, _, end, after = re.split(r"(<!-- /?benchmarks -->)", _PAGE.read_text())
    _PAGE.write_text(f"{before}{start}\n{text}\n{end}{after}")
    if (OUTPUT / "recall.png").exists():
        shutil.copy(OUTPUT / "recall.png", _PAGE.parent)


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks", description="Run on an otherwise idle machine.")
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"of {', '.join(SUITES)} (default: all)")
    parser.add_argument("--repeats", type=int, default=3, help="runs behind each median (default: 3)")
    parser.add_argument("--publish", action="store_true", help=f"only copy the stored results into {_PAGE}")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(SUITES):
        parser.error(f"no benchmark is named {', '.join(sorted(unknown))}: choose from {', '.join(SUITES)}")
    if arguments.repeats < 1:
        parser.error("--repeats must be at least 1")
    if arguments.publish:
        return publish()
    OUTPUT.mkdir(parents=True, exist_ok=True)
    names = arguments.names or list(SUITES)
    caveat = {1: " (one run)", 2: " (two runs)"}.get(arguments.repeats, "")
    for name in names:
        note(f"== {name}")
        rows = [asdict(row) | {"work": row.work + caveat} for row in SUITES[name](arguments.repeats)]
        (OUTPUT / f"{name}.json").write_text(
            json.dumps({"format": FORMAT, "machine": _machine(), "rows": rows})
        )
    print(table(names))


if __name__ == "__main__":
    main()
