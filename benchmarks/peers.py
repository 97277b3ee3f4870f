"""Other libraries' neighbour searches, as families of settings that grow in cost and recall."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from benchmarks.timing import THREADS, clock, note

Meter = Callable[[np.ndarray], float]
Tried = list[tuple[str, float, float]]  # library, seconds, recall

_PROBES = [2, 3, 4, 6, 8, 11, 14, 18, 24, 32, 48, 64, 96, 128]
_BEAMS = [11, 16, 24, 32, 48, 64]
_RERANKED = 3  # times as many candidates as neighbours


class Family(NamedTuple):
    """``search(build(), value)`` gives lists that include the row itself."""

    library: str
    setting: str  # with {} for the value
    build: Callable[[], Any]
    search: Callable[[Any, int], np.ndarray]
    values: Sequence[int]


def run(family: Family, value: int, seed: int) -> np.ndarray:
    return family.search(family.build(), value)


def cheapest(families: list[Family], meter: Meter, wanted: float, tried: Tried) -> dict[str, Any]:
    """Each library's quickest setting that reaches the wanted recall, or else the one that comes closest."""
    best: dict[str, tuple[tuple[float, float], Family, int]] = {}
    for family in families:
        (build_seconds, built), before = clock(family.build), 0.0
        for value in family.values:
            seconds, indices = clock(family.search, built, value)
            seconds, recall = seconds + build_seconds, meter(indices)
            tried.append((family.library, seconds, recall))
            note(f"{family.library} {family.setting.format(value)}: {seconds:.2f} s, recall {recall:.3f}")
            cost = max(wanted - recall, 0), seconds
            if family.library not in best or cost < best[family.library][0]:
                best[family.library] = cost, family, value
            # The higher rungs can only be slower, and codes that have stopped gaining will not gain again.
            if best[family.library][0] <= (0, seconds) or recall == before:
                break
            before = recall
    return {f"{f.library} ({f.setting.format(v)})": partial(run, f, v) for _, f, v in best.values()}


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
    plain = [_faiss(X, k, metric, "IVF", f"IVF{_cells(X, factor)},Flat", 4) for factor in (2, 4, 1)]
    return [*plain, *faiss_graph_families(X, k, metric), *faiss_code_families(X, k, metric)]


def faiss_graph_families(X: np.ndarray, k: int, metric: str) -> list[Family]:
    return [_faiss(X, k, metric, "HNSW", f"HNSW{m}", effort) for m, effort in ((12, 24), (16, 40))]


def faiss_code_families(X: np.ndarray, k: int, metric: str) -> list[Family]:
    """Cells of bytes, and of 4-bit product codes whose best candidates are reranked."""
    cells, parts = _cells(X, 2), X.shape[1] // 2 if X.shape[1] % 2 == 0 else X.shape[1]
    return [
        _faiss(X, k, metric, "bytes", f"IVF{cells},SQ8", 4),
        *(_faiss(X, k, metric, "FastScan", f"IVF{cells},PQ{parts}x4fs{r},RFlat", 4) for r in ("", "r")),
    ]


def _cells(X: np.ndarray, factor: int) -> int:
    return round(factor * len(X) ** 0.5)


def _faiss(X: np.ndarray, k: int, metric: str, kind: str, description: str, effort: int) -> Family:
    """``effort`` is HNSW's efConstruction, or the iterations of k-means."""
    import faiss

    faiss.omp_set_num_threads(THREADS)
    codes = {
        "manhattan": faiss.METRIC_L1,
        "canberra": faiss.METRIC_Canberra,
        "jensen_shannon": faiss.METRIC_JensenShannon,
    }

    def build() -> tuple[Any, np.ndarray]:
        rows = X
        if metric == "cosine":
            rows = X.copy()
            faiss.normalize_L2(rows)
        elif metric in ("canberra", "jensen_shannon"):  # faiss gives NaN where a column is zero in both rows
            rows = (X / X.sum(axis=1, keepdims=True) if metric == "jensen_shannon" else X) + np.float32(1e-12)
        index: Any = faiss.index_factory(X.shape[1], description, codes.get(metric, faiss.METRIC_L2))
        if kind == "HNSW":
            index.hnsw.efConstruction = effort
        else:  # rough k-means, like ours: the default's extra work does not pay
            cells: Any = faiss.downcast_index(faiss.extract_index_ivf(index))
            for training in (cells.cp, *([cells.pq.cp] if kind == "FastScan" else [])):
                training.niter, training.max_points_per_centroid = effort, 40
        if kind == "FastScan":
            index.k_factor = _RERANKED
        index.train(rows)
        index.add(rows)
        return index, rows

    def search(built: tuple[Any, np.ndarray], value: int) -> np.ndarray:
        index, rows = built
        faiss.ParameterSpace().set_index_parameter(index, "efSearch" if kind == "HNSW" else "nprobe", value)
        return index.search(rows, k + 1)[1]

    if kind == "HNSW":
        return Family(
            "faiss HNSW", f"{description}, efConstruction={effort}, efSearch={{}}", build, search, _BEAMS
        )
    return Family(
        f"faiss {kind}", f"{description.removesuffix(',Flat')}, nprobe={{}}", build, search, _PROBES
    )
