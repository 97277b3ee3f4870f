"""The figures and the pictures in docs/defaults.md: ``python -m benchmarks.defaults [PART ...]``."""

import argparse
import warnings
from collections.abc import Callable, Iterator
from dataclasses import asdict, replace

import numpy as np
from scipy import sparse
from sklearn import datasets
from sklearn.cluster import HDBSCAN
from sklearn.metrics import f1_score, roc_auc_score
from sklearn.preprocessing import minmax_scale

from baselines.scanpy_leiden import umap_graph
from benchmarks.data import real
from benchmarks.labelled import FAMILIES, Labelled, family
from cluprop import CluProp, cluster_graph, nearest_neighbors
from cluprop.stages import CONSTANTS, SQUARED_METRICS, Constants, Neighborhood, auto, drop_unrelated
from experiments.scores import compare

Drawn = tuple[np.ndarray, np.ndarray]

GRAPH_METHODS = ("leiden", "dane", "hybrid")
SEEDS = range(5)
FRESH_SEED = 1000  # data from this seed on had no part in fitting the constants

_VARIANT_ROWS = 8000


def ami(y: np.ndarray, labels: np.ndarray) -> float:
    """Rows without a class are not scored, and noise counts as one cluster."""
    return compare(y[y >= 0], labels[y >= 0])["ami"]


def show(name: str, *values: float) -> None:
    print(
        f"| {name} | " + " | ".join(f"{value:.1f}".replace("nan", "") for value in values) + " |", flush=True
    )


def _scanpy_leiden(data: Labelled) -> np.ndarray:
    """Scanpy's weights and leidenalg, on our lists, which it would begin with the row itself."""
    nodes, (indices, distances) = data.searched
    own = np.arange(len(indices))
    graph = umap_graph(np.column_stack([own, indices[:, :14]]), np.column_stack([0 * own, distances[:, :14]]))
    return nodes.row_labels(cluster_graph(graph, backend="leidenalg"))


def _table(header: str, scores: Callable[[Labelled], list[float]]) -> None:
    print(f"set, {header}")
    for name in FAMILIES:
        rows = []
        for data in family(name):
            rows.append(scores(data))
            show(data.name, *rows[-1])
        show(f"**{name}**", *np.mean(rows, axis=0))


def sets() -> None:
    """The defaults beside plain Leiden, over five seeds."""

    def scores(data: Labelled) -> list[float]:
        ours, plain = (
            [ami(data.y, data.fit(propagation=name, random_state=seed).labels_) for seed in SEEDS]
            for name in ("auto", "leiden")
        )
        return [float(np.mean(ours)), float(np.mean(plain)), min(ours) - float(np.mean(plain))]

    _table("auto, plain Leiden, auto's worst seed less plain Leiden", scores)


def peers() -> None:
    """One seed. HDBSCAN runs on the shapes alone: in many dimensions it takes minutes a set."""

    def scores(data: Labelled) -> list[float]:
        dense = ami(data.y, HDBSCAN(copy=True).fit_predict(data.X)) if data.X.shape[1] <= 3 else np.nan
        return [ami(data.y, _scanpy_leiden(data)), dense]

    _table("Leiden as Scanpy runs it, HDBSCAN", scores)


def noise() -> None:
    print("set, AUROC of the scores, F1 of noise=True")
    rows = []
    for data in (data for name in ("text", "hard shapes") for data in family(name) if data.noisy):
        models, truth = [data.fit(noise=True, random_state=seed) for seed in SEEDS], data.y < 0
        scores = [(roc_auc_score(truth, m.outlier_scores_), f1_score(truth, m.labels_ < 0)) for m in models]
        rows.append(100 * np.mean(scores, axis=0))
        show(data.name, *rows[-1])
    show("mean", *np.mean(rows, axis=0))
    blobs = [
        datasets.make_blobs(2000 * (s + 1), d, random_state=FRESH_SEED + s)[0]
        for d in (2, 5, 10, 50)
        for s in range(5)
    ]
    marked = [100 * np.mean(CluProp(noise=True).fit_predict(X) < 0) for X in blobs]
    show("% marked in 20 sets of clean blobs: mean, most", float(np.mean(marked)), max(marked))


def left_out() -> None:
    """Moves each constant both ways, and scores each family under the variant that is best on the others."""
    variants = [CONSTANTS] + [
        replace(CONSTANTS, **{name: value * factor})
        for name, value in asdict(CONSTANTS).items()
        for factor in ((0.95, 1.05) if name == "one_body" else (0.75, 1.33))
    ]

    def scores(data: Labelled, variants: list[Constants]) -> list[float]:
        nodes, lists = data.searched
        drop_unrelated(lists, data.X, nodes.rows, data.X, nodes.rows)
        near = Neighborhood(*lists, squared=data.metric in SQUARED_METRICS)
        return [
            ami(data.y, nodes.row_labels(auto(near, "auto", 1.0, 0, near.workers, r)[1])) for r in variants
        ]

    means = np.array(
        [np.mean([scores(d.sample(_VARIANT_ROWS), variants) for d in family(f)], 0) for f in FAMILIES]
    )
    chosen = means[np.arange(len(means)), (means.sum(axis=0) - means).argmax(axis=1)]
    print(f"family (at most {_VARIANT_ROWS} rows a set, one seed), as shipped, left out, worst variant")
    for name, *row in zip(FAMILIES, means[:, 0], chosen, means.min(axis=1), strict=True):
        show(name, *row)


