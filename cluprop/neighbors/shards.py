"""One neighbour search as several jobs, with the same result as one."""

import zlib
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from cluprop.neighbors.api import clamp_neighbors, defined_rows, spread
from cluprop.neighbors.calibration import RecallSample
from cluprop.neighbors.dispatch import as_seed, choose_method
from cluprop.neighbors.exact import exact_scores
from cluprop.neighbors.fast import USUAL_RECALL, FastSearch
from cluprop.neighbors.finder import Coverage
from cluprop.neighbors.metric_table import METRIC_CODES
from cluprop.neighbors.metrics import Points, make_points
from cluprop.neighbors.refine import Refinement
from cluprop.neighbors.shortlist import Lists
from cluprop.prepare.checks import as_points
from cluprop.runtime import Workers


def search_shard(
    X: Any,
    n_neighbors: int,
    shard: int,
    n_shards: int,
    *,
    metric: str = "euclidean",
    method: str = "auto",
    random_state: int = 0,
    n_jobs: int | None = -1,
) -> dict[str, np.ndarray]:
    """The unfinished lists of one share of the rows. Under "fast" every shard builds the same index."""
    if method not in ("auto", "exact", "fast"):
        raise ValueError(f"only the methods exact and fast run in shards, not {method!r}")
    if not 0 <= shard < n_shards:
        raise ValueError(f"there is no shard {shard} among {n_shards}")
    workers = Workers(n_jobs)
    points = _points(X, metric, workers)
    k = clamp_neighbors(n_neighbors, points.n - 1)
    start, stop = points.n * shard // n_shards, points.n * (shard + 1) // n_shards
    ids = np.arange(start, stop)
    if (choose_method(points) if method == "auto" else method) == "exact":
        lists = exact_scores(points, points, k, workers, (start, stop)) if len(ids) else Lists.empty(0, k)
        return {
            "ids": ids,
            "indices": lists.indices,
            "scores": lists.distances,
            "index_checksum": np.array(0),
        }
    search = FastSearch(points, k, None, as_seed(random_state), workers)
    lists, coverage = Lists.empty(len(ids), k), Coverage.none(len(ids))
    search.fill(start, ids - start, (*lists, *coverage), workers)
    return {
        "ids": search.order[ids],
        "indices": lists.indices,
        "scores": lists.distances,
        **coverage._asdict(),
        "index_checksum": np.array(zlib.crc32(search.order.tobytes())),
        "sample_ids": search.sample.ids,
        "sample_limits": search.sample.limits,
    }


def merge_shards(
    X: Any, parts: Iterable[Mapping[str, np.ndarray]], *, metric: str = "euclidean", n_jobs: int | None = -1
) -> Lists:
    """Join all shards, given in order, into what ``nearest_neighbors`` returns."""
    workers = Workers(n_jobs)
    points = _points(X, metric, workers)
    orders: list[np.ndarray] = []
    checksums, coverage = set(), Coverage.none(points.n)
    for part in parts:
        ids, indices = part["ids"], part["indices"]
        if not orders:
            lists = Lists.empty(points.n, indices.shape[1])
            sample = RecallSample(part["sample_ids"], part["sample_limits"]) if "sample_ids" in part else None
        lists.indices[ids], lists.distances[ids] = indices, part["scores"]
        if "probed" in part:
            coverage.cells[ids], coverage.probed[ids] = part["cells"], part["probed"]
        orders.append(ids)
        checksums.add(int(part["index_checksum"]))
    if len(checksums) > 1:
        raise ValueError("the shards built different indexes: run them with one seed, on one kind of CPU")
    if not orders or not np.array_equal(np.sort(order := np.concatenate(orders)), np.arange(points.n)):
        raise ValueError("the shards do not cover every row once")
    if sample is not None:
        Refinement(points, lists, order, coverage, sample, points.n).reach(USUAL_RECALL, workers)
    return spread(
        Lists(lists.indices, points.to_distances(lists.distances)), points.rows, len(points.data), points.rows
    )


def _points(X: Any, metric: str, workers: Workers) -> Points:
    X = as_points(X, metric)
    if metric not in METRIC_CODES or not isinstance(X, np.ndarray):
        raise ValueError(f"shards need dense rows and one of the metrics {', '.join(METRIC_CODES)}")
    return make_points(X, defined_rows(X, metric), metric, workers)
