"""What a job would cost on one core, by formula. The forecast corrects these by what has been measured.

The constants are from MNIST, 70,000 rows of 784 columns. Those of the native code and of leidenalg, how the
cost of a row grows with their number, and the memory of a graph, are from 810,000 deformed digits.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import baselines
from baselines import Cost
from baselines.common.costs import all_pairs_seconds
from experiments.plan.data import Data
from experiments.plan.jobs import Job
from experiments.store.prepared import MAP_ABOVE_BYTES

_MNIST_ROWS = 70_000
_GROWTH = 0.1  # a row's cost rises as this power of the number of rows
_METRIC_FACTORS = {"manhattan": 3, "jensen_shannon": 30, "canberra": 6}  # no matrix product serves these
_PROPAGATION_SECONDS = {  # for each listed neighbour
    ("native", "dane"): 1.2e-7,
    ("native", "lpa"): 12e-7,
    ("igraph", "leiden"): 2e-6,
    ("igraph", "louvain"): 1e-5,
    ("igraph", "lpa"): 9e-6,
    ("leidenalg", "leiden"): 2.1e-5,
}
_NATIVE_SECONDS = 3e-7
_BYTE_LOADERS = ("idx", "deformed", "libsvm")


class Size(NamedTuple):
    rows: int
    columns: int
    bytes: int  # of the prepared array


def size_of(data: Data) -> Size:
    rows, columns = (data.info["rows"], data.info["columns"]) if data.info else data.shape
    return Size(rows, columns, rows * columns * (1 if data.described.loader in _BYTE_LOADERS else 4))


def lists_bytes(search: Job) -> int:
    """On the disk: a 4-byte index and a 4-byte distance for each neighbour."""
    return 8 * size_of(search.data).rows * search.params["k"] * len(search.params["seeds"])


def estimate(job: Job, setting: Mapping[str, Any] | None = None) -> Cost:
    """Of one seed: for the job's whole grid, or for one ``setting`` of it."""
    size = size_of(job.data)
    params: dict[str, Any] = job.params if setting is None else job.params | {"settings": [setting]}
    if job.stage != "runs":
        return _search_cost(size, params["metric"], params["k"], params["options"])
    if params["kind"] == "baseline":
        # The settings of one job share their heaviest step, so each further one adds only a part of its cost.
        baseline = baselines.load(params["baseline"])
        costs = [baseline.cost(size.rows, size.columns, setting) for setting in params["settings"]]
        seconds = max(cost.seconds for cost in costs) * len(costs) ** (0.3 if baseline.deterministic else 0.8)
        seconds *= min(_METRIC_FACTORS.get(params["metric"], 1), 6)
        return Cost(seconds, size.bytes + max(cost.bytes for cost in costs))
    seconds, memory = _propagation_cost(size, params["settings"])
    searches = len(params["settings"]) * (params["kind"] == "estimator")
    return Cost(
        seconds + searches * _search_cost(size, params["metric"], 15, {"method": "auto"}).seconds, memory
    )


def package_of(job: Job) -> str | None:
    """Another library that does the work."""
    if job.params.get("options", {}).get("method") == "nndescent":
        return "pynndescent"
    return baselines.load(job.params["baseline"]).package if "baseline" in job.params else None


def memory_reason(job: Job) -> str:
    """What fills the memory, by the formulas here."""
    rows, columns, _ = size_of(job.data)
    if package_of(job) == "pynndescent":
        k = job.params["k"]
        return (
            f"PyNNDescent needs the {rows:,} rows twice as float32 ({8e-9 * rows * columns:.1f} GB), "
            f"and heaps for {k} neighbours of each ({40e-9 * rows * k:.1f} GB)"
        )
    if job.params.get("kind") == "propagation":
        most = max(job.params["settings"], key=lambda setting: setting["n_neighbors"] * _edge_bytes(setting))
        edges = f"{rows:,} x {most['n_neighbors']} edges"
        return f"the {most['backend']} graph has {edges}, at {_edge_bytes(most)} bytes each"
    return f"it works on {rows:,} rows of {columns:,} columns"


def _search_cost(size: Size, metric: str, k: int, options: Mapping[str, Any]) -> Cost:
    n, d, factor = size.rows, size.columns, _METRIC_FACTORS.get(metric, 1)
    growth = max(1, n / _MNIST_ROWS) ** _GROWTH
    exact = all_pairs_seconds(n, d) * min(factor, 6) / (4 if n > 30_000 else 1) + 1e-7 * n * k
    fast = n * (6e-6 + 6e-9 * d * min(factor, 6)) * (k / 15) ** 0.7 * growth
    if options["method"] != "nndescent":
        seconds = {"exact": exact, "fast": fast}.get(options["method"], min(exact, fast))
        return Cost(seconds, size.bytes + n * (16 * k + 300))
    trees, rounds, leaf = options.get("n_trees", 8), options.get("n_iters", 10), options.get("leaf_size", 60)
    pairs = n * (trees * leaf + 0.6 * rounds * min(k, 60) ** 2)
    return Cost(pairs * (2e-8 + 1e-10 * d * factor) * growth, size.bytes + n * (8 * d + 40 * k))


def _propagation_cost(size: Size, settings: Sequence[Mapping[str, Any]]) -> Cost:
    """The settings of one job, which has its lists."""
    growth, seconds, most = max(1, size.rows / _MNIST_ROWS) ** _GROWTH, 0.0, 0.0
    for setting in settings:
        backend, listed = setting.get("backend", "native"), size.rows * setting.get("n_neighbors", 15)
        seconds += (
            listed
            * growth
            * _PROPAGATION_SECONDS.get((backend, setting.get("propagation", "")), _NATIVE_SECONDS)
        )
        most = max(most, listed * _edge_bytes(setting))
    # Rows that are mapped from their file are let go before the graph is built.
    return Cost(seconds, max(size.bytes, most) if size.bytes > MAP_ABOVE_BYTES else size.bytes + most)


def _edge_bytes(setting: Mapping[str, Any]) -> int:
    if setting.get("backend", "native") != "native":
        return 125
    return 30 if setting.get("propagation") == "dane" else 35
