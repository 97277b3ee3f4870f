"""Compare fresh results with the reference, add them to it, or redraw it from its rows."""

import argparse
import sys
from pathlib import Path

from experiments.report.reference.compare import compare_results
from experiments.report.reference.publish import publish
from experiments.store.runs import REFERENCE

_LARGE, _PAPER = Path("results/large"), Path("results/paper")
_STUDIES = [_LARGE, _PAPER, Path("results/beyond"), Path("results/unseen")]


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m experiments.report", description=__doc__)
    commands = parser.add_subparsers(required=True)
    for name, action, summary in (
        ("compare", _compare, "list the scores that differ from the reference; exit with 1 if any do"),
        ("publish", _publish, "add the rows and the finished tables, figures and reports to the reference"),
        ("redraw", _redraw, "draw the reference's tables, figures, claims and reports from its rows"),
    ):
        command = commands.add_parser(name, help=summary, description=summary)
        command.add_argument(
            "studies", nargs="*", type=Path, help=f"default: {', '.join(map(str, _STUDIES))}"
        )
        command.add_argument("--reference", type=Path, default=REFERENCE, metavar="FOLDER")
        command.set_defaults(action=action)
    options = parser.parse_args(arguments)
    try:
        return options.action(options.studies, options.reference)
    except (OSError, ValueError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2


def _existing(named: list[Path], by_default: list[Path]) -> list[Path]:
    for study in named:
        if not study.is_dir():
            raise ValueError(f"{study} is not a folder")
    if studies := named or [study for study in by_default if study.is_dir()]:
        return studies
    raise ValueError("there are no results yet: run the paper or the beyond study first")


def _compare(named: list[Path], reference: Path) -> int:
    others = [Path("results", file.stem) for file in sorted(Path("conf/experiment").glob("*.yaml"))]
    by_default = [*_STUDIES, Path("results/quick"), *(folder for folder in others if folder.name != "demo")]
    return int(compare_results(_existing(named, by_default), reference))


def _publish(named: list[Path], reference: Path) -> int:
    print(*publish(_existing(named, _STUDIES), reference), sep="\n")
    print(f"The rows are in {reference / 'runs'}; `make report` draws from all that are there.")
    return 0


def _redraw(named: list[Path], reference: Path) -> int:
    from experiments.report.reference.redraw import redraw  # only this needs Hydra and Matplotlib

    names = [study.name for study in named]
    names = names or [study.name for study in _STUDIES if Path("conf/study", f"{study.name}.yaml").exists()]
    if _LARGE.name in names:  # the paper's claims quote its tables
        names = [*(name for name in names if name != _PAPER.name), _PAPER.name]
    for name in names:
        print(f"Drew {redraw(name, reference)} and its tables and figures.")
    return 0


if __name__ == "__main__":
    sys.exit(main())
