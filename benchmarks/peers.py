"""Other libraries' neighbour searches, as families of settings that grow in cost and recall."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from benchmarks.timing import THREADS


class Family(NamedTuple):
    """``search(build(), value)`` gives lists that include the row itself."""

    library: str
    setting: str  # with {} for the value
    build: Callable[[], Any]
    search: Callable[[Any, int], np.ndarray]
    values: Sequence[int]


def pynndescent_families(X: np.ndarray, k: int, metric: str) -> list[Family]:
    from pynndescent import NNDescent

    def search(settings: dict[str, int], listed: int) -> np.ndarray:
        index = NNDescent(X, metric, n_neighbors=listed, random_state=0, n_jobs=THREADS, **settings)
        return index.neighbor_graph[0]

    sizes = [k + extra for extra in (1, 3, 5, 8, 11, 16, 21)]
    short = [{"n_trees": trees, "n_iters": rounds} for trees, rounds in ((4, 2), (8, 1), (4, 1), (3, 1))]
    choices = [{"n_trees": 4}, {"n_trees": 2}, *short, {}]
    return [
        Family(
            "PyNNDescent",
            ", ".join(["n_neighbors={}", *(f"{name}={value}" for name, value in settings.items())]),
            settings.copy,
            search,
            sizes,
        )
        for settings in choices
    ]


def faiss_families(X: np.ndarray, k: int, metric: str) -> list[Family]:
    import faiss

    faiss.omp_set_num_threads(THREADS)

    def build(description: str, effort: int) -> tuple[Any, np.ndarray]:
        rows = X
        if metric == "cosine":
            rows = X.copy()
            faiss.normalize_L2(rows)
        index: Any = faiss.index_factory(X.shape[1], description)
        if description.startswith("IVF"):  # rough k-means, like ours: the default's extra work does not pay
            index.cp.niter, index.cp.max_points_per_centroid = effort, 40
        else:
            index.hnsw.efConstruction = effort
        index.train(rows)
        index.add(rows)
        return index, rows

    def search(parameter: str, built: tuple[Any, np.ndarray], value: int) -> np.ndarray:
        index, rows = built
        faiss.ParameterSpace().set_index_parameter(index, parameter, value)
        return index.search(rows, k + 1)[1]

    def family(library: str, description: str, effort: int, parameter: str, values: list[int]) -> Family:
        setting = f"{description.removesuffix(',Flat')}{f', efConstruction={effort}' * ('HNSW' in library)}"
        return Family(
            library,
            f"{setting}, {parameter}={{}}",
            partial(build, description, effort),
            partial(search, parameter),
            values,
        )

    cells = [round(factor * len(X) ** 0.5) for factor in (2, 4, 1)]
    probes, beams = [2, 3, 4, 6, 8, 11, 14, 18, 24], [11, 16, 24, 32, 48, 64]
    return [
        *(family("faiss IVF", f"IVF{count},Flat", 4, "nprobe", probes) for count in cells),
        *(family("faiss HNSW", f"HNSW{m}", effort, "efSearch", beams) for m, effort in ((12, 24), (16, 40))),
    ]
