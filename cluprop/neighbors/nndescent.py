"""Neighbours from PyNNDescent, with its quirks removed."""

import warnings
from typing import Any

import numba
import numpy as np
from scipy import sparse

from cluprop.neighbors.shortlist import Lists
from cluprop.runtime import Workers, progress
from cluprop.runtime.extras import import_extra


def nndescent_lists(
    X: Any, k: int, metric: str, seed: int, workers: Workers, queries: Any = None, **settings: int | None
) -> Lists:
    """``settings`` are ``n_trees``, ``n_iters`` and ``leaf_size``. The result depends on the threads."""
    pynndescent = import_extra("pynndescent", "nndescent")
    with progress.shown(workers.verbose), progress.task("neighbours"), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Failed to correctly find n_neighbors")  # they come back as -1
        index = pynndescent.NNDescent(
            _prepare(X, metric),
            metric="euclidean" if metric == "cosine" else metric,  # its cosine saturates at 1
            n_neighbors=min(k + 1, X.shape[0]),
            random_state=seed,
            n_jobs=min(workers.threads, numba.config.NUMBA_NUM_THREADS),  # type: ignore[attr-defined]
            progressive_build=False,  # from 512 columns it would search 8-bit codes, unlike the paper's
            **settings,
        )
    indices, distances = (
        index.neighbor_graph if queries is None else index.query(_prepare(queries, metric), k)
    )
    unwanted = (indices < 0) | np.isnan(distances)
    if queries is None:
        unwanted |= indices == np.arange(len(indices))[:, None]
    distances = np.where(
        unwanted, np.inf, distances**2 / 2 if metric == "cosine" else np.maximum(distances, 0)
    )
    best = np.argsort(distances, axis=1, kind="stable")[:, :k]
    indices = np.take_along_axis(np.where(unwanted, -1, indices), best, axis=1)
    return Lists(indices.astype(np.int32), np.take_along_axis(distances, best, axis=1).astype(np.float32))


def _prepare(X: Any, metric: str) -> Any:
    from sklearn.preprocessing import normalize

    X = X.astype(np.float32) if sparse.issparse(X) else np.array(X, np.float32)
    return normalize(X, copy=False) if metric == "cosine" else X
