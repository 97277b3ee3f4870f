"""The command's flags and help. Nothing here may import NumPy."""

import argparse
import math
from dataclasses import fields
from pathlib import Path
from typing import Any, NoReturn

from cluprop import __version__
from cluprop.files import ColumnOptions, ReadOptions

_DESCRIPTION = """\
Cluster the rows of a file, and give the table back with a `cluster` column.
Reads CSV, TSV, blank-separated text, xlsx, Parquet, JSON, ARFF, .npy,
.npz, .mat, HDF5, .h5ad, Matrix Market, LIBSVM and word2vec, packed or not.
Text and identifier columns are carried along, not clustered, unless you ask.
"""
_EXAMPLES = """\
examples:
  cluprop cluster customers.xlsx --scale standard -o clustered.xlsx
  cluprop cluster iris.csv --label-column species --plot iris.png > out.csv
  cluprop cluster survey.csv --drop year --missing median --n-clusters 4
  cluprop cluster tickets.csv --text-column body -o topics.csv
  cluprop cluster cells.h5ad --array obsm/X_pca --label-column cell_type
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
    cluster.add_argument(
        "file", metavar="FILE", type=Path, help="a file, - for standard input, sklearn:NAME or openml:NAME"
    )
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
        help=".csv .tsv .xlsx .parquet .jsonl .npy (default: CSV on stdout)",
    )
    add("--plot", metavar="FILE", type=Path, help="draw the clusters in two dimensions: .png .svg .pdf")
    add("--scores", action="store_true", help="add each row's probability in its cluster, and outlier score")
    add("-q", "--quiet", action="store_true", help="print warnings and errors, but no summary or progress")


def _add_columns(parser: argparse.ArgumentParser) -> None:
    about = "COLS is names, numbers from 1 (-1 is the last) or ranges: age,income,5-9"
    _add_fields(parser.add_argument_group("columns", about), ColumnOptions)


def _add_reading(parser: argparse.ArgumentParser) -> None:
    _add_fields(parser.add_argument_group("reading", "The layout is detected unless given."), ReadOptions)


def _add_fields(group: Any, options: type) -> None:
    for option in fields(options):
        settings = {"default": option.default, **option.metadata}
        if option.default == ():
            settings |= {"action": "append", "default": []}
        elif option.default is False:
            settings = {"action": "store_true", "help": settings["help"]}
        group.add_argument(f"--{option.name.replace('_', '-')}", **settings)


def _add_clustering(parser: argparse.ArgumentParser) -> None:
    # A flag that is not given is left out, so that the defaults are the library's.
    add = parser.add_argument_group("clustering", argument_default=argparse.SUPPRESS).add_argument
    add(
        "--metric",
        metavar="M",
        help="euclidean (default), cosine (default for text), manhattan, jensen_shannon, canberra",
    )
    add("-k", "--n-neighbors", metavar="K", type=_count, help="neighbours of each row in the graph")
    add(
        "--n-clusters",
        metavar="N",
        type=_count,
        help="how many clusters to make (default: found from the data)",
    )
    add("--min-cluster-size", metavar="N", type=_count, help="rows of smaller clusters get cluster -1")
    add("--noise", action="store_true", help="outliers get cluster -1")
    add("--resolution", metavar="R", type=_positive, help="higher gives more, smaller clusters (default: 1)")
    add("--propagation", metavar="P", help="auto (default), leiden, louvain, lpa, dane, mutual, hybrid")
    add("--weights", metavar="W", help="of edges: auto (default), unit, rank, local, inverse, distance")
    add("--knn", metavar="S", help="neighbour search: auto (default), exact, fast, nndescent")
    add("--seed", metavar="N", dest="random_state", type=int, help="of the random choices (default: 0)")
    add("--n-jobs", metavar="N", type=int, help="threads (default: all cores)")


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
