"""``cluprop cluster``: read, cluster, write, summarise."""

import sys
import time
import warnings
from argparse import Namespace
from contextlib import ExitStack, nullcontext
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np

from cluprop.cli.console import Console
from cluprop.cli.plot import check_plot, draw_clusters
from cluprop.cli.summary import summarize
from cluprop.files import ColumnOptions, Dataset, ReadOptions, read_dataset
from cluprop.files.dominance import deciding_warning, swamping_warning
from cluprop.files.missing import first_flagged, flagged_rows
from cluprop.files.output.result import Result
from cluprop.files.output.writing import Writer
from cluprop.files.tables.cells import quoted
from cluprop.runtime.atomic import check_writable, replacing

_STANDARD_STREAM = Path("-")
_ROWS_FOR_PROGRESS_BARS = 20_000
_SCORES = {"probability": "probabilities_", "outlier_score": "outlier_scores_"}


def cluster_file(arguments: Namespace, console: Console) -> None:
    start = time.perf_counter()
    output = None if arguments.output == _STANDARD_STREAM else arguments.output
    _check_outputs([arguments.file, *map(Path, filter(None, [arguments.labels]))], output, arguments.plot)
    writer = Writer(output, arguments.file)
    if arguments.scores and writer.suffix == ".npy":
        raise ValueError("--scores adds columns, and .npy holds the clusters alone; write .csv or .parquet")
    metric = vars(arguments).setdefault("metric", "euclidean" if arguments.text_column is None else "cosine")
    dataset = _read(arguments, console)
    writer.check_size(len(dataset.kept), len(dataset.table.layout.names) if dataset.table else 0)
    _check_for_metric(dataset, metric, arguments.scale)
    swamped = None
    if arguments.scale == "none" and metric not in ("canberra", "precomputed"):
        swamped = swamping_warning(dataset.features, dataset.sources)
        _warn(swamped)

    model = _cluster(dataset, arguments, console)
    if not swamped and metric != "precomputed":
        _warn(deciding_warning(dataset.features, dataset.sources, model.labels_))
    scores = {
        name: dataset.align(getattr(model, found)) for name, found in _SCORES.items() if arguments.scores
    }
    result = Result(dataset.table, dataset.align(model.labels_), scores)
    # Neither file is replaced until both are written.
    with ExitStack() as files:
        if arguments.plot:
            with console.working("drawing"):
                image = files.enter_context(replacing(arguments.plot))
                draw_clusters(image, arguments.plot, dataset, model.labels_, metric, arguments.scale)
        with console.working("writing") if output else nullcontext():
            stream = files.enter_context(replacing(output)) if output else sys.stdout.buffer
            writer.write(stream, result)
            stream.flush()
    if not console.quiet:
        lines = summarize(dataset, result, model, arguments.scale)
        console.report([*lines, f"time: {time.perf_counter() - start:.1f} s"])


def _warn(message: str | None) -> None:
    if message:
        warnings.warn(message, stacklevel=2)


def _check_outputs(sources: list[Path], output: Path | None, plot: Path | None) -> None:
    for path in filter(None, (output, plot)):
        check_writable(path)
        if path.is_file() and any(source.exists() and path.samefile(source) for source in sources):
            raise ValueError(f"{path} is the input; write the result to another file")
    if plot:
        check_plot(plot)


def _read(arguments: Namespace, console: Console) -> Dataset:
    def given(options: type) -> dict[str, Any]:
        values = {field.name: getattr(arguments, field.name) for field in fields(options)}
        return {name: tuple(value) if isinstance(value, list) else value for name, value in values.items()}

    # Someone may be typing standard input, and embedding has a bar of its own.
    counted = arguments.file != _STANDARD_STREAM and arguments.text_column is None
    with console.working("reading") if counted else nullcontext():
        return read_dataset(
            arguments.file,
            options=ReadOptions(**given(ReadOptions)),
            distances=arguments.metric == "precomputed",
            progress=console.shows_progress,
            **given(ColumnOptions),
        )


def _check_for_metric(dataset: Dataset, metric: str, scale: str) -> None:
    """The library's checks count from 0 in the matrix; here the file's own lines and names can be given."""
    if metric == "precomputed" and scale != "none":
        raise ValueError("--scale does not apply to precomputed distances")
    if metric == "jensen_shannon":
        if scale == "standard":
            raise ValueError(
                "--scale standard makes negative values, which jensen_shannon refuses; use minmax"
            )
        for row in flagged_rows(dataset.features, _is_negative)[:1]:
            column, value = first_flagged(dataset.features, row, _is_negative)
            raise ValueError(
                f"{dataset.place(row)}, column {quoted(dataset.names[column])} is negative ({value:g}), "
                "which jensen_shannon does not allow"
            )
    if metric in ("cosine", "jensen_shannon"):
        _warn_of_zero_rows(dataset, metric)


def _warn_of_zero_rows(dataset: Dataset, metric: str) -> None:
    nonzero = flagged_rows(dataset.features, lambda values: values != 0)
    zero = np.setdiff1d(np.arange(dataset.features.shape[0]), nonzero, assume_unique=True)
    if zero.size:
        places = ", ".join(map(dataset.place, zero[:5])) + (" and others" if zero.size > 5 else "")
        warnings.warn(f"all-zero rows have no {metric} distance and get cluster -1: {places}", stacklevel=2)
        warnings.filterwarnings("ignore", "rows of zeros")  # the library's warning of the same


def _is_negative(values: np.ndarray) -> np.ndarray:
    return values < 0


def _cluster(dataset: Dataset, arguments: Namespace, console: Console) -> Any:
    bars = console.shows_progress and dataset.features.shape[0] >= _ROWS_FOR_PROGRESS_BARS
    with nullcontext() if bars else console.working("clustering (the first run also compiles)"):
        from cluprop.estimator import CluProp
        from cluprop.neighbors.inputs import check_list_length

        model = CluProp(verbose=bars)
        model.set_params(
            **{name: value for name, value in vars(arguments).items() if name in model.get_params()}
        )
        check_list_length(dataset.features.shape[0], model.n_neighbors)
        return model.fit(dataset.features)
