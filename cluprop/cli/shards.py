"""``cluprop cluster`` on shards: the rows stay in their files, and the output is written as a stream."""

import csv
import glob
import sys
import time
from argparse import Namespace
from collections.abc import Iterator
from contextlib import nullcontext
from itertools import chain
from pathlib import Path
from types import SimpleNamespace
from typing import IO, Any

import numpy as np

from cluprop.cli.arguments import build_parser
from cluprop.cli.console import Console
from cluprop.cli.outputs import fitted_scores
from cluprop.cli.shard_tables import NpyTable, ParquetTable
from cluprop.cli.summary import counted, label_scores
from cluprop.files.shards import Shard, find_shards
from cluprop.io import free_names
from cluprop.io.names import list_names
from cluprop.runtime import Workers
from cluprop.runtime.atomic import check_writable, replacing
from cluprop.runtime.extras import import_extra

# Beside the estimator's parameters. Any other flag is refused.
_FLAGS = {"file", "more_files", "output", "quiet", "scores", "keep", "scheduler", "missing"}
_DELIMITERS = {"": ",", ".csv": ",", ".tsv": "\t"}


def wants_shards(arguments: Namespace) -> bool:
    path = arguments.file
    is_pattern = glob.escape(str(path)) != str(path) and not path.exists()
    return bool(path.is_dir() or is_pattern or arguments.more_files or arguments.keep or arguments.scheduler)


def cluster_shards(arguments: Namespace, console: Console) -> None:
    from cluprop.distributed.blocks import task_bytes
    from cluprop.distributed.cluster import connected
    from cluprop.estimator import CluProp
    from cluprop.prepare.checks import check_list_length

    start, model = time.perf_counter(), CluProp(verbose=console.shows_progress)
    model.set_params(**{name: value for name, value in vars(arguments).items() if name in model.get_params()})
    paths = [path for given in (arguments.file, *arguments.more_files) for path in find_shards(given)]
    output = None if arguments.output == Path("-") else arguments.output
    suffix = output.suffix.lower() if output else ""
    kinds = {NpyTable if path.suffix.lower() == ".npy" else ParquetTable: path for path in paths}
    if len(kinds) > 1:
        raise ValueError(
            f"shards are all Parquet or all .npy, unlike {' and '.join(map(str, kinds.values()))}"
        )
    (kind,) = kinds
    _check_flags(arguments, {*_FLAGS, *kind.flags, *model.get_params()}, kind.name)
    _check_output(output, suffix, paths, arguments.scores)
    with console.working("checking the shards"):
        table = kind(list(map(Shard, paths)), arguments)
    X, address = table.matrix, arguments.scheduler
    check_list_length(X.shape[0], model.n_neighbors)
    with connected(address, task_bytes(X), Workers(model.n_jobs)) if address else nullcontext():
        used = f" ({list_names(list(X.widths))})" if X.widths else ""
        rows, numbers, shards = map(counted, (*X.shape, len(paths)), ("row", "number", "shard"))
        console.report([f"clustering {rows} of {numbers}{used} from {shards}"])
        model.fit(X)

    name, scores = free_names(table.kept, ["cluster"])[0], fitted_scores(model) if arguments.scores else {}
    added = {name: model.labels_.astype(np.int64), **{f"{name}_{score}": scores[score] for score in scores}}
    with replacing(output) if output else nullcontext(sys.stdout.buffer) as stream:
        with console.working("writing") if output else nullcontext():
            _write(stream, suffix, table, added)
        stream.flush()
    if not console.quiet:
        lines = list(_summary(model.labels_, table.classes))
        console.report([*lines, f"time: {time.perf_counter() - start:.1f} s"])


def _check_flags(arguments: Namespace, allowed: set[str], kind: str) -> None:
    usual = vars(build_parser().parse_args(["cluster", "FILE"]))
    for name, value in vars(arguments).items():
        if name not in allowed and value != usual.get(name):
            raise ValueError(
                f"--{name.replace('_', '-')} does not work on {kind} shards, which are never all in memory; "
                "it needs a single file, without --keep and --scheduler"
            )
    if arguments.missing not in (None, "error", "skip"):
        raise ValueError(f"--missing {arguments.missing} does not work on shards; give --missing skip")


def _check_output(output: Path | None, suffix: str, paths: list[Path], scores: bool) -> None:
    if output is None:
        return
    check_writable(output, paths)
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
            lines: list[str] = []  # csv quotes only the line endings that it writes, so it writes both
            cells = zip(*(column.tolist() for column in columns.values()), strict=True)
            csv.writer(SimpleNamespace(write=lines.append), delimiter=_DELIMITERS[suffix]).writerows(cells)
            stream.write("".join(f"{line[:-2]}\n" for line in lines).encode())


def _summary(labels: np.ndarray, classes: np.ndarray | None) -> Iterator[str]:
    sizes = np.bincount(labels[labels >= 0])
    yield f"{counted(len(sizes), 'cluster')}, sizes: {list_names(list(map(str, sizes)), 20)}"
    if unassigned := len(labels) - sizes.sum():
        yield f"{counted(unassigned, 'row')} in no cluster, marked -1"
    if classes is not None:
        yield label_scores(classes, labels)
