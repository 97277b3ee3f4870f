"""The fit of a Dask array, or of shards in files. Only the lists and the graph come to this machine."""

import warnings
from contextlib import closing
from dataclasses import fields, replace
from functools import cache
from typing import Any

import numpy as np

from cluprop.distributed.blocks import Blocks, DiskBlocks
from cluprop.distributed.cluster import current_client
from cluprop.distributed.prepared import PreparedRows
from cluprop.distributed.search import search_blocks
from cluprop.distributed.workers import DaskBlocks
from cluprop.fit import Fit, Parameters, fit_nodes, fit_rows
from cluprop.graph import ENTRY_BYTES
from cluprop.neighbors.copies import row_hashes
from cluprop.neighbors.dispatch import check_method
from cluprop.neighbors.metric_table import METRIC_CODES
from cluprop.neighbors.undefined import undefined_rows
from cluprop.nodes.distinct import Nodes
from cluprop.prepare.originals import Originals
from cluprop.runtime import Workers
from cluprop.runtime.memory import require_memory
from cluprop.runtime.spilling import spilling

_NAMED_ROWS = 10  # in a warning


def fit_shards(
    X: PreparedRows, parameters: Parameters, workers: Workers, weights: np.ndarray | None
) -> tuple[Fit, Originals]:
    """As ``fit_rows``. The tasks run on the open Dask client, or else on this machine's threads."""
    metric, n = X.preparation.metric, X.shape[0]
    parameters = replace(parameters, metric=metric)
    check_method(parameters.knn, metric)
    if metric not in METRIC_CODES:
        purpose = f"metric={metric!r}, unlike {', '.join(METRIC_CODES)},"
        if X.preparation.missing == "skip":
            raise ValueError(f"{purpose} cannot skip rows of shards: give --missing mean or median")
        points, originals = X.load(np.arange(n), workers, purpose)
        return fit_rows(points, parameters, workers, weights=weights), originals
    k = min(parameters.n_neighbors, n)
    require_memory((8.0 + ENTRY_BYTES) * n * k, f"clustering {n:,} rows with {k} neighbours each")
    client = current_client()
    with closing(DiskBlocks(X, workers) if client is None else DaskBlocks(X, workers, client)) as blocks:
        nodes = _find_nodes(blocks, metric, weights)
        with spilling():
            fit = fit_nodes(blocks, nodes, parameters, workers, search_rows=search_blocks)
            fit.clustering.ensemble()  # while the blocks are open
    return _loading_on_use(fit, X, workers)


def _find_nodes(blocks: Blocks, metric: str, weights: np.ndarray | None) -> Nodes:
    """Rows count as equal when their 64-bit hashes are."""
    n = blocks.shape[0]
    hashes, zero, skipped = np.empty(n, np.uint64), np.empty(n, bool), np.empty(n, bool)

    def collect(block: int, found: tuple[np.ndarray, ...]) -> None:
        span = slice(*blocks.spans[block])
        hashes[span], zero[span], skipped[span] = found

    blocks.over_blocks(_survey, dict.fromkeys(range(len(blocks.spans)), metric), collect, "copies")
    zero[skipped] = False
    if zero.any():
        named = ", ".join(map(str, np.flatnonzero(zero)[:_NAMED_ROWS]))
        more = f" and {zero.sum() - _NAMED_ROWS:,} more" if zero.sum() > _NAMED_ROWS else ""
        warnings.warn(
            f"rows of zeros have no {metric} distance, and are left out: rows {named}{more}", stacklevel=4
        )
    zero[skipped] = True
    if zero.any():
        weights = np.where(zero, 0, 1 if weights is None else weights)
    digits = hashes.view(np.uint16).reshape(n, 4).astype(np.float32)
    return Nodes.of(digits, "euclidean", Workers(blocks.workers.threads), weights)


def _survey(block: np.ndarray, metric: str) -> tuple[np.ndarray, ...]:
    """Each row's hash, whether it has no distance to any other, and whether it is blank or skipped."""
    return row_hashes(block, Workers(1), metric), undefined_rows(block, metric), np.isnan(block[:, 0])


def _loading_on_use(fit: Fit, X: PreparedRows, workers: Workers) -> tuple[Fit, Originals]:
    """The fit and its originals, which load all rows on their first use, if those fit in memory."""
    purpose = "using a model that was fitted on shards for more than its labels and scores"
    loaded = cache(lambda: X.load(np.arange(X.shape[0]), workers, purpose))
    parts: dict[str, Any] = {field.name: getattr(fit, field.name) for field in fields(fit)}
    parts["points"] = lambda: loaded()[0]
    originals: dict[str, Any] = {"values": lambda: loaded()[1].values, "gaps": lambda: loaded()[1].gaps}
    return _DeferredFit(**parts), _DeferredOriginals(**originals)


class _Deferred:
    """A field of a frozen dataclass that may be given as a function, which is called to read it."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._stored = f"_{name}"

    def __set__(self, instance: Any, value: Any) -> None:
        object.__setattr__(instance, self._stored, value)

    def __get__(self, instance: Any, owner: type) -> Any:
        value = self if instance is None else getattr(instance, self._stored)
        return value() if callable(value) else value


class _DeferredFit(Fit):
    points: Any = _Deferred()


class _DeferredOriginals(Originals):
    values: Any = _Deferred()
    gaps: Any = _Deferred()
