"""``cluprop cluster`` on shards: the rows stay in their files, and the output is written as a stream."""

import csv
import glob
import io
import sys
import time
from argparse import Namespace
from collections.abc import Iterator
from contextlib import nullcontext
from itertools import chain
from pathlib import Path
from typing import IO, Any

import numpy as np

from cluprop.cli.arguments import build_parser
from cluprop.cli.console import Console
from cluprop.cli.shard_tables import NpyTable, ParquetTable
from cluprop.cli.summary import counted, label_scores
from cluprop.files.selection import list_names
from cluprop.files.shards import Shard, find_shards
from cluprop.runtime import Workers
from cluprop.runtime.atomic import check_writable, replacing
from cluprop.runtime.extras import import_extra

# Beside the estimator's parameters. Any other flag is refused.
_FLAGS = {"file", "more_files", "output", "quiet", "scores", "keep", "scheduler", "missing"}
_PARQUET_FLAGS = {"columns", "drop", "label_column"}
_DELIMITERS = {"": ",", ".csv": ",", ".tsv": "\t"}


def wants_shards(arguments: Namespace) -> bool:
    path = arguments.file
    is_pattern = glob.escape(str(path)) != str(path) and not path.exists()
    return bool(path.is_dir() or is_pattern or arguments.more_files or arguments.keep or arguments.scheduler)


def cluster_shards(arguments: Namespace, console: Console) -> None:
    from cluprop.distributed.workers import connected
    from cluprop.estimator import CluProp

    start, model = time.perf_counter(), CluProp(verbose=console.shows_progress)
    model.set_params(**{name: value for name, value in vars(arguments).items() if name in model.get_params()})
    paths = find_shards([arguments.file, *arguments.more_files])
    output = None if arguments.output == Path("-") else arguments.output
    suffix = output.suffix.lower() if output else ""
    _check_flags(arguments, {*_FLAGS, *model.get_params()}, paths)
    _check_output(output, suffix, paths, arguments.scores)
    with console.working("checking the shards"):
        table = (NpyTable if paths[0].suffix.lower() == ".npy" else ParquetTable)(
            list(map(Shard, paths)), arguments
        )
    X, address = table.matrix, arguments.scheduler
    with connected(address, X, Workers(model.n_jobs)) if address else nullcontext():
        used = f" ({list_names(list(X.widths))})" if X.widths else ""
        rows, numbers, shards = map(counted, (*X.shape, len(paths)), ("row", "number", "shard"))
        console.report([f"clustering {rows} of {numbers}{used} from {shards}"])
        model.fit(X)

    name = "cluster"
    while name in table.kept:
        name = f"cluster_{int(name[8:] or 1) + 1}"
    added = {name: model.labels_.astype(np.int64)}
    if arguments.scores:
        added |= {f"{name}_probability": model.probabilities_, f"{name}_outlier_score": model.outlier_scores_}
    with replacing(output) if output else nullcontext(sys.stdout.buffer) as stream:
        with console.working("writing") if output else nullcontext():
            _write(stream, suffix, table, added)
        stream.flush()
    if not console.quiet:
        console.report(
            [*_summary(model.labels_, table.classes), f"time: {time.perf_counter() - start:.1f} s"]
        )


def _check_flags(arguments: Namespace, allowed: set[str], paths: list[Path]) -> None:
    kinds = {path.suffix.lower() == ".npy": path for path in paths}
    if len(kinds) > 1:
        raise ValueError(f"shards are all Parquet or all .npy, unlike {kinds[False]} and {kinds[True]}")
    allowed |= _PARQUET_FLAGS if False in kinds else set()
    usual = vars(build_parser().parse_args(["cluster", "FILE"]))
    for name, value in vars(arguments).items():
        if name not in allowed and value != usual.get(name):
            raise ValueError(
                f"--{name.replace('_', '-')} needs a single file, and does not work on these shards"
            )
    if arguments.missing not in ("error", "skip"):
        raise ValueError(f"--missing {arguments.missing} does not work on shards; give --missing skip")


def _check_output(output: Path | None, suffix: str, paths: list[Path], scores: bool) -> None:
    if output is None:
        return
    check_writable(output)
    if output.exists() and any(map(output.samefile, paths)):
        raise ValueError(f"{output} is one of the shards; write the result to another folder")
    if suffix not in (*_DELIMITERS, ".parquet", ".npy"):
        raise ValueError(f"cannot write {output} from shards: end its name in .parquet, .csv, .tsv or .npy")
    if scores and suffix == ".npy":
        raise ValueError("--scores adds columns, and .npy holds the clusters alone; write .csv or .parquet")
    if suffix == ".parquet":
        import_extra("pyarrow", "parquet")


def _write(
    stream: IO[bytes], suffix: str, table: NpyTable | ParquetTable, added: dict[str, np.ndarray]
) -> None:
    def batches(start: int = 0) -> Iterator[dict[str, Any]]:
        for rows, columns in table.batches():
            yield columns | {name: values[start : start + rows] for name, values in added.items()}
            start += rows

    if suffix == ".npy":
        np.save(stream, next(iter(added.values())))
    elif suffix == ".parquet":
        tables = map(import_extra("pyarrow", "parquet").table, batches())
        first = next(tables)
        with import_extra("pyarrow.parquet", "parquet").ParquetWriter(stream, first.schema) as writer:
            for some in chain([first], tables):
                writer.write_table(some)
    else:
        header = {name: np.array([name]) for name in [*table.kept, *added]}
        for columns in chain([header], batches()):
            text = io.StringIO()
            cells = zip(*(column.tolist() for column in columns.values()), strict=True)
            csv.writer(text, delimiter=_DELIMITERS[suffix], lineterminator="\n").writerows(cells)
            stream.write(text.getvalue().encode())


def _summary(labels: np.ndarray, classes: np.ndarray | None) -> Iterator[str]:
    sizes = np.bincount(labels[labels >= 0])
    yield f"{counted(len(sizes), 'cluster')}, sizes: {list_names(list(map(str, sizes)), 20)}"
    if unassigned := len(labels) - sizes.sum():
        yield f"{counted(unassigned, 'row')} in no cluster, marked -1"
    if classes is not None:
        yield label_scores(classes, labels)
