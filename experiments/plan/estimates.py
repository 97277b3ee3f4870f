"""What a job would cost on one core, by formula. The forecast corrects these by what has been measured.

The constants are from MNIST, 70,000 rows of 784 columns. How the cost of a row grows with their number, and
the memory of a graph, are from the rehearsal on 810,000 deformed digits.
"""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from baselines import Baseline, Cost
from baselines.common.costs import all_pairs_seconds
from experiments.config.dataset import Dataset

_MNIST_ROWS = 70_000
_GROWTH = 0.1  # a row's cost rises as this power of the number of rows
_METRIC_FACTORS = {"manhattan": 3, "jensen_shannon": 30, "canberra": 6}  # no matrix product serves these
_PROPAGATION_SECONDS = {  # for each listed neighbour
    ("native", "dane"): 2e-7,
    ("native", "lpa"): 12e-7,
    ("igraph", "leiden"): 2e-6,
    ("igraph", "louvain"): 1e-5,
    ("igraph", "lpa"): 9e-6,
    ("leidenalg", "leiden"): 2.4e-5,
}
_NATIVE_SECONDS = 4e-7
_BYTE_LOADERS = ("idx", "deformed", "libsvm")


class Size(NamedTuple):
    rows: int
    columns: int
    bytes: int  # of the prepared array


def size_of(dataset: Dataset, info: Mapping[str, Any]) -> Size:
    """From the prepared ``info``, or else the data set's file, or else a guess from the lines of its data."""
    file, line_bytes, stored = Path(dataset.path or "").expanduser(), 256.0, 1e6 * (dataset.download_mb or 1)
    if file.is_file() and not info:
        with file.open("rb") as opened:
            start = opened.read(2**20)
        line_bytes, stored = (len(start) + 1) / (start.count(b"\n") + 1), file.stat().st_size
    rows = info.get("rows") or dataset.known_rows or math.ceil((stored + 1) / line_bytes)
    columns = info.get("columns") or (dataset.shape[1] if dataset.shape else math.ceil(line_bytes / 8))
    return Size(rows, columns, rows * columns * (1 if dataset.loader in _BYTE_LOADERS else 4))


def search_cost(size: Size, metric: str, k: int, options: Mapping[str, Any]) -> Cost:
    n, d, factor = size.rows, size.columns, _METRIC_FACTORS.get(metric, 1)
    growth = max(1, n / _MNIST_ROWS) ** _GROWTH
    exact = all_pairs_seconds(n, d) * min(factor, 6) / (4 if n > 30_000 else 1) + 1e-7 * n * k
    fast = n * (1.5e-5 + 1.5e-8 * d * min(factor, 6)) * (k / 15) ** 0.7 * growth
    if options["method"] != "nndescent":
        seconds = {"exact": exact, "fast": fast}.get(options["method"], min(exact, fast))
        return Cost(seconds, size.bytes + n * (16 * k + 300))
    trees, rounds, leaf = options.get("n_trees", 8), options.get("n_iters", 10), options.get("leaf_size", 60)
    pairs = n * (trees * leaf + 0.6 * rounds * min(k, 60) ** 2)
    return Cost(pairs * (2e-8 + 1e-10 * d * factor) * growth, size.bytes + n * (8 * d + 40 * k))


def propagation_cost(size: Size, settings: Sequence[Mapping[str, Any]]) -> Cost:
    """The settings of one job, which has its lists."""
    growth, seconds, most = max(1, size.rows / _MNIST_ROWS) ** _GROWTH, 0.0, 0.0
    for setting in settings:
        backend, listed = setting.get("backend", "native"), size.rows * setting.get("n_neighbors", 15)
        seconds += (
            listed
            * growth
            * _PROPAGATION_SECONDS.get((backend, setting.get("propagation", "")), _NATIVE_SECONDS)
        )
        most = max(most, listed * (35 if backend == "native" else 125))
    return Cost(seconds, size.bytes + most)


def baseline_cost(size: Size, metric: str, baseline: Baseline, settings: Sequence[Mapping[str, Any]]) -> Cost:
    """The settings of one job share their heaviest step, so each further one adds only a part of its cost."""
    costs = [baseline.cost(size.rows, size.columns, setting) for setting in settings]
    seconds = max(cost.seconds for cost in costs) * len(costs) ** (0.3 if baseline.deterministic else 0.8)
    return Cost(
        seconds * min(_METRIC_FACTORS.get(metric, 1), 6), size.bytes + max(cost.bytes for cost in costs)
    )
