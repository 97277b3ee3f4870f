"""DBHD (Durani, Mautz, Plant and Böhm 2022): clusters are peeled off one by one, the densest first."""

from collections.abc import Iterator, Sequence

import numpy as np

from baselines.common.costs import all_pairs_seconds
from baselines.common.distinct import distinct_space
from baselines.common.peeling import FREE, Peeling, peel, short_lists
from baselines.common.sharing import timed
from baselines.common.space import Space
from baselines.interface import ALL_METRICS, Baseline, Cost, Problem, Run, Setting


def list_length(setting: Setting) -> int:
    return max(128, setting["min_cluster_size"] + 28)


def cluster(space: Space, indices: np.ndarray, distances: np.ndarray, setting: Setting) -> np.ndarray:
    m, n = setting["min_cluster_size"], space.n
    state = Peeling(indices.copy(), distances.copy(), np.full(n, FREE), np.zeros(n), np.zeros(n))
    while not peel(state, space.points, m, float(setting["rho"]), float(setting["beta"])):
        short, free = np.flatnonzero(short_lists(state, m)), np.flatnonzero(state.labels == FREE)
        k = min(indices.shape[1], len(free) - 1)
        state.indices[short], state.distances[short] = -1, np.inf
        state.indices[short, :k], state.distances[short, :k] = space.nearest(short, free, k)
    return np.unique(state.labels, return_inverse=True)[1]  # the points left over form one cluster


def sweep(problem: Problem, settings: Sequence[Setting], seeds: Sequence[int]) -> Iterator[Run]:
    for setting in settings:
        if not (setting["min_cluster_size"] >= 1 and setting["rho"] >= 0 and 0 <= setting["beta"] <= 1):
            raise ValueError(f"DBHD needs min_cluster_size >= 1, rho >= 0 and beta in [0, 1]: {setting}")
    (space, places), preparation = timed(distinct_space, problem)
    if space.n < 3:
        yield from (Run(setting, seeds[0], places, preparation) for setting in settings)
        return
    for k in sorted(set(map(list_length, settings))):
        indices, _, searching = space.neighbors(k)
        # All distances must come from one formula, as eps is compared with the values that define it.
        lists, measuring = timed(space.measured_lists, np.arange(space.n), indices)
        for setting in (setting for setting in settings if list_length(setting) == k):
            labels, seconds = timed(cluster, space, *lists, setting)
            yield Run(setting, seeds[0], labels[places], preparation + searching + measuring + seconds)


BASELINE = Baseline(
    sweep,
    defaults={"min_cluster_size": 16, "rho": 1.2, "beta": 0.1},
    estimate=lambda n, d, s: Cost(5 * all_pairs_seconds(n, d), n * (16 * d + 40 * list_length(s))),
    metrics=ALL_METRICS,
    deterministic=True,
    list_length=list_length,
)
