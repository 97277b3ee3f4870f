"""EVoC at its defaults, by its package. It compares directions, so it takes the cosine metric alone."""

import numba
import numpy as np

from baselines.common.sharing import one_by_one
from baselines.common.space import Space
from baselines.interface import Baseline, Cost, Problem, Setting


def fit(problem: Problem, setting: Setting, seed: int) -> np.ndarray:
    from evoc import EVoC

    space, options = Space(problem), dict(setting)
    numba.set_num_threads(min(space.workers.threads, numba.config.NUMBA_NUM_THREADS))  # type: ignore[attr-defined]
    model = EVoC(random_state=seed if options.pop("seeded") else None, **options)
    return model.fit_predict(space.points)  # as floats: the package takes bytes for packed bits


BASELINE = Baseline(
    one_by_one(fit),
    defaults={
        "n_neighbors": 15,
        "noise_level": 0.5,
        "base_min_cluster_size": 5,
        "min_samples": 5,
        "seeded": True,
    },
    estimate=lambda n, d, s: Cost(30 + n * (1e-4 + 3e-7 * d), 1e9 + n * (12 * d + 4000)),
    metrics=("cosine",),
    package="evoc",
)
