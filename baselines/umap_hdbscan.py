"""UMAP (McInnes, Healy and Melville 2018) to a few dimensions, then HDBSCAN: both by their packages."""

import warnings
from collections.abc import Iterator, Sequence

import numpy as np

from baselines.common.sharing import grouped, timed
from baselines.interface import Baseline, Cost, Problem, Run, Setting
from cluprop.stages import runtime

UMAP_KEYS = ("n_neighbors", "n_components", "min_dist", "compatibility_layout")


def sweep(problem: Problem, settings: Sequence[Setting], seeds: Sequence[int]) -> Iterator[Run]:
    from hdbscan import HDBSCAN
    from umap import UMAP

    n, threads = len(problem.X), runtime.thread_count(problem.n_jobs)

    def embed(setting: Setting, seed: int) -> np.ndarray:
        options = {key: setting[key] for key in UMAP_KEYS}
        init = "auto" if n > setting["n_components"] + 2 else "random"
        # Under the compatibility layout, a seed holds UMAP to one thread.
        model = UMAP(metric=problem.metric, init=init, random_state=seed, n_jobs=threads, **options)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)
            return model.fit_transform(np.array(problem.X, np.float32))

    def cluster(embedding: np.ndarray, setting: Setting) -> np.ndarray:
        size = setting["min_cluster_size"] or max(5, round(setting["min_cluster_share"] * n))
        return HDBSCAN(size, setting["min_samples"], core_dist_n_jobs=threads).fit_predict(embedding)

    for seed in seeds:
        for group in grouped(settings, *UMAP_KEYS):
            embedding, shared = timed(embed, group[0], seed)
            for setting in group:
                labels, seconds = timed(cluster, embedding, setting)
                yield Run(setting, seed, labels, shared + seconds)


BASELINE = Baseline(
    sweep,
    # The packages' own defaults are meant for plots and split classes up; these suit clustering.
    defaults={
        "n_neighbors": 30,
        "n_components": 5,
        "min_dist": 0.0,
        "compatibility_layout": True,
        "min_samples": 10,
        "min_cluster_size": None,
        "min_cluster_share": 0.01,
    },
    estimate=lambda n, d, s: Cost(30 + n * (1.5e-3 + 1e-6 * d), 1e9 + n * (8 * d + 8000)),
    metrics=("euclidean", "cosine", "manhattan", "canberra"),
    package="umap",
)
