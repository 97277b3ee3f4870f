"""Many rows, dense or sparse, and how time and memory grow on the way there."""

from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from benchmarks.data import ami, documents, mean_recall, mixture, recall_meter
from benchmarks.timing import THREADS, Part, Row, Timed, clock, compare, in_new_process, interleave
from cluprop import CluProp, nearest_neighbors

_ROWS = 1_000_000
_DOCUMENTS = (5000, 50_000, 500_000)
_PEER_DOCUMENTS = 20_000


def _ours(X: Any, seed: int, metric: str = "auto") -> np.ndarray:
    return CluProp(metric=metric, random_state=seed).fit_predict(X)


def _growth(work: str, large: Timed, small: Timed, budget: int, quality: str = "") -> Row:
    ours = f"{large.seconds / small.seconds:.1f} times {small.seconds:.2f} s{quality}"
    return Row(work, ours, f"budget: {budget} times", budget * small.seconds / large.seconds, 1)


def text(repeats: int) -> list[Part]:
    return [partial(_text_lists, repeats), partial(_text_growth, repeats)]


def _text_lists(repeats: int) -> list[Row]:
    from sklearn.neighbors import NearestNeighbors

    X = documents(_PEER_DOCUMENTS)[0]
    _ours(X, 0, "cosine")
    brute = NearestNeighbors(n_neighbors=15, metric="cosine", algorithm="brute", n_jobs=THREADS)
    rivals = {
        "ours": lambda seed: nearest_neighbors(X, 15, metric="cosine", random_state=seed)[0],
        "scikit-learn, brute": lambda seed: brute.fit(X).kneighbors()[1],
    }
    quality, work = partial(mean_recall, recall_meter(X, 15, "cosine")), f"{_PEER_DOCUMENTS:,} TF-IDF rows"
    return compare(
        f"15 neighbours, {work}", interleave(rivals, repeats), quality, {"scikit-learn, brute": None}
    )


def _text_growth(repeats: int) -> list[Row]:
    rows, sets = [], {f"{size:,}": documents(size) for size in _DOCUMENTS}
    for size in _DOCUMENTS[:2]:  # the exact and the fast search
        _ours(sets[f"{size:,}"][0], 0, "cosine")
    times = interleave({size: partial(_ours, X, metric="cosine") for size, (X, _) in sets.items()}, repeats)
    for small, large in pairwise(sets):
        work = f"defaults, cosine: time of {large} rows over that of {small}"
        figures = f" = {times[large].seconds:.1f} s, {ami(sets[large][1], times[large].results)}"
        rows.append(_growth(work, times[large], times[small], 15, figures))
    return rows


def narrow(repeats: int) -> list[Row]:
    """A long table of a few measurements, for which a k-d tree is the usual search."""
    from scipy.spatial import KDTree

    rng = np.random.default_rng(0)
    X = rng.normal(0, 10, (20, 6))[rng.integers(20, size=_ROWS)] + rng.normal(size=(_ROWS, 6))

    def tree(seed: int) -> np.ndarray:
        """Asked in its own order, which keeps its nodes in the cache."""
        index, lists = KDTree(X, balanced_tree=False), np.empty((len(X), 16), np.intp)
        lists[index.indices] = index.query(X[index.indices], 16, workers=THREADS)[1]
        return lists

    nearest_neighbors(X[:5000], 15, method="fast")
    rivals = {"ours": lambda seed: nearest_neighbors(X, 15, random_state=seed)[0], "SciPy's k-d tree": tree}
    quality = partial(mean_recall, recall_meter(X, 15, "euclidean"))
    return compare(
        "15 neighbours, 1,000,000 x 6", interleave(rivals, repeats), quality, {"SciPy's k-d tree": None}
    )


def _fit_mixture(rows: int) -> None:
    _ours(mixture(rows)[0], 0)


def million(repeats: int) -> list[Row]:
    from pynndescent import NNDescent

    def peer(X: np.ndarray, seed: int) -> np.ndarray:
        return NNDescent(X, n_neighbors=16, random_state=seed, n_jobs=THREADS).neighbor_graph[0]

    (X, y), tenth = mixture(_ROWS), mixture(_ROWS // 10)[0]
    _ours(tenth, 0)
    peer(tenth[:5000], 0)
    ours, small = interleave({"ours": partial(_ours, X), "tenth": partial(_ours, tenth)}, repeats).values()
    peer_seconds, peer_lists = clock(peer, X, 0)
    meter = recall_meter(X, 15, "euclidean")
    peak, small_peak = (in_new_process(_fit_mixture, rows)[1] for rows in (_ROWS, _ROWS // 10))
    return [
        Row(
            "1,000,000 x 128, defaults",
            f"{ours.seconds:.1f} s, {ami(y, ours.results)}, recall {meter(nearest_neighbors(X, 15)[0]):.2f}",
            f"PyNNDescent, 15 neighbours, one run: {peer_seconds:.1f} s, recall {meter(peer_lists):.2f}",
            peer_seconds / ours.seconds,
            2,
        ),
        Row("its peak memory", f"{peak:.2f} GB", "budget: 1.8 GB", 1.8 / peak, 1),
        _growth("its time over that of 100,000 rows", ours, small, 12),
        Row(
            "its memory over that of 100,000 rows",
            f"{peak / small_peak:.1f} times {small_peak:.2f} GB",
            "budget: 11 times",
            11 * small_peak / peak,
            1,
        ),
    ]
