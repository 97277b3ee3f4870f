"""The command's flags and help. Nothing here may import NumPy."""

import argparse
import math
from pathlib import Path
from typing import NoReturn

from cluprop import __version__

_DESCRIPTION = """\
Cluster the rows of a file, and give the table back with a `cluster` column.
Reads CSV, TSV, blank-separated text, xlsx, Parquet, .npy, .npz and LIBSVM,
packed or not. Text and identifier columns are carried along, not clustered.
"""
_EXAMPLES = """\
examples:
  cluprop cluster customers.xlsx --scale standard -o clustered.xlsx
  cluprop cluster iris.csv --label-column species --plot iris.png > out.csv
  cluprop cluster survey.csv --drop year --missing median --n-clusters 4
  cluprop cluster embeddings.npy --metric cosine -o labels.npy
  cat points.txt | cluprop cluster - --columns 2-4
"""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"cluprop: error: {message} (see `{self.prog} --help`)\n")


def build_parser() -> argparse.ArgumentParser:
    formatter = argparse.RawDescriptionHelpFormatter
    parser = _Parser(
        prog="cluprop",
        description="Density-based clustering over a nearest-neighbour graph.",
        epilog=_EXAMPLES,
        formatter_class=formatter,
    )
    parser.add_argument("--version", action="version", version=f"cluprop {__version__}")
    cluster = parser.add_subparsers(title="commands", metavar="COMMAND", required=True).add_parser(
        "cluster",
        prog="cluprop cluster",
        help="cluster the rows of a file",
        usage="%(prog)s FILE [-o OUT] [options]",
        description=_DESCRIPTION,
        epilog=_EXAMPLES,
        formatter_class=formatter,
        allow_abbrev=False,  # or every new flag could break someone's script
    )
    cluster.add_argument("file", metavar="FILE", type=Path, help="the file to read, or - for standard input")
    for add_group in (_add_output, _add_columns, _add_clustering, _add_reading):
        add_group(cluster)
    return parser


def _add_output(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("output").add_argument
    add(
        "-o",
        "--output",
        metavar="OUT",
        type=Path,
        help=".csv .tsv .xlsx .parquet .npy (default: CSV on stdout)",
    )
    add("--plot", metavar="FILE", type=Path, help="draw the clusters in two dimensions: .png .svg .pdf")
    add("-q", "--quiet", action="store_true", help="print warnings and errors, but no summary or progress")


def _add_columns(parser: argparse.ArgumentParser) -> None:
    about = "COLS is names, numbers from 1 (-1 is the last) or ranges: age,income,5-9"
    add = parser.add_argument_group("columns", about).add_argument
    add("--columns", metavar="COLS", action="append", default=[], help="cluster on these alone")
    add(
        "--drop",
        metavar="COLS",
        action="append",
        default=[],
        help="carry these along without clustering them",
    )
    add("--label-column", metavar="COL", help="known classes: not clustered, only used for scores")
    add(
        "--scale",
        choices=["none", "standard", "minmax"],
        default="none",
        help="standard: mean 0 and variance 1; minmax: 0 to 1 (default: none)",
    )
    add(
        "--missing",
        choices=["error", "skip", "mean", "median"],
        default="error",
        help="skip such rows, which get cluster -1, or fill the cells (default: error)",
    )


def _add_clustering(parser: argparse.ArgumentParser) -> None:
    # A flag that is not given is left out, so that the defaults are the library's.
    add = parser.add_argument_group("clustering", argument_default=argparse.SUPPRESS).add_argument
    add("--metric", metavar="M", help="euclidean (default), cosine, manhattan, jensen_shannon, canberra")
    add("-k", "--n-neighbors", metavar="K", type=_count, help="neighbours of each row in the graph")
    add(
        "--n-clusters",
        metavar="N",
        type=_count,
        help="how many clusters to make (default: found from the data)",
    )
    add("--min-cluster-size", metavar="N", type=_count, help="rows of smaller clusters get cluster -1")
    add("--resolution", metavar="R", type=_positive, help="higher gives more, smaller clusters (default: 1)")
    add("--propagation", metavar="P", help="auto (default), leiden, louvain, lpa, dane, mutual, hybrid")
    add("--weights", metavar="W", help="of edges: auto (default), unit, rank, local, inverse, distance")
    add("--knn", metavar="S", help="neighbour search: auto (default), exact, fast, nndescent")
    add("--seed", metavar="N", dest="random_state", type=int, help="of the random choices (default: 0)")
    add("--n-jobs", metavar="N", type=int, help="threads (default: all cores)")


def _add_reading(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading", "All of these are detected unless given.").add_argument
    add("--delimiter", metavar="C", help="a character, tab or blank")
    add("--decimal", metavar="C", help="the decimal mark: . or ,")
    add("--encoding", metavar="NAME", help="such as utf-8 or cp1251")
    add("--header-row", metavar="N", type=int, help="the line or row with the names; 0 if there is none")
    add("--rows", metavar="ROWS", help="the lines or rows that hold data, such as 3-100,102-")
    add(
        "--na-values",
        metavar="TEXT",
        action="append",
        default=[],
        help="also means 'missing'; may be repeated",
    )
    add("--sheet", metavar="NAME", help="of a workbook, by name or number")
    add("--array", metavar="NAME", help="of an .npz file")


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"must be a whole number of at least 1, not {text!r}")
    return int(text)


def _positive(text: str) -> float:
    try:
        if 0 < float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"must be a number above 0, not {text!r}")