def _mixture(seed: int) -> Drawn:
    """2 to 200 Gaussians of unequal sizes and spreads in 2 to 128 dimensions, some 6 spreads apart."""
    rng = np.random.default_rng(seed)
    count, dimensions = (int(np.exp(rng.uniform(np.log(2), np.log(most + 1)))) for most in (200, 128))
    centres = rng.standard_normal((count, dimensions))
    centres *= 6 / np.median(nearest_neighbors(centres, 1)[1])
    y = np.repeat(np.arange(count), 20 + rng.lognormal(4.5, 1, count).astype(int))
    return centres[y] + rng.uniform(0.7, 1.3, count)[y, None] * rng.standard_normal((len(y), dimensions)), y


def _sample(name: str) -> Drawn:
    X, y = real(name)
    rows = np.random.default_rng(FRESH_SEED).choice(len(X), 20_000, replace=False)
    return minmax_scale(X[rows]), y[rows]


def _fresh_data() -> Iterator[tuple[str, list[Drawn]]]:
    seeds = range(FRESH_SEED, FRESH_SEED + 30)
    yield "moons", [datasets.make_moons(1000, noise=0.05, random_state=seed) for seed in seeds]
    yield (
        "circles",
        [datasets.make_circles(1000, noise=0.05, factor=0.5, random_state=seed) for seed in seeds],
    )
    yield "blobs", [datasets.make_blobs(1000, random_state=seed) for seed in seeds]
    yield "mixtures", [_mixture(seed) for seed in seeds]
    for name in ("covertype", "kddcup99"):
        yield name, [_sample(name)]


def fresh() -> None:
    models = CluProp(), CluProp(8, propagation="leiden"), HDBSCAN(copy=True)
    print("data, auto, Leiden at k = 8, HDBSCAN with its noise as one cluster, auto's share of 95 or more")
    for name, drawn in _fresh_data():
        scores = np.array([[ami(y, model.fit_predict(X)) for model in models] for X, y in drawn])
        show(name, *scores.mean(axis=0), 100 * np.mean(scores[:, 0] >= 95))


def one_body() -> None:
    rng = np.random.default_rng(FRESH_SEED)
    print("rows, % of 60 Gaussians and of 60 cubes in 2, 5 and 20 dimensions that come back whole")
    for n in (100, 500, 2000):
        draws = [[draw((n, d)) for d in (2, 5, 20) * 20] for draw in (rng.standard_normal, rng.random)]
        show(str(n), *(100 * np.mean([CluProp().fit(X).n_clusters_ == 1 for X in drawn]) for drawn in draws))


def planted() -> None:
    """2,000 nodes of mean degree 20, in equal groups; ``mixing`` is the share of edges that leave a group."""
    n, degree = 2000, 20
    print("group size and mixing,", ", ".join(GRAPH_METHODS))
    for size, mixing in ((50, 0.1), (50, 0.5), (250, 0.1), (250, 0.5)):
        y, scores = np.arange(n) // size, []
        chance = degree * np.where(y[:, None] == y, (1 - mixing) / (size - 1), mixing / (n - size))
        for seed in range(3):
            upper = sparse.csr_matrix(np.triu(np.random.default_rng(seed).random((n, n)) < chance, 1))
            scores.append([ami(y, cluster_graph(upper + upper.T, method)) for method in GRAPH_METHODS])
        show(f"{size}, {mixing}", *np.mean(scores, axis=0))


def prediction() -> None:
    X, y = real("mnist")
    model = CluProp(metric="cosine").fit(X[:60_000])
    show("MNIST, fitted and new", ami(y[:60_000], model.labels_), ami(y[60_000:], model.predict(X[60_000:])))


def pictures() -> None:
    from benchmarks import method_pictures

    method_pictures.steps()
    method_pictures.shapes()


PARTS: dict[str, Callable[[], None]] = {
    part.__name__: part
    for part in (sets, peers, noise, left_out, fresh, one_body, planted, prediction, pictures)
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"{', '.join(PARTS)}; all by default")
    asked = parser.parse_args().parts or list(PARTS)
    if unknown := set(asked) - set(PARTS):
        parser.error(f"unknown part {unknown.pop()}")
    warnings.filterwarnings("ignore", "rows of zeros")
    for part in asked:
        PARTS[part]()
