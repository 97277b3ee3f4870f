"""``cluprop cluster`` on shards: the rows stay in their files, and the output is written as a stream."""

import warnings
from argparse import Namespace
from contextlib import nullcontext
from dataclasses import fields
from pathlib import Path
from typing import IO

import numpy as np

from cluprop import io
from cluprop.cli.arguments import build_parser
from cluprop.cli.console import Console
from cluprop.cli.inputs import STANDARD_STREAM, options_of
from cluprop.cli.outputs import Outputs, added_columns, fitted_scores
from cluprop.cli.summary import counted, label_scores
from cluprop.distributed.cluster import connected
from cluprop.distributed.tables import PreparedShards
from cluprop.estimator import CluProp, with_rows
from cluprop.io.names import find_columns, list_names
from cluprop.io.shard_files import is_address, is_pattern
from cluprop.io.shard_output import ROW_NUMBER, check_shard_output, write_shards
from cluprop.io.shards import Shards
from cluprop.prepare.checks import check_list_length
from cluprop.prepare.columns import Columns
from cluprop.prepare.dataset import class_codes
from cluprop.prepare.options import ColumnOptions
from cluprop.runtime import Workers

_NEED_ONE_FILE = {field.name for field in fields(io.ReadOptions)} - {"na_values", "decimal"}
_NEED_ONE_FILE |= {"labels", "text_column"}
_NEED_NAMES = {"label_column", "na_values", "decimal"}  # which .npy shards lack


def wants_shards(arguments: Namespace) -> bool:
    path = arguments.file
    is_several = path.is_dir() or is_pattern(path) or is_address(path) or arguments.more_files
    return bool(is_several or arguments.keep or arguments.scheduler)


def cluster_shards(arguments: Namespace, console: Console, model: CluProp) -> None:
    given = [arguments.file, *arguments.more_files]
    with console.working("checking the shards"):
        shards = Shards(given)
    _check_flags(arguments, shards)
    outputs = Outputs(
        arguments, console, [*filter(Path.is_dir, given), *(file.name for file in shards.files)]
    )
    output = None if arguments.output == STANDARD_STREAM else arguments.output
    check_shard_output(output)
    check_list_length(len(shards), model.n_neighbors)
    names = shards.schema.names if shards.schema else [ROW_NUMBER]
    kept = [names[at] for at in find_columns(arguments.keep, names, "--keep")]
    reading, options = options_of(arguments, io.ReadOptions), options_of(arguments, ColumnOptions)
    workers, shape = Workers(model.n_jobs, console.shows_progress), (len(shards), shards.width)
    model.set_params(verbose=console.shows_progress)

    with connected(arguments.scheduler, shape, workers) if arguments.scheduler else nullcontext():
        X = PreparedShards(shards, reading, options, kept, model.metric, workers)
        label = options.label_column
        classes = None if label is None else class_codes(X.column(label, "--label-column"))
        columns, *steps = str(X.preparation).splitlines()
        source = f"{counted(len(shards), 'row')} from {counted(len(shards.files), 'shard')}"
        console.report([f"clustering {source} on {columns}", *steps])
        model.fit(X)
        lines, shown = _summary(model, X, classes, steps), model
        if arguments.save_model or arguments.report or arguments.cluster_table or arguments.plot:
            with console.working("sampling the clusters"):
                shown, agreement = with_rows(model, X)
            if agreement is not None:
                lines.append(
                    f"the model holds a sample of {counted(len(shown.labels_), 'row')}, "
                    f"and predicts about {agreement:.1%} of the labels"
                )

    def write_rows(stream: IO[bytes]) -> None:
        added = added_columns(model, model.labels_, fitted_scores(model) if arguments.scores else {})
        for scores in (values for values in added.values() if values.dtype.kind == "f"):
            scores[X.skipped] = np.nan
        carried = kept or _carried(shards, X.preparation.columns)
        if (name := write_shards(stream, output, shards, carried, added)[0]) != "cluster":
            warnings.warn(f"the shards had such a column already, so the new one is {name}", stacklevel=2)

    outputs.write_all(shown, write_rows)
    outputs.close(lines)


def _check_flags(arguments: Namespace, shards: Shards) -> None:
    usual = vars(build_parser().parse_args(["cluster", "FILE"]))
    for name in sorted(_NEED_ONE_FILE if shards.schema else _NEED_ONE_FILE | _NEED_NAMES):
        if getattr(arguments, name, None) != usual.get(name):
            raise ValueError(
                f"--{name.replace('_', '-')} does not work on {shards.format} shards, which are never all in "
                "memory; it needs a single file, without --keep and --scheduler"
            )


def _carried(shards: Shards, columns: Columns) -> list[str]:
    """What the output has by default: all but the numbers that were clustered, and the folders' keys too."""
    if shards.schema is None:
        return [ROW_NUMBER]
    numbers = set(columns.numbers or ()) - set(shards.files[0].implied)
    others = {shards.holder_of(name) for name in columns.offered or () if name not in numbers}
    clustered = set(map(shards.holder_of, numbers)) - others
    return [name for name in shards.schema.names if name not in clustered]


def _summary(model: CluProp, X: PreparedShards, classes: np.ndarray | None, said: list[str]) -> list[str]:
    """``said`` has the lines about the preparation that were printed before the fit."""
    labels, lines = model.labels_, [note for note in X.preparation.notes if note not in said]
    if len(X.skipped):
        lines.append(f"skipped {len(X.skipped):,} of {len(labels):,} rows with missing values")
    sizes = np.bincount(labels + 1)[1:]
    lines.append(
        f"{counted(len(sizes), 'cluster')}, sizes: {list_names(list(map(str, sizes)), 20) or 'none'}"
    )
    if unassigned := int(np.count_nonzero(labels < 0)):
        lines.append(f"{counted(unassigned, 'row')} in no cluster, marked -1")
    if classes is not None:
        lines.append(label_scores(np.delete(classes, X.skipped), np.delete(labels, X.skipped)))
    return lines
