"""Compare fresh results with the reference, or make them the reference."""

import argparse
import sys
from pathlib import Path

from experiments.report.comparison import compare_results, table_files
from experiments.report.publication import REFERENCE, publish

_STUDIES = [Path("results/paper"), Path("results/beyond")]


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m experiments.report", description=__doc__)
    commands = parser.add_subparsers(required=True)
    for name, action, summary in (
        ("compare", _compare, "list the scores that differ from the reference; exit with 1 if any do"),
        (
            "publish",
            _publish,
            "copy finished tables, figures, claims, reports and provenance to the reference",
        ),
    ):
        command = commands.add_parser(name, help=summary, description=summary)
        command.add_argument(
            "studies", nargs="*", type=Path, help="default: results/paper and results/beyond"
        )
        command.add_argument("--reference", type=Path, default=REFERENCE, metavar="FOLDER")
        command.set_defaults(action=action)
    options = parser.parse_args(arguments)
    try:
        return options.action(_existing(options.studies), options.reference)
    except (OSError, ValueError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2


def _existing(named: list[Path]) -> list[Path]:
    for study in named:
        if not study.is_dir():
            raise ValueError(f"{study} is not a folder")
    if studies := named or [study for study in _STUDIES if study.is_dir()]:
        return studies
    raise ValueError("there are no results yet: run the paper or the beyond study first")


def _compare(studies: list[Path], reference: Path) -> int:
    table_files(reference)
    comparisons = [compare_results(study, reference) for study in studies]
    differences = [line for comparison in comparisons for line in comparison.differences]
    for comparison in comparisons:
        for line in comparison.not_compared:
            print(f"not compared: {line}", file=sys.stderr)
    if not (compared := sum(comparison.compared for comparison in comparisons)):
        raise ValueError(f"these results and {reference} have no measured score in common")
    print(
        *differences,
        f"{len(differences)} of {compared} scores differ by more than the seeds allow.",
        sep="\n",
    )
    return 1 if differences else 0


def _publish(studies: list[Path], reference: Path) -> int:
    print(*publish(studies, reference), sep="\n")
    return 0


if __name__ == "__main__":
    sys.exit(main())
