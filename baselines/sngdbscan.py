"""sngDBSCAN (Jiang, Jang and Łącki 2020): DBSCAN on a random share ``p`` of the pairs."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from baselines.common import radius
from baselines.common.core_clusters import cluster_edges
from baselines.common.costs import scattered_seconds
from baselines.common.edges import Edges, exact_edges, proposed_edges
from baselines.common.sharing import grouped, timed
from baselines.common.space import Space
from baselines.interface import ALL_METRICS, Baseline, Cost, Problem, Run, Setting


def sampled_edges(space: Space, eps: float, p: float, seed: int) -> Iterator[list[Edges]]:
    """Each point draws ceil(p n) others with replacement; with p = 1 every pair is tested once."""
    if p == 1:
        return exact_edges(space, eps)
    draws = math.ceil(p * space.n)

    def draw(start: int, stop: int) -> np.ndarray:
        others = np.random.default_rng([seed, start]).integers(space.n - 1, size=(stop - start, draws))
        return others + (others >= np.arange(start, stop)[:, None])

    return proposed_edges(space, eps, draw, draws)


def sweep(problem: Problem, settings: Sequence[Setting], seeds: Sequence[int]) -> Iterator[Run]:
    space, preparation = timed(Space, problem)
    eps_of = radius.Radii(space)
    for group in grouped(settings, "p"):
        p = group[0]["p"]
        if not 0 < p <= 1:
            raise ValueError(f"p must be above 0 and at most 1, not {p!r}")
        radii = [eps_of(setting, share_seen=1 if p == 1 else 2 * p) for setting in group]
        for seed in seeds:
            for result in cluster_edges(space.n, sampled_edges(space, max(radii), p, seed), group, radii):
                yield Run(result.setting, seed, result.labels, preparation + result.seconds)


BASELINE = Baseline(
    sweep,
    defaults={**radius.DEFAULTS, "p": 0.01},
    estimate=lambda n, d, s: Cost(scattered_seconds(s["p"] * n * n, d), n * (1000 + 4 * s["min_samples"])),
    metrics=ALL_METRICS,
)
