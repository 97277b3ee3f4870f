"""The command's flags and help. Nothing here may import NumPy."""

import argparse
import math
import re
from dataclasses import fields
from functools import partial
from pathlib import Path
from typing import Any, NoReturn, get_args

from cluprop import __version__
from cluprop.io import ReadOptions
from cluprop.prepare.options import ColumnOptions, MissingRule

_DESCRIPTION = """\
Cluster the rows of a file, and give the table back with a `cluster` column.
Reads CSV, TSV, blank-separated text, xlsx, Parquet, JSON, ARFF, .npy,
.npz, .mat, HDF5, .h5ad, loom, 10x, Matrix Market, LIBSVM and word2vec,
packed or not.
Gaps are filled and categories coded. Identifiers, dates and free text are
carried along, not clustered, unless you ask.
"""
_EXAMPLES = """\
examples:
  cluprop cluster customers.xlsx -o clustered.xlsx
  cluprop cluster iris.csv --label-column species --plot iris.png > out.csv
  cluprop cluster survey.csv --drop year --n-clusters 4
  cluprop cluster tickets.csv --text-column body --report topics.html -o out.csv
  cluprop cluster cells.h5ad --array obsm/X_pca --label-column cell_type
  cluprop cluster embeddings.npy --metric cosine -o labels.npy
  cluprop cluster embeddings/ --keep id --metric cosine -o clusters.parquet
  cat points.txt | cluprop cluster - --columns 2-4
"""
_PREDICT = """\
Give the rows of a file the clusters of a saved model, which is not changed.
"""
_UPDATE = """\
Label the rows of a file, and add them to a saved model. Its clusters keep
their numbers, and new ones can open. MODEL is replaced once all else is written.
"""
_EDIT = """\
Name, merge and split the clusters of a saved model. The edits are made in the
order given, all or none, and they last through `cluprop update`. Without any,
the clusters are listed and MODEL is left as it is.
"""
_EDIT_EXAMPLES = """\
examples:
  cluprop edit tickets.model --merge 2,5 --split 3 --report clusters.html
  cluprop edit tickets.model --rename 3=Refunds --rename '2=Late or lost'
"""
_MODEL_EXAMPLES = """\
examples:
  cluprop cluster may.csv --text-column body --save-model tickets.model -o out.csv
  cluprop predict tickets.model june.csv --scores -o labelled.csv
  cluprop update tickets.model june.csv --report clusters.html -o labelled.csv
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
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def add_command(
        name: str, module: str, help: str, description: str, epilog: str
    ) -> argparse.ArgumentParser:
        takes_model = name != "cluster"
        command = commands.add_parser(
            name,
            prog=f"cluprop {name}",
            help=help,
            usage=f"%(prog)s {'MODEL ' * takes_model}{'FILE [-o OUT] ' * (name != 'edit')}[options]",
            description=description,
            epilog=epilog,
            formatter_class=formatter,
            allow_abbrev=False,  # or every new flag could break someone's script
        )
        command.set_defaults(command=f"cluprop.cli.{module}:{name}_file")
        if takes_model:
            command.add_argument("model", metavar="MODEL", type=Path, help="a file that --save-model wrote")
            command.add_argument(
                "--n-jobs", metavar="N", type=int, default=-1, help="threads (default: all cores)"
            )
        if name == "edit":
            _add_edits(command)
            _add_output(command, name)
            return command
        command.add_argument(
            "file",
            metavar="FILE",
            type=Path,
            help="a file, - for standard input, sklearn:NAME or openml:NAME",
        )
        if not takes_model:
            more = "more shards; FILE may also be a folder or a pattern of Parquet or .npy shards"
            command.add_argument("more_files", metavar="FILE", nargs="*", type=Path, help=more)
        _add_output(command, name)
        for add_group in (_add_model_columns,) if takes_model else (_add_columns, _add_clustering):
            add_group(command)
        _add_reading(command)
        return command

    add_command("cluster", "cluster", "cluster the rows of a file", _DESCRIPTION, _EXAMPLES)
    add_command("predict", "new_rows", "label new rows by a saved model", _PREDICT, _MODEL_EXAMPLES)
    add_command("update", "new_rows", "label new rows, and add them to the model", _UPDATE, _MODEL_EXAMPLES)
    add_command("edit", "edit", "name, merge and split a model's clusters", _EDIT, _EDIT_EXAMPLES)
    return parser


def _add_output(parser: argparse.ArgumentParser, command: str) -> None:
    add = parser.add_argument_group("output").add_argument
    file: dict[str, Any] = {"metavar": "FILE", "type": Path}
    parser.set_defaults(output=None, plot=None, report=None, cluster_table=None, save_model=None)
    if command != "edit":
        formats = ".csv .tsv .xlsx .parquet .jsonl .h5ad .npy (default: CSV on stdout)"
        add("-o", "--output", metavar="OUT", type=Path, help=formats)
        second = "novelty" if command == "predict" else "outlier score"
        add("--scores", action="store_true", help=f"add each row's probability in its cluster, and {second}")
    if command == "cluster":
        add("--save-model", **file, help="keep the model, for `cluprop predict` and `cluprop update`")
        add("--plot", **file, help="draw the clusters in two dimensions: .png .svg .pdf")
        add("--keep", metavar="COLS", action="append", default=[], help="of shards, write only these columns")
    if command in ("update", "edit"):
        add("--save-model", **file, help="write the model here, and leave MODEL as it is")
    if command != "predict":
        add("--report", **file, help="a page to explore the clusters, which works offline: .html")
        add("--cluster-table", **file, help="a row for each cluster, with its stability: .csv .xlsx")
    add("-q", "--quiet", action="store_true", help="print warnings and errors, but no summary or progress")


def _add_edits(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("edits", "Each may be given several times.")
    add = partial(group.add_argument, dest="edits", action="append", default=[])
    add("--rename", metavar="N=NAME", type=_rename, help="name cluster N; N= removes its name")
    add("--merge", metavar="N,M", type=_merge, help="join two clusters or more; the first number goes on")
    add(
        "--split",
        metavar="N[=PARTS]",
        type=_split,
        help="cut up cluster N; the largest part keeps the number",
    )


def _rename(text: str) -> tuple[str, tuple[int, str]]:
    number, name = _fields(r"(\d+)\s*=(.*)", text, "3=Refunds")
    return "rename", (int(number), name)


def _merge(text: str) -> tuple[str, list[int]]:
    (numbers,) = _fields(r"(\d+(?:\s*,\s*\d+)+)", text, "2,5")
    return "merge", [int(number) for number in numbers.split(",")]


def _split(text: str) -> tuple[str, tuple[int, int | None]]:
    number, parts = _fields(r"(\d+)(?:=(\d+))?", text, "3, or 3=4 for four parts")
    return "split", (int(number), int(parts) if parts else None)


def _fields(pattern: str, text: str, example: str) -> tuple[str, ...]:
    if match := re.fullmatch(pattern, text.strip(), re.DOTALL):
        return match.groups()
    raise argparse.ArgumentTypeError(f"must be like {example}, not {text!r}")


def _add_model_columns(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "columns", "The model's columns are found by name, and prepared as before."
    )
    _add_fields(group, ColumnOptions, only=("label_column", "labels"))
    rules = "skip such rows, or fill the cells from the first file (default: as for that file)"
    group.add_argument("--missing", choices=get_args(MissingRule), default=argparse.SUPPRESS, help=rules)


def _add_columns(parser: argparse.ArgumentParser) -> None:
    about = "COLS is names, numbers from 1 (-1 is the last) or ranges: age,income,5-9"
    _add_fields(parser.add_argument_group("columns", about), ColumnOptions)


def _add_reading(parser: argparse.ArgumentParser) -> None:
    _add_fields(parser.add_argument_group("reading", "The layout is detected unless given."), ReadOptions)


def _add_fields(group: Any, options: type, only: tuple[str, ...] = ()) -> None:
    for option in (option for option in fields(options) if option.name in only or not only):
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
        help="auto (default) prepares the data and chooses; euclidean, cosine, manhattan, jensen_shannon "
        "and canberra take the numbers as they are",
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
    add("--scheduler", metavar="ADDRESS", default=None, help="search on a Dask cluster; local starts its own")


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
