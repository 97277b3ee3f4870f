"""OPTICS (Ankerst, Breunig, Kriegel and Sander 1999): our exact ordering, cut by scikit-learn.

With ``xi`` the clusters are the steep valleys of the reachability plot; without, it is cut at ``eps``.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from sklearn.cluster import cluster_optics_dbscan, cluster_optics_xi

from baselines.common import radius
from baselines.common.costs import all_pairs_seconds
from baselines.common.reachability import Walk, cheapest_walk, list_length
from baselines.common.sharing import grouped, timed
from baselines.common.space import Space
from baselines.interface import ALL_METRICS, Baseline, Cost, Problem, Run, Setting


def order_points(space: Space, min_samples: int, max_eps: float) -> tuple[Walk, np.ndarray, float]:
    """The walk, the core distances and the seconds. ``min_samples`` counts the point itself."""
    if min_samples < 2:
        raise ValueError(f"min_samples must be at least 2, not {min_samples!r}")
    indices, distances, searching = space.neighbors(list_length(min_samples))
    core = distances[:, min(min_samples, space.n) - 2]
    walk, walking = timed(cheapest_walk, space, indices, distances, core, np.zeros(space.n), max_eps)
    return walk, np.where(core <= max_eps, core, np.inf), searching + walking


def steep_valleys(walk: Walk, min_samples: int, xi: float) -> np.ndarray:
    with np.errstate(divide="ignore"):  # copies are reached at distance 0
        return cluster_optics_xi(
            reachability=walk.reachability,
            predecessor=walk.predecessor,
            ordering=walk.ordering,
            min_samples=min(min_samples, len(walk.ordering)),
            xi=xi,
        )[0]


def sweep(problem: Problem, settings: Sequence[Setting], seeds: Sequence[int]) -> Iterator[Run]:
    for group in grouped(settings, "chord", "min_samples", "max_eps"):
        space, preparation = timed(Space, problem, group[0]["chord"])
        eps_of, min_samples = radius.Radii(space), group[0]["min_samples"]
        walk, core, ordering = order_points(space, min_samples, group[0]["max_eps"] or np.inf)
        plot = {"reachability": walk.reachability, "core_distances": core, "ordering": walk.ordering}
        for setting in group:
            if setting["xi"] is None:
                labels, cutting = timed(cluster_optics_dbscan, **plot, eps=eps_of(setting))
            else:
                labels, cutting = timed(steep_valleys, walk, min_samples, setting["xi"])
            yield Run(setting, seeds[0], labels, preparation + ordering + cutting)


BASELINE = Baseline(
    sweep,
    defaults={**radius.DEFAULTS, "chord": False, "max_eps": None, "xi": None},
    estimate=lambda n, d, s: Cost(4 * all_pairs_seconds(n, d), n * (12 * d + 1024)),
    metrics=ALL_METRICS,
    deterministic=True,
    list_length=lambda setting: list_length(setting["min_samples"]),
)
