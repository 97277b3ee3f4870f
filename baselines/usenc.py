"""U-SENC (Huang, Wang, Wu, Lai and Kwoh 2020): the consensus of several fine U-SPEC clusterings."""

import numpy as np

from baselines.common.bipartite import Representatives, rows_to_graph, transfer_cut, uspec_seconds
from baselines.common.sharing import one_by_one
from baselines.common.space import Space
from baselines.interface import Baseline, Cost, Problem, Setting

FEWEST_CLUSTERS, MOST_CLUSTERS = 20, 60


def fit(problem: Problem, setting: Setting, seed: int) -> np.ndarray:
    space, rng = Space(problem, chord=True), np.random.default_rng(seed)
    memberships = np.empty((space.n, setting["n_members"]), np.int32)
    for member in range(setting["n_members"]):
        own_seed, count = int(rng.integers(2**31)), int(rng.integers(FEWEST_CLUSTERS, MOST_CLUSTERS + 1))
        graph = Representatives(space, setting["p"], own_seed).graph(setting["k"])
        labels = transfer_cut(graph, count, own_seed, n_init=1, max_iter=5)
        memberships[:, member] = member * MOST_CLUSTERS + labels
    return transfer_cut(rows_to_graph(memberships, np.ones(memberships.shape)), problem.n_classes, seed)


BASELINE = Baseline(
    one_by_one(fit),
    defaults={"p": 1000, "k": 5, "n_members": 20},
    estimate=lambda n, d, s: Cost(s["n_members"] * uspec_seconds(n, d, s["p"], s["k"]), 1200 * n),
    needs_classes=True,
)
