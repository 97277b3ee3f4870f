"""Deep Clustering Network (Yang, Fu, Sidiropoulos and Hong 2017), on a GPU where there is one.

It reads the raw values, whatever the metric.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from baselines.common.centroids import k_means
from baselines.common.sharing import one_by_one
from baselines.interface import ALL_METRICS, Baseline, Cost, Problem, Run, Setting
from cluprop.stages import runtime

HIDDEN_WIDTHS = (500, 500, 2000)


def sweep(problem: Problem, settings: Sequence[Setting], seeds: Sequence[int]) -> Iterator[Run]:
    import torch

    from baselines.common.dcn_network import Trainer

    def fit(problem: Problem, setting: Setting, seed: int) -> np.ndarray:
        X, widths = problem.X, [*HIDDEN_WIDTHS, setting["code_size"]]
        options = setting["learning_rate"], setting["batch_size"], setting["mixed_precision"]
        torch.set_num_threads(runtime.thread_count(problem.n_jobs))
        torch.set_flush_denormal(True)  # weight decay drives idle weights into the slow subnormal range
        try:
            trainer = Trainer(X, widths, *options, seed)
            for _ in range(setting["pretrain_epochs"]):
                trainer.pretrain_epoch(X)
            codes = trainer.encode(X).cpu().numpy()
            trainer.place_centres(k_means(codes, problem.n_classes, seed, n_init=20).cluster_centers_)
            for _ in range(setting["epochs"]):
                trainer.clustering_epoch(X, setting["reconstruction_weight"])
            return trainer.labels(X)
        finally:
            torch.set_flush_denormal(False)

    return one_by_one(fit)(problem, settings, seeds)


def estimate(n: int, d: int, setting: Setting) -> Cost:
    weights = 2.6e6 + 1000 * d
    return Cost(1e-10 * weights * n * (setting["pretrain_epochs"] + setting["epochs"]), 1e9 + 16 * weights)


BASELINE = Baseline(
    sweep,
    defaults={
        "pretrain_epochs": 50,
        "epochs": 50,
        "code_size": 10,
        "reconstruction_weight": 0.005,
        "learning_rate": 0.002,
        "batch_size": 128,
        "mixed_precision": True,
    },
    estimate=estimate,
    metrics=ALL_METRICS,
    needs_classes=True,
    package="torch",
)
