"""Neighbour search alone."""

import json
from functools import partial

import numpy as np

from benchmarks.data import mean_recall, real, recall_meter
from benchmarks.peers import Tried, cheapest, faiss_families, faiss_graph_families, pynndescent_families, run
from benchmarks.timing import OUTPUT, THREADS, Part, Row, clock, compare, interleave
from cluprop import nearest_neighbors

K = 10
_DATA = (("mnist", "MNIST", "cosine"), ("covertype", "Covertype", "euclidean"))
_COLOURS = {
    "CluProp": "#000000",
    "PyNNDescent": "#0072B2",
    "faiss IVF": "#D55E00",
    "faiss HNSW": "#009E73",
    "faiss bytes": "#E69F00",
    "faiss FastScan": "#CC79A7",
}


def _ours(
    X: np.ndarray, metric: str, seed: int, method: str = "fast", recall: float | None = None
) -> np.ndarray:
    return nearest_neighbors(X, K, metric=metric, method=method, recall=recall, random_state=seed)[0]


def approximate(repeats: int) -> list[Part]:
    return [partial(_approximate, *data, repeats) for data in _DATA]


def _approximate(name: str, title: str, metric: str, repeats: int) -> list[Row]:
    X = real(name)[0]
    meter = recall_meter(X, K, metric)
    _ours(X[:5000], metric, 0, recall=1)
    run(pynndescent_families(X[:5000].copy(), K, metric)[0], K + 1, 0)
    tried: Tried = []
    for aim in (0.8, 0.9, 0.95, 0.98, 0.99, 0.998):
        seconds, indices = clock(partial(_ours, X, metric, 0, recall=aim))
        tried.append(("CluProp", seconds, meter(indices)))
    wanted = float(np.mean([meter(_ours(X, metric, seed)) for seed in range(repeats)]))
    peers = cheapest(pynndescent_families(X, K, metric) + faiss_families(X, K, metric), meter, wanted, tried)
    times = interleave({"ours": partial(_ours, X, metric), **peers}, repeats)
    (OUTPUT / f"recall-{name}.json").write_text(json.dumps(tried))
    if name == _DATA[-1][0]:
        _plot({f"{t}, {m}": json.loads((OUTPUT / f"recall-{n}.json").read_text()) for n, t, m in _DATA})
    work = f"{K} neighbours, {title}, {metric}"
    return compare(work, times, partial(mean_recall, meter), dict.fromkeys(peers, 1.5))


def _plot(curves: dict[str, Tried]) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9, 3.8), layout="constrained")
    for axes, (title, tried) in zip(figure.subplots(1, len(curves)), curves.items(), strict=True):
        for (library, colour), marker in zip(_COLOURS.items(), "osD^vP", strict=True):
            seconds, recall = np.array(sorted(run[1:] for run in tried if run[0] == library)).T
            front = recall == np.maximum.accumulate(recall)
            axes.plot(seconds[front], recall[front], marker=marker, ms=4, color=colour, label=library)
            axes.plot(seconds[~front], recall[~front], marker, ms=3, color=colour, alpha=0.35)
        axes.set(title=title, xscale="log", xlabel="seconds, index included", ylabel=f"recall at k = {K}")
        axes.set_ylim(0.8, 1.005)
        axes.set_xticks(
            ticks := [t for t in (0.5, 1, 2, 5, 10, 20, 50) if t <= axes.get_xlim()[1]], map(str, ticks)
        )
        axes.minorticks_off()
        axes.grid(alpha=0.3)
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=6, frameon=False)
    figure.savefig(OUTPUT / "recall.png", dpi=110)


def metrics(repeats: int) -> list[Part]:
    """Other metrics, against PyNNDescent's defaults and faiss's HNSW, its one quick index for them."""
    return [partial(_metric, metric, repeats) for metric in ("manhattan", "jensen_shannon", "canberra")]


def _metric(metric: str, repeats: int) -> list[Row]:
    X = real("mnist")[0][:20_000]
    _ours(X[:5000], metric, 0, recall=1)
    run(pynndescent_families(X[:5000].copy(), K, metric)[-1], K + 1, 0)
    meter = recall_meter(X, K, metric)
    peers = {
        f"PyNNDescent (n_neighbors={K + 5})": partial(run, pynndescent_families(X, K, metric)[-1], K + 5),
        **cheapest(faiss_graph_families(X, K, metric)[:1], meter, meter(_ours(X, metric, 0)), []),
    }
    times = interleave({"ours": partial(_ours, X, metric), **peers}, repeats)
    work = f"{K} neighbours, {len(X):,} of MNIST, {metric}"
    return compare(work, times, partial(mean_recall, meter), dict.fromkeys(peers))


def exact(repeats: int) -> list[Row]:
    from sklearn.neighbors import NearestNeighbors

    def brute(X: np.ndarray, seed: int) -> np.ndarray:
        return NearestNeighbors(n_neighbors=K, algorithm="brute", n_jobs=THREADS).fit(X).kneighbors()[1]

    X = real("mnist")[0]
    quality = partial(mean_recall, recall_meter(X, K, "euclidean"))
    brute(X[:2000], 0)
    rivals = {
        "ours": partial(_ours, X, "euclidean", method="exact"),
        "scikit-learn, brute": partial(brute, X),
    }
    work = f"{K} exact neighbours, MNIST, euclidean"
    return compare(work, interleave(rivals, repeats), quality, {"scikit-learn, brute": 3})
