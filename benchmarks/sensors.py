"""A million real readings of body sensors, against each rival that can take so many."""

import signal
import time
from collections.abc import Callable
from concurrent.futures.process import BrokenProcessPool
from functools import partial
from typing import Any

import numpy as np

from benchmarks.clustering import paper_stack
from benchmarks.data import ami, real
from benchmarks.timing import Part, Row, Timed, clock, compare, in_new_process, interleave
from cluprop import CluProp

_LIMIT = 1800  # seconds for a rival
_WARMING_ROWS = 50_000
_K = 10  # the paper's for PAMAP2, as are the settings of PyNNDescent
_SEARCH: dict[str, Any] = {"n_neighbors": 21, "n_trees": 8, "n_iters": 1, "leaf_size": 50}

Rival = Callable[[np.ndarray], np.ndarray]


def _fast_hdbscan(X: np.ndarray) -> np.ndarray:
    """Its default of five rows to a cluster would be unfair to it on so many."""
    from fast_hdbscan import HDBSCAN

    return HDBSCAN(min_cluster_size=len(X) // 1000, min_samples=_K).fit_predict(X)


def _evoc(X: np.ndarray) -> np.ndarray:
    from evoc import EVoC

    return EVoC().fit_predict(X)


def sensors(repeats: int) -> list[Part]:
    """Each rival runs once, whatever ``repeats``."""
    leiden = {"n_neighbors": _K, "metric": "euclidean", "propagation": "leiden"}
    stack = partial(paper_stack, seed=0, k=_K, metric="euclidean", **_SEARCH)
    against = partial(_against, repeats=repeats)
    return [
        partial(against, "EVoC", _evoc, "defaults", {}),
        *(
            partial(
                against, f"paper stack, {name}", partial(stack, backend=name), f"Leiden at k = {_K}", leiden
            )
            for name in ("igraph", "leidenalg")
        ),
        partial(against, "fast_hdbscan", _fast_hdbscan, "defaults", {}),
    ]


def _against(peer: str, rival: Rival, title: str, settings: dict[str, Any], repeats: int) -> list[Row]:
    X, y = real("daily-sports")
    CluProp(**settings).fit(X[:_WARMING_ROWS])
    times = interleave({"ours": lambda seed: CluProp(random_state=seed, **settings).fit_predict(X)}, repeats)
    work, start = f"{len(X):,} sensor readings x {X.shape[1]}, {title}", time.monotonic()
    try:
        seconds, labels = in_new_process(_limited, rival, X, _LIMIT)[0]
    except BrokenProcessPool:
        if time.monotonic() - start < _LIMIT:
            raise
        ours = f"{times['ours'].seconds:.2f} s, {ami(y, times['ours'].results)}"
        return [Row(work, ours, f"{peer}: stopped after {_LIMIT} s", _LIMIT / times["ours"].seconds)]
    peer += " (one run)"
    return compare(work, times | {peer: Timed(seconds, [labels])}, partial(ami, y), {peer: None})


def _limited(rival: Rival, X: np.ndarray, seconds: int) -> tuple[float, np.ndarray]:
    """The alarm ends this process, even inside compiled code."""
    rival(X[:: len(X) // 5000].copy())
    signal.alarm(seconds)
    return clock(rival, X)
