"""A command's files: all are checked before the work, and none is replaced until all are written."""

import io
import sys
import time
from argparse import Namespace
from collections.abc import Callable
from contextlib import ExitStack, nullcontext
from dataclasses import replace
from pathlib import Path
from typing import IO, Any

import numpy as np

from cluprop.cli.console import Console
from cluprop.cli.inputs import STANDARD_STREAM
from cluprop.cli.rows import Rows, shortened
from cluprop.cli.summary import closing_lines
from cluprop.files import Dataset
from cluprop.files.output.result import Result
from cluprop.files.output.writing import Writer, write_table
from cluprop.report.plot import check_plot, draw_clusters
from cluprop.runtime.atomic import check_writable, replacing
from cluprop.runtime.extras import import_extra


class Outputs:
    def __init__(self, arguments: Namespace, console: Console) -> None:
        self._start, self._arguments, self._console = time.perf_counter(), arguments, console
        self._output = None if arguments.output == STANDARD_STREAM else arguments.output
        self._closing: list[str] = []
        sources = [arguments.file, *map(Path, filter(None, [arguments.labels]))]
        paths = list(filter(None, [self._output, arguments.plot, arguments.report, arguments.cluster_table]))
        for path in paths:
            check_writable(path, sources + ([arguments.model] if "model" in arguments else []))
        if arguments.save_model:
            check_writable(arguments.save_model, sources)
            paths.append(arguments.save_model)
        for at, path in enumerate(paths):
            if path.resolve() in [other.resolve() for other in paths[:at]] and not path.is_char_device():
                raise ValueError(f"{path} is named for two outputs")
        if arguments.plot:
            check_plot(arguments.plot)
        if arguments.report:
            if arguments.report.suffix.lower() not in (".html", ".htm"):
                raise ValueError(f"cannot write {arguments.report}: end the report's name in .html")
            import_extra("plotly", "report")
        if arguments.cluster_table:
            write_table(io.BytesIO(), arguments.cluster_table, {"cluster": [0]})
        self._writer = Writer(self._output, arguments.file)
        if arguments.scores and self._writer.suffix == ".npy":
            raise ValueError(
                "--scores adds columns, and .npy holds the clusters alone; write .csv or .parquet"
            )

    def check_size(self, dataset: Dataset) -> None:
        self._writer.check_size(len(dataset.kept), len(dataset.table.layout.names) if dataset.table else 0)

    def write(
        self,
        dataset: Dataset,
        labels: np.ndarray,
        scores: dict[str, np.ndarray],
        rows: Rows | None = None,
        last_check: Callable[[], None] = lambda: None,
    ) -> None:
        """The labelled rows, and whatever else was asked for about the model of ``rows``."""
        aligned = {name: dataset.align(values) for name, values in scores.items()}
        result = Result(dataset.table, dataset.align(labels), aligned, dataset)
        with ExitStack() as files:
            for path, doing, write in self._extras(rows) if rows else ():
                if path:
                    with self._console.working(doing):
                        write(stream := files.enter_context(replacing(path)))
                        stream.flush()
            with self._console.working("writing") if self._output else nullcontext():
                stream = files.enter_context(replacing(self._output)) if self._output else sys.stdout.buffer
                self._writer.write(stream, result)
                stream.flush()
            last_check()
        if not self._console.quiet:
            self._closing = closing_lines(dataset, result)

    def close(self, summary: list[str]) -> None:
        self._console.report([*summary, *self._closing, f"time: {time.perf_counter() - self._start:.1f} s"])

    def _extras(self, rows: Rows) -> list[tuple[Path | None, str, Callable[[IO[bytes]], None]]]:
        """The model comes first, and so is replaced last."""
        arguments, dataset, model = self._arguments, rows.dataset, rows.model

        def save(stream: IO[bytes]) -> None:
            source = {"recipe": dataset.recipe, "captions": rows.captions}
            model.preparation_ = replace(model.preparation_, reading={"source": source})
            model.save(stream)

        def plot(stream: IO[bytes]) -> None:
            draw_clusters(stream, arguments.plot, dataset, model.labels_, model.metric, arguments.scale)

        def table(stream: IO[bytes]) -> None:
            write_table(stream, arguments.cluster_table, _cluster_table(rows))

        def report(stream: IO[bytes]) -> None:
            from cluprop.report.page import write_report

            write_report(stream, rows, arguments.model.name if "model" in arguments else arguments.file.name)

        return [
            (arguments.save_model, "saving the model", save),
            (arguments.plot, "drawing", plot),
            (arguments.cluster_table, "measuring the clusters", table),
            (arguments.report, "making the report", report),
        ]


def fitted_scores(model: Any) -> dict[str, np.ndarray]:
    return {"probability": model.probabilities_, "outlier_score": model.outlier_scores_}


def _cluster_table(rows: Rows) -> dict[str, list[Any]]:
    """The columns of ``describe``, with the medoid as its owner knows it."""
    table = {name: values.round(4).tolist() for name, values in rows.model._table.items()}
    if rows.are_texts or rows.have_columns:
        told = rows.telling(rows.model.all_labels_, table["cluster"])
        table["words" if rows.are_texts else "columns"] = [telling.detail for telling in told]
    table["medoid"] = [shortened(rows.caption(row), 1000) for row in table.pop("medoid")]
    return table
