"""``cluprop cluster``: read, cluster, write, summarise."""

import sys
import time
import warnings
from argparse import Namespace
from contextlib import ExitStack, nullcontext
from dataclasses import fields
from pathlib import Path

import numpy as np

from cluprop.cli.console import Console
from cluprop.cli.plot import check_plot, draw_clusters
from cluprop.cli.summary import summarize
from cluprop.files import Dataset, ReadOptions, read_dataset
from cluprop.files.missing import first_flagged, flagged_rows
from cluprop.files.output.atomic import check_writable, replacing
from cluprop.files.output.result import Result
from cluprop.files.output.writing import Writer
from cluprop.files.scaling import warn_if_swamped
from cluprop.files.tables.cells import quoted

_STANDARD_STREAM = Path("-")
_ROWS_FOR_PROGRESS_BARS = 20_000


def cluster_file(arguments: Namespace, console: Console) -> None:
    start = time.perf_counter()
    output = None if arguments.output == _STANDARD_STREAM else arguments.output
    _check_outputs(arguments.file, output, arguments.plot)
    writer = Writer(output, arguments.file)
    with nullcontext() if arguments.file == _STANDARD_STREAM else console.working("reading"):
        dataset = _read(arguments)
    writer.check_size(len(dataset.kept), len(dataset.table.layout.names) if dataset.table else 0)
    metric = getattr(arguments, "metric", "euclidean")
    _check_for_metric(dataset, metric, arguments.scale)

    clusters = _cluster(dataset, arguments, console)
    result = Result(dataset.table, dataset.align(clusters))
    # Neither file is replaced until both are written.
    with ExitStack() as files, console.working("writing") if output else nullcontext():
        if arguments.plot:
            image = files.enter_context(replacing(arguments.plot))
            draw_clusters(image, arguments.plot, dataset, clusters, metric, arguments.scale)
        stream = files.enter_context(replacing(output)) if output else sys.stdout.buffer
        writer.write(stream, result)
        stream.flush()
    if not console.quiet:
        console.report(summarize(dataset, result, arguments.scale, time.perf_counter() - start))


def _check_outputs(source: Path, output: Path | None, plot: Path | None) -> None:
    for path in filter(None, (output, plot)):
        check_writable(path)
        if path.is_file() and source.exists() and path.samefile(source):
            raise ValueError(f"{path} is the input; write the result to another file")
    if plot:
        check_plot(plot)


def _read(arguments: Namespace) -> Dataset:
    options = {field.name: getattr(arguments, field.name) for field in fields(ReadOptions)}
    options["na_values"] = tuple(arguments.na_values)
    return read_dataset(
        arguments.file,
        label_column=arguments.label_column,
        columns=arguments.columns,
        drop=arguments.drop,
        scale=arguments.scale,
        missing=arguments.missing,
        options=ReadOptions(**options),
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
    if scale == "none" and metric not in ("canberra", "precomputed"):
        warn_if_swamped(dataset.features, dataset.names)


def _warn_of_zero_rows(dataset: Dataset, metric: str) -> None:
    nonzero = flagged_rows(dataset.features, lambda values: values != 0)
    zero = np.setdiff1d(np.arange(dataset.features.shape[0]), nonzero, assume_unique=True)
    if zero.size:
        places = ", ".join(map(dataset.place, zero[:5])) + (" and others" if zero.size > 5 else "")
        warnings.warn(f"all-zero rows have no {metric} distance and get cluster -1: {places}", stacklevel=2)
        warnings.filterwarnings("ignore", "rows of zeros")  # the library's warning of the same


def _is_negative(values: np.ndarray) -> np.ndarray:
    return values < 0


def _cluster(dataset: Dataset, arguments: Namespace, console: Console) -> np.ndarray:
    bars = console.shows_progress and dataset.features.shape[0] >= _ROWS_FOR_PROGRESS_BARS
    with nullcontext() if bars else console.working("clustering (the first run also compiles)"):
        from cluprop.estimator import CluProp

        model = CluProp(verbose=bars)
        model.set_params(
            **{name: value for name, value in vars(arguments).items() if name in model.get_params()}
        )
        return model.fit_predict(dataset.features)
