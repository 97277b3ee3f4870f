"""From an array to labels, on real data."""

from functools import partial
from typing import Any

import numpy as np

from benchmarks.data import ami, real
from benchmarks.timing import THREADS, Part, Row, compare, interleave
from cluprop import CluProp
from cluprop.stages import Neighborhood, backend_labels


def paper_stack(X: np.ndarray, backend: str, seed: int, k: int, metric: str, **settings: int) -> np.ndarray:
    """PyNNDescent with these ``settings``, and the ``backend``'s Leiden on the graph of ``k`` neighbours."""
    from pynndescent import NNDescent

    indices, distances = NNDescent(X, metric, random_state=seed, n_jobs=THREADS, **settings).neighbor_graph
    graph = Neighborhood(indices[:, : k + 1], distances[:, : k + 1]).graph()
    return backend_labels(graph, "leiden", backend, 1.0, seed)


_paper_stack = partial(paper_stack, k=8, metric="cosine", n_neighbors=21, n_trees=8, n_iters=5, leaf_size=50)


def _ours(X: np.ndarray, seed: int, **settings: Any) -> np.ndarray:
    return CluProp(random_state=seed, **settings).fit_predict(X)


def mnist(repeats: int) -> list[Row]:
    X, y = real("mnist")
    rivals: dict[str, Any] = {
        "ours": partial(_ours, n_neighbors=8, metric="cosine", propagation="leiden"),
        "defaults": _ours,
        "our Leiden at k = 15": partial(_ours, metric="cosine", propagation="leiden"),
    }
    stacks = {f"paper stack, {backend}": backend for backend in ("leidenalg", "igraph")}
    for rival in rivals.values():
        rival(X, 0)
    _paper_stack(X[:5000], "leidenalg", 0)
    times = interleave(
        {name: partial(rival, X) for name, rival in rivals.items()}
        | {name: partial(_paper_stack, X, backend) for name, backend in stacks.items()},
        repeats,
    )
    quality = partial(ami, y)
    return [
        *compare("MNIST, cosine, Leiden at k = 8", times, quality, dict(zip(stacks, (24, 11), strict=True))),
        *compare(
            "MNIST, defaults",
            times | {"ours": times["defaults"]},
            quality,
            {"our Leiden at k = 15": 0.5},
        ),
    ]


def tables(repeats: int) -> list[Part]:
    """Data with few intrinsic dimensions, and with mostly repeated rows."""
    return [
        partial(_table, "covertype", "Covertype", repeats),
        partial(_table, "kddcup99", "KDD Cup 99", repeats),
    ]


def _table(name: str, title: str, repeats: int) -> list[Row]:
    X, y = real(name)
    _ours(X[::10], 0)
    rivals = {"ours": partial(_ours, X), "our Leiden at k = 15": partial(_ours, X, propagation="leiden")}
    return compare(
        f"{title}, defaults", interleave(rivals, repeats), partial(ami, y), {"our Leiden at k = 15": None}
    )
