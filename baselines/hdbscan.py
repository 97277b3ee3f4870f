"""HDBSCAN (Campello, Moulavi and Sander 2013), by the ``hdbscan`` package.

Above 60 columns the package runs Prim's algorithm one distance at a time. There we build the same spanning
tree with matrix products, and hand it to the package's code for condensing and selecting clusters.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from baselines.common.costs import all_pairs_seconds
from baselines.common.reachability import cheapest_walk, list_length
from baselines.common.sharing import timed
from baselines.common.space import Space
from baselines.interface import ALL_METRICS, Baseline, Cost, Problem, Run, Setting

TREE_SEARCH_COLUMNS = 60
TREE_SEARCH_METRICS = {"euclidean": "euclidean", "cosine": "euclidean", "manhattan": "manhattan"}


def _min_samples(setting: Setting) -> int:
    return setting["min_samples"] or setting["min_cluster_size"]


def spanning_tree(space: Space, min_samples: int) -> tuple[np.ndarray, float]:
    """Rows (point, point, mutual reachability) by rising weight, and the seconds."""
    indices, distances, searching = space.neighbors(list_length(min_samples))
    core = distances[:, min(min_samples, space.n - 1) - 1]
    walk, walking = timed(cheapest_walk, space, indices, distances, core, core)
    reached = walk.ordering[1:]
    edges = np.column_stack([walk.predecessor[reached], reached, walk.reachability[reached]])
    return edges[np.argsort(edges[:, 2])], searching + walking


def sweep(problem: Problem, settings: Sequence[Setting], seeds: Sequence[int]) -> Iterator[Run]:
    from hdbscan import HDBSCAN
    from hdbscan.hdbscan_ import _tree_to_labels, label

    def select(edges: np.ndarray, min_cluster_size: int) -> np.ndarray:
        return _tree_to_labels(None, label(edges), min_cluster_size)[0]

    space, preparation = timed(Space, problem, chord=True)
    trees: dict[int, tuple[np.ndarray, float]] = {}
    for setting in settings:
        size, min_samples = setting["min_cluster_size"], _min_samples(setting)
        if size < 2 or min_samples < 1:
            raise ValueError(f"min_cluster_size must be at least 2 and min_samples at least 1: {setting}")
        if space.d <= TREE_SEARCH_COLUMNS and problem.metric in TREE_SEARCH_METRICS:
            metric, threads = TREE_SEARCH_METRICS[problem.metric], space.workers.threads
            model = HDBSCAN(size, min_samples, metric=metric, core_dist_n_jobs=threads)
            labels, seconds = timed(model.fit_predict, space.points)
        else:
            if min_samples not in trees:
                trees[min_samples] = spanning_tree(space, min_samples)
            edges, spanning = trees[min_samples]
            labels, selecting = timed(select, edges, size)
            seconds = spanning + selecting
        yield Run(setting, seeds[0], labels, preparation + seconds)


def estimate(n: int, d: int, setting: Setting) -> Cost:
    by_tree = 2e-7 * n * np.log2(n) * 2**d if d < 10 else np.inf
    return Cost(min(by_tree, 4 * all_pairs_seconds(n, d)), n * (16 * d + 1024))


BASELINE = Baseline(
    sweep,
    defaults={"min_cluster_size": 5, "min_samples": None},
    estimate=estimate,
    metrics=ALL_METRICS,
    deterministic=True,
    list_length=lambda setting: list_length(_min_samples(setting)),
)
