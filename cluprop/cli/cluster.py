"""``cluprop cluster``: read, cluster, write, summarise."""

import warnings
from argparse import Namespace
from contextlib import nullcontext
from typing import Any

from cluprop.cli.console import Console
from cluprop.cli.inputs import read_input
from cluprop.cli.outputs import Outputs, fitted_scores
from cluprop.cli.rows import Rows
from cluprop.cli.shards import cluster_shards, wants_shards
from cluprop.cli.summary import summarize
from cluprop.files import Dataset
from cluprop.files.dominance import deciding_warning, swamping_warning

_ROWS_FOR_PROGRESS_BARS = 20_000


def cluster_file(arguments: Namespace, console: Console) -> None:
    if wants_shards(arguments):
        return cluster_shards(arguments, console)
    outputs = Outputs(arguments, console)
    metric = vars(arguments).setdefault("metric", "euclidean" if arguments.text_column is None else "cosine")
    dataset = read_input(arguments, console, metric)
    outputs.check_size(dataset)
    swamped = None
    if arguments.scale == "none" and metric not in ("canberra", "precomputed"):
        swamped = swamping_warning(dataset.features, dataset.sources)
        _warn(swamped)

    from cluprop.nodes.discrete import CategoryWarning  # slow to import

    warnings.filterwarnings("ignore", category=CategoryWarning)  # such columns are named below
    model = _cluster(dataset, arguments, console)
    if not swamped and metric != "precomputed":
        _warn(deciding_warning(dataset.features, dataset.sources, model.labels_))
    rows = Rows(dataset, model)
    outputs.write(dataset, model.labels_, fitted_scores(model) if arguments.scores else {}, rows)
    if not console.quiet:
        outputs.close(summarize(dataset, rows, model, arguments.scale))


def _warn(message: str | None) -> None:
    if message:
        warnings.warn(message, stacklevel=2)


def _cluster(dataset: Dataset, arguments: Namespace, console: Console) -> Any:
    bars = console.shows_progress and dataset.features.shape[0] >= _ROWS_FOR_PROGRESS_BARS
    with nullcontext() if bars else console.working("clustering (the first run also compiles)"):
        from cluprop.estimator import CluProp
        from cluprop.neighbors.dispatch import freeing_indexes
        from cluprop.prepare.checks import check_list_length

        model = CluProp(verbose=bars)
        model.set_params(
            **{name: value for name, value in vars(arguments).items() if name in model.get_params()}
        )
        model.set_params(scale=None)  # the reader has scaled them
        check_list_length(dataset.features.shape[0], model.n_neighbors)
        with freeing_indexes():
            return model.fit(dataset.features)
