"""The figures and the picture in docs/method.md: ``python -m benchmarks.defaults [PART ...]``."""

import argparse
from collections.abc import Callable, Iterator
from dataclasses import asdict, replace
from functools import cache
from pathlib import Path

import numpy as np
from scipy import sparse
from sklearn import datasets
from sklearn.metrics import adjusted_mutual_info_score
from sklearn.preprocessing import minmax_scale

from benchmarks.data import real
from cluprop import CluProp, cluster_graph, nearest_neighbors
from cluprop.graph import Neighborhood
from cluprop.neighbors import distinct_rows
from cluprop.propagation.auto import auto
from cluprop.propagation.rule import RULE, Rule

Labelled = tuple[np.ndarray, np.ndarray]

TEN = "mnist fashion-mnist optdigits multifeature letters usps pendigits soybean semeion dermatology"
SHAPES = sorted(f"shapes/{path.stem}" for path in Path("conf/dataset/shapes").glob("*.yaml"))
GROUPS = {"ten sets": TEN.split(), "shapes": SHAPES}
GRAPH_METHODS = ("leiden", "dane", "hybrid")
SEEDS = range(3)
FRESH_SEED = 1000  # data from this seed on had no part in fitting the constants


def ami(y: np.ndarray, labels: np.ndarray) -> float:
    return 100 * adjusted_mutual_info_score(y, labels)


def show(name: str, *values: float) -> None:
    print(f"| {name} | " + " | ".join(f"{value:.1f}" for value in values) + " |", flush=True)


@cache
def graph_of(name: str) -> tuple[Neighborhood, np.ndarray, np.ndarray]:
    """The lists among a data set's distinct rows, each row's place among those, and the classes."""
    X, y = real(name)
    first, inverse = distinct_rows(X)
    metric = "euclidean" if name in SHAPES else "cosine"
    return Neighborhood(*nearest_neighbors(X[first], 15, metric=metric)), inverse, y


def constants() -> None:
    """Moves each constant both ways, then scores each set under the variant that is best on the others."""

    def scores_under(rule: Rule) -> list[float]:
        sets = (graph_of(name) for names in GROUPS.values() for name in names)
        return [
            ami(y, auto(lists, "auto", 1.0, 0, lists.workers, rule)[1][inverse]) for lists, inverse, y in sets
        ]

    variants = {"as shipped": RULE}
    for name, value in asdict(RULE).items():
        for factor in (0.8, 1.25):
            variants[f"{name} x {factor}"] = replace(RULE, **{name: type(value)(value * factor)})
    scores, ten = np.array([scores_under(rule) for rule in variants.values()]), len(GROUPS["ten sets"])
    chosen = (scores.sum(axis=1, keepdims=True) - scores).argmax(axis=0)
    rows = {**dict(zip(variants, scores, strict=True)), "left out": scores[chosen, np.arange(len(chosen))]}
    print("variant,", ", ".join(GROUPS))
    for name, row in rows.items():
        show(name, row[:ten].mean(), row[ten:].mean())


def _mixture(seed: int) -> Labelled:
    """2 to 200 Gaussians of unequal sizes and spreads in 2 to 128 dimensions, some 6 spreads apart."""
    rng = np.random.default_rng(seed)
    count, dimensions = (int(np.exp(rng.uniform(np.log(2), np.log(most + 1)))) for most in (200, 128))
    centres = rng.standard_normal((count, dimensions))
    centres *= 6 / np.median(nearest_neighbors(centres, 1)[1])
    y = np.repeat(np.arange(count), 20 + rng.lognormal(4.5, 1, count).astype(int))
    return centres[y] + rng.uniform(0.7, 1.3, count)[y, None] * rng.standard_normal((len(y), dimensions)), y


def _sample(name: str) -> Labelled:
    X, y = real(name)
    rows = np.random.default_rng(FRESH_SEED).choice(len(X), 20_000, replace=False)
    return minmax_scale(X[rows]), y[rows]


def _fresh_data() -> Iterator[tuple[str, list[Labelled]]]:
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
    from sklearn.cluster import HDBSCAN

    models = CluProp(), CluProp(8, propagation="leiden"), HDBSCAN(copy=True)
    print("data, auto, Leiden at k = 8, HDBSCAN with its noise as one cluster, auto's share of 95 or more")
    for name, sets in _fresh_data():
        scores = np.array([[ami(y, model.fit_predict(X)) for model in models] for X, y in sets])
        show(name, *scores.mean(axis=0), 100 * np.mean(scores[:, 0] >= 95))


def one_body() -> None:
    rng = np.random.default_rng(FRESH_SEED)
    print("rows, % of 60 Gaussians and of 60 cubes in 2, 5 and 20 dimensions that come back whole")
    for n in (100, 500, 2000):
        draws = [[draw((n, d)) for d in (2, 5, 20) * 20] for draw in (rng.standard_normal, rng.random)]
        show(str(n), *(100 * np.mean([CluProp().fit(X).n_clusters_ == 1 for X in sets]) for sets in draws))


def planted() -> None:
    """2,000 nodes of mean degree 20, in equal groups; ``mixing`` is the share of edges that leave a group."""
    n, degree = 2000, 20
    print("group size and mixing,", ", ".join(GRAPH_METHODS))
    for size, mixing in ((50, 0.1), (50, 0.5), (250, 0.1), (250, 0.5)):
        y, scores = np.arange(n) // size, []
        chance = degree * np.where(y[:, None] == y, (1 - mixing) / (size - 1), mixing / (n - size))
        for seed in SEEDS:
            upper = sparse.csr_matrix(np.triu(np.random.default_rng(seed).random((n, n)) < chance, 1))
            scores.append([ami(y, cluster_graph(upper + upper.T, method)) for method in GRAPH_METHODS])
        show(f"{size}, {mixing}", *np.mean(scores, axis=0))


def prediction() -> None:
    X, y = real("mnist")
    model = CluProp(metric="cosine").fit(X[:60_000])
    show("MNIST, fitted and new", ami(y[:60_000], model.labels_), ami(y[60_000:], model.predict(X[60_000:])))


def picture() -> None:
    from matplotlib import colormaps
    from matplotlib.figure import Figure

    figure = Figure(figsize=(12, 6.4), layout="constrained")
    colours = np.array(colormaps["tab20"].colors)[np.r_[0:20:2, 1:20:2]]  # type: ignore[attr-defined]
    for axes, name in zip(figure.subplots(3, 6).flat, SHAPES, strict=True):
        X, y = real(name)
        labels = CluProp().fit_predict(X)
        axes.scatter(X[:, 0], X[:, 1] + X[:, 2:].sum(axis=1) / 2, s=4, c=colours[labels % 20], linewidths=0)
        axes.set(xticks=[], yticks=[], title=f"{name.removeprefix('shapes/')}: {ami(y, labels):.0f}")
    figure.savefig("docs/shapes.png", dpi=90)


PARTS: dict[str, Callable[[], None]] = {
    part.__name__: part for part in (constants, fresh, one_body, planted, prediction, picture)
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"{', '.join(PARTS)}; all by default")
    asked = parser.parse_args().parts or list(PARTS)
    if unknown := set(asked) - set(PARTS):
        parser.error(f"unknown part {unknown.pop()}")
    for part in asked:
        PARTS[part]()
