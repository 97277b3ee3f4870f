"""A million rows, and how time and memory grow on the way there."""

from functools import partial

import numpy as np

from benchmarks.data import ami, mixture, recall_meter
from benchmarks.timing import THREADS, Row, in_new_process, interleave
from cluprop import CluProp, nearest_neighbors

_ROWS = 1_000_000


def _ours(X: np.ndarray, seed: int) -> np.ndarray:
    return CluProp(random_state=seed).fit_predict(X)


def _fit_mixture(rows: int) -> None:
    _ours(mixture(rows)[0], 0)


def million(repeats: int) -> list[Row]:
    from pynndescent import NNDescent

    def peer(X: np.ndarray, seed: int) -> np.ndarray:
        return NNDescent(X, n_neighbors=16, random_state=seed, n_jobs=THREADS).neighbor_graph[0]

    (X, y), tenth = mixture(_ROWS), mixture(_ROWS // 10)[0]
    _ours(tenth, 0)
    peer(tenth[:5000], 0)
    times = interleave(
        {"ours": partial(_ours, X), "tenth": partial(_ours, tenth), "peer": partial(peer, X)}, repeats
    )
    ours, small, theirs = times.values()
    meter = recall_meter(X, 15, "euclidean")
    peak, small_peak = (in_new_process(_fit_mixture, rows)[1] for rows in (_ROWS, _ROWS // 10))
    return [
        Row(
            "1,000,000 x 128, defaults",
            f"{ours.seconds:.1f} s, {ami(y, ours.results)}, recall {meter(nearest_neighbors(X, 15)[0]):.2f}",
            f"PyNNDescent, 15 neighbours: {theirs.seconds:.1f} s, recall {meter(theirs.results[0]):.2f}",
            theirs.seconds / ours.seconds,
            0.5,
        ),
        Row("its peak memory", f"{peak:.2f} GB", "budget: 4 GB", 4 / peak, 1),
        Row(
            "its time over that of 100,000 rows",
            f"{ours.seconds / small.seconds:.1f} times {small.seconds:.2f} s",
            "budget: 15 times",
            15 * small.seconds / ours.seconds,
            1,
        ),
        Row(
            "its memory over that of 100,000 rows",
            f"{peak / small_peak:.1f} times {small_peak:.2f} GB",
            "budget: 11 times",
            11 * small_peak / peak,
            1,
        ),
    ]
