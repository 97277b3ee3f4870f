"""The fit of a Dask array, or of shards in files. Only the lists and the graph come to this machine."""

import re
import warnings
from contextlib import closing
from functools import cached_property, partial
from typing import Any

import numpy as np

from cluprop.distributed.blocks import Blocks, DiskBlocks, copy_rows, is_dask_array, searched_type, task_bytes
from cluprop.distributed.cluster import Cluster, current_client
from cluprop.distributed.search import search_blocks
from cluprop.distributed.workers import DaskBlocks
from cluprop.fit import Fit, Parameters, fit_nodes, fit_rows
from cluprop.graph import ENTRY_BYTES
from cluprop.neighbors.copies import row_hashes
from cluprop.neighbors.dispatch import check_method
from cluprop.neighbors.metric_table import METRIC_CODES
from cluprop.neighbors.undefined import undefined_rows
from cluprop.nodes.distinct import Nodes
from cluprop.prepare.checks import as_points
from cluprop.runtime import Workers
from cluprop.runtime.memory import require_memory
from cluprop.runtime.spilling import spilling


def is_sharded(X: Any) -> bool:
    """Whether ``X`` is a Dask array, or the command's ``Shards``."""
    return is_dask_array(X) or hasattr(type(X), "skips_gaps")


def fit_shards(X: Any, parameters: Parameters, workers: Workers, *, weights: np.ndarray | None = None) -> Fit:
    """As ``fit_rows``. The tasks run on the open Dask client, or else on this machine's threads."""
    if is_dask_array(X) and (np.ma.isMaskedArray(X._meta) or not isinstance(X._meta, np.ndarray)):
        return fit_rows(X.compute(), parameters, workers, weights=weights)  # such as sparse chunks
    if is_dask_array(X) and np.isnan(X.shape).any():
        X = X.copy().compute_chunk_sizes()
    if len(X.shape) != 2 or 0 in X.shape:
        raise ValueError(f"X must have rows and columns, but its shape is {X.shape}")
    metric, n = parameters.metric, X.shape[0]
    if metric not in METRIC_CODES:
        as_points([[1.0]], metric)  # refuses an unknown one
        purpose = f"metric={metric!r}, unlike {', '.join(METRIC_CODES)},"
        return fit_rows(_loaded(X, purpose, workers), parameters, workers, weights=weights)
    check_method(parameters.knn, metric)
    k = min(parameters.n_neighbors, n)
    require_memory((8.0 + ENTRY_BYTES) * n * k, f"clustering {n:,} rows with {k} neighbours each")
    client = current_client()
    blocks = (
        DiskBlocks(X, workers) if client is None else DaskBlocks(X, workers, Cluster(client, task_bytes(X)))
    )
    with closing(blocks), spilling():
        nodes = _find_nodes(blocks, metric, weights, getattr(X, "skips_gaps", False))
        fit = fit_nodes(blocks, nodes, parameters, workers, search_rows=search_blocks)
        fit.clustering.ensemble()  # while the blocks are open
        return _ShardedFit.of(fit, X)


def _find_nodes(blocks: Blocks, metric: str, weights: np.ndarray | None, skips_gaps: bool) -> Nodes:
    """Rows count as equal when their 64-bit hashes are."""
    n = blocks.shape[0]
    hashes, zero, skipped = np.empty(n, np.uint64), np.empty(n, bool), np.empty(n, bool)

    def collect(block: int, found: tuple[np.ndarray, ...]) -> None:
        span = slice(*blocks.spans[block])
        hashes[span], zero[span], skipped[span] = found

    starts = {block: start for block, (start, _) in enumerate(blocks.spans)}
    blocks.over_blocks(partial(_survey, metric=metric, skips_gaps=skips_gaps), starts, collect, "checking")
    if zero.any():
        named = ", ".join(map(str, np.flatnonzero(zero)[:10]))
        more = f" and {zero.sum() - 10:,} more" if zero.sum() > 10 else ""
        warnings.warn(
            f"rows of zeros have no {metric} distance, and are left out: rows {named}{more}", stacklevel=4
        )
    if (zero | skipped).any():
        weights = np.where(zero | skipped, 0, 1 if weights is None else weights)
    digits = hashes.view(np.uint16).reshape(n, 4).astype(np.float32)
    return Nodes.of(digits, "euclidean", Workers(blocks.workers.threads), weights)


def _survey(block: np.ndarray, start: int, metric: str, skips_gaps: bool) -> tuple[np.ndarray, ...]:
    """Each row's hash, whether it has no distance to any other, and whether it is skipped."""
    skipped = ~np.isfinite(block).all(axis=1) if skips_gaps else np.zeros(len(block), bool)
    try:
        as_points(np.where(skipped[:, None], 0, block) if skipped.any() else block, metric)
    except ValueError as error:
        raise ValueError(
            re.sub(r"(?<=at row )\d+", lambda row: str(start + int(row[0])), str(error))
        ) from None
    return row_hashes(block, Workers(1), metric), undefined_rows(block, metric), skipped


def _loaded(X: Any, purpose: str, workers: Workers) -> np.ndarray:
    size = float(np.prod(X.shape)) * searched_type(X).itemsize
    require_memory(size, f"{purpose} loads all {X.shape[0]:,} rows, which")
    if is_dask_array(X) and current_client():
        return X.compute()
    rows = np.empty(X.shape, searched_type(X))
    copy_rows(X, rows, workers)
    return rows


class _ShardedFit(Fit):
    """Loads the rows when something first needs them, if they fit in memory."""

    _source: Any

    @classmethod
    def of(cls, fit: Fit, X: Any) -> Fit:
        sharded = object.__new__(cls)
        vars(sharded).update(vars(fit), _source=X)
        del vars(sharded)["points"]
        return sharded

    @cached_property
    def points(self) -> np.ndarray:  # type: ignore[override]
        purpose = "using a model that was fitted on shards for more than its labels and scores"
        return as_points(_loaded(self._source, purpose, Workers()), self.parameters.metric)
