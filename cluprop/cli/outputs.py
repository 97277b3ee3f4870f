"""A command's files: all are checked before the work, and none is replaced until all are written."""

import sys
import time
import warnings
from argparse import Namespace
from collections.abc import Callable, Sequence
from contextlib import ExitStack, nullcontext
from dataclasses import replace
from functools import cache, partial
from io import BytesIO
from pathlib import Path
from typing import IO

import numpy as np
import pandas as pd

from cluprop import io
from cluprop.cli.console import Console
from cluprop.cli.inputs import STANDARD_STREAM
from cluprop.cli.summary import closing_lines, clusters_in_file
from cluprop.estimator import CluProp
from cluprop.prepare.dataset import Dataset
from cluprop.report.page import check_page, write_page
from cluprop.report.plot import check_plot, write_plot
from cluprop.report.table import table_for_file
from cluprop.runtime.atomic import check_writable, replacing

Write = Callable[[IO[bytes]], None]


class Outputs:
    """The outputs that the flags name. None is more readable than the files that it is made from.

    ``sources`` are the files of data, where those are not simply FILE and --labels.
    """

    def __init__(self, arguments: Namespace, console: Console, sources: Sequence[Path] | None = None) -> None:
        self._start, self._arguments, self._console = time.perf_counter(), arguments, console
        self._output = None if arguments.output == STANDARD_STREAM else arguments.output
        self._closing: list[str] = []
        if sources is None:
            sources = [arguments.file, *map(Path, filter(None, [arguments.labels]))]
        self._sources = [*sources, *([arguments.model] if "model" in arguments else [])]
        paths = list(filter(None, [self._output, arguments.plot, arguments.report, arguments.cluster_table]))
        for path in paths:
            check_writable(path, self._sources)
        if arguments.save_model:
            check_writable(arguments.save_model, sources)
            paths.append(arguments.save_model)
        for at, path in enumerate(paths):
            if path.resolve() in [other.resolve() for other in paths[:at]] and not path.is_char_device():
                raise ValueError(f"{path} is named for two outputs")
        if arguments.plot:
            check_plot(arguments.plot)
        if arguments.report:
            check_page(arguments.report)
        if arguments.cluster_table:
            io.write_frame(BytesIO(), arguments.cluster_table, pd.DataFrame({"cluster": [0]}))
        if self._output:
            io.check_output(self._output, arguments.file)
            if arguments.scores and self._output.suffix.lower() == ".npy":
                raise ValueError(
                    "--scores adds columns, and .npy holds the clusters alone; write .csv or .parquet"
                )

    def check_size(self, dataset: Dataset) -> None:
        io.check_output(self._output, self._arguments.file, dataset.table)

    def write(
        self,
        model: CluProp,
        dataset: Dataset,
        labels: np.ndarray,
        scores: dict[str, np.ndarray],
        last_check: Callable[[], None] = lambda: None,
    ) -> None:
        """The table with the ``labels`` and ``scores`` of its kept rows, and all else that was asked for."""
        added = {name: dataset.align(values) for name, values in added_columns(model, labels, scores).items()}

        def write_rows(stream: IO[bytes]) -> None:
            table, matrix = dataset.table, None
            if self._output and self._output.suffix.lower() == ".h5ad":
                columns = model.preparation_.columns
                matrix = columns.values(dataset.every_row), columns.features()[0]
                table = replace(table, lists=table.lists | dataset.written_classes)
            name = io.write(stream, self._output, table, added, matrix=matrix)[0]
            if name != "cluster":
                warnings.warn(f"the table had such a column already, so the new one is {name}", stacklevel=2)

        self.write_all(model, write_rows, dataset, last_check)
        if not self._console.quiet:
            self._closing = closing_lines(dataset, added["cluster"])

    def write_all(
        self,
        model: CluProp,
        write_rows: Write | None,
        dataset: Dataset | None = None,
        last_check: Callable[[], None] = lambda: None,
    ) -> None:
        """What was asked for about the model, and then the rows. ``last_check`` may still call it all off."""
        with ExitStack() as files:
            for path, doing, write in self._extras(model, dataset):
                if path:
                    with self._console.working(doing):
                        write(stream := files.enter_context(replacing(path, self._sources)))
                        stream.flush()
            if write_rows:
                target = (
                    replacing(self._output, self._sources) if self._output else nullcontext(sys.stdout.buffer)
                )
                with self._console.working("writing") if self._output else nullcontext():
                    write_rows(stream := files.enter_context(target))
                    stream.flush()
            last_check()

    def close(self, summary: list[str]) -> None:
        self._console.report([*summary, *self._closing, f"time: {time.perf_counter() - self._start:.1f} s"])

    def _extras(self, model: CluProp, dataset: Dataset | None) -> list[tuple[Path | None, str, Write]]:
        """The model comes first, and so is replaced last."""
        arguments = self._arguments
        clusters = cache(partial(clusters_in_file, model, dataset))  # on use, since shards would be loaded

        def plot(stream: IO[bytes]) -> None:
            write_plot(stream, arguments.plot, clusters())

        def table(stream: IO[bytes]) -> None:
            io.write_frame(stream, arguments.cluster_table, table_for_file(clusters()))

        def report(stream: IO[bytes]) -> None:
            loaded = getattr(arguments, "model", None)
            write_page(stream, clusters(), (loaded or arguments.file).name, arguments.save_model or loaded)

        return [
            (arguments.save_model, "saving the model", model.save),
            (arguments.plot, "drawing", plot),
            (arguments.cluster_table, "measuring the clusters", table),
            (arguments.report, "making the report", report),
        ]


def added_columns(model: CluProp, labels: np.ndarray, scores: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    """The columns that the output gains, by name. Rows of a cluster that has no name get none."""
    if names := model.cluster_names_:
        scores = {"name": np.array([names.get(label) for label in labels.tolist()], object), **scores}
    return {"cluster": labels, **{f"cluster_{name}": values for name, values in scores.items()}}


def fitted_scores(model: CluProp) -> dict[str, np.ndarray]:
    return {"probability": model.probabilities_, "outlier_score": model.outlier_scores_}
