"""sDBSCAN and, with ``assign_noise``, sDBSCAN-1NN (Xu and Pham 2024): DBSCAN on projected candidates."""

from collections.abc import Iterator, Sequence

import numpy as np

from baselines.common import radius
from baselines.common.core_clusters import cluster_edges
from baselines.common.costs import product_seconds, scattered_seconds
from baselines.common.edges import proposed_edges
from baselines.common.embeddings import Embedding, fourier_features, jensen_shannon_features
from baselines.common.projections import ProjectionIndex
from baselines.common.sharing import grouped, timed
from baselines.common.space import Space
from baselines.interface import Baseline, Cost, Problem, Run, Setting

EMBEDDING_SIZE = 1024
FOURIER_METRICS = ("euclidean", "manhattan")


def build_index(space: Space, setting: Setting, eps: float, seed: int) -> ProjectionIndex:
    rng, metric = np.random.default_rng(seed), space.problem.metric
    embed: Embedding = np.asarray
    if metric in FOURIER_METRICS:
        embed = fourier_features(metric, space.d, EMBEDDING_SIZE, setting["sigma"] or 2 * eps, rng)
    elif metric == "jensen_shannon":
        embed = jensen_shannon_features(space.d, EMBEDDING_SIZE)
    sizes = setting["n_projections"], setting["top_directions"], setting["top_points"]
    if min(sizes) < 1:
        raise ValueError(f"n_projections, top_directions and top_points must be at least 1, not {sizes}")
    return ProjectionIndex(space, embed, *sizes, rng)


def sweep(problem: Problem, settings: Sequence[Setting], seeds: Sequence[int]) -> Iterator[Run]:
    space, preparation = timed(Space, problem)
    eps_of = radius.Radii(space)
    keys = ["n_projections", "top_directions", "top_points", "sigma"]
    if problem.metric in FOURIER_METRICS and not all(setting["sigma"] for setting in settings):
        keys += radius.DEFAULTS  # the embedding then depends on eps
    for group in grouped(settings, *keys):
        radii = list(map(eps_of, group))
        for seed in seeds:
            index, indexing = timed(build_index, space, group[0], radii[0], seed)
            edges = proposed_edges(space, max(radii), index.candidates, index.per_row)
            for setting, labels, core, seconds in cluster_edges(space.n, edges, group, radii):
                assigning = 0.0
                if setting["assign_noise"]:
                    labels, assigning = timed(
                        index.assign_noise, labels, core, np.random.default_rng([seed, 1])
                    )
                yield Run(setting, seed, labels, preparation + indexing + seconds + assigning)


def estimate(n: int, d: int, setting: Setting) -> Cost:
    k = setting["top_directions"]
    seconds = product_seconds(n, setting["n_projections"], d + EMBEDDING_SIZE)
    seconds += scattered_seconds(2 * n * k * setting["top_points"], d)
    seconds += setting["assign_noise"] * 5e-12 * k * n * n
    return Cost(seconds, n * (1000 + 4 * setting["min_samples"] + 8 * k))


BASELINE = Baseline(
    sweep,
    defaults={
        **radius.DEFAULTS,
        "n_projections": 1024,
        "top_directions": 5,
        "top_points": 50,
        "sigma": None,
        "assign_noise": False,
    },
    estimate=estimate,
    metrics=(*FOURIER_METRICS, "cosine", "jensen_shannon"),
)
