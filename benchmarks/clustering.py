"""From an array to labels, on real data."""

from functools import partial
from typing import Any

import numpy as np

from benchmarks.data import ami, real
from benchmarks.timing import THREADS, Row, compare, interleave
from cluprop import CluProp
from cluprop.stages import Neighborhood, backend_labels


def _paper_stack(X: np.ndarray, backend: str, seed: int) -> np.ndarray:
    from pynndescent import NNDescent

    settings = {"n_neighbors": 21, "n_trees": 8, "n_iters": 5, "leaf_size": 50}
    indices, distances = NNDescent(X, "cosine", random_state=seed, n_jobs=THREADS, **settings).neighbor_graph
    return backend_labels(
        Neighborhood(indices[:, :9], distances[:, :9]).graph(), "leiden", backend, 1.0, seed
    )


def _ours(X: np.ndarray, seed: int, **settings: Any) -> np.ndarray:
    return CluProp(random_state=seed, **settings).fit_predict(X)


def mnist(repeats: int) -> list[Row]:
    X, y = real("mnist")
    rivals = {
        "ours": partial(_ours, n_neighbors=8, metric="cosine", propagation="leiden"),
        "defaults": partial(_ours, metric="cosine"),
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
        *compare("MNIST, cosine, Leiden at k = 8", times, quality, dict(zip(stacks, (22, 11), strict=True))),
        *compare(
            "MNIST, cosine, defaults",
            times | {"ours": times["defaults"]},
            quality,
            {"our Leiden at k = 15": 0.5},
        ),
    ]


def tables(repeats: int) -> list[Row]:
    """Data with few intrinsic dimensions, and with mostly repeated rows."""
    rows = []
    for name, title in (("covertype", "Covertype"), ("kddcup99", "KDD Cup 99")):
        X, y = real(name)
        _ours(X[::10], 0)
        rivals = {"ours": partial(_ours, X), "our Leiden at k = 15": partial(_ours, X, propagation="leiden")}
        rows += compare(
            f"{title}, defaults", interleave(rivals, repeats), partial(ami, y), {"our Leiden at k = 15": None}
        )
    return rows
