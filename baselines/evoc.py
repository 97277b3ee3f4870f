"""EVoC at its defaults, by its package. It compares directions, so it takes the cosine metric alone."""

from collections.abc import Iterator, Sequence

import numba
import numpy as np

from baselines.common.sharing import one_by_one
from baselines.common.space import Space
from baselines.interface import Baseline, Cost, Problem, Run, Setting


def sweep(problem: Problem, settings: Sequence[Setting], seeds: Sequence[int]) -> Iterator[Run]:
    from evoc import EVoC

    def fit(problem: Problem, setting: Setting, seed: int) -> np.ndarray:
        space = Space(problem)
        numba.set_num_threads(min(space.workers.threads, numba.config.NUMBA_NUM_THREADS))  # type: ignore[attr-defined]
        # As floats: the package takes bytes for packed bits.
        return EVoC(random_state=seed, **setting).fit_predict(space.points)

    return one_by_one(fit)(problem, settings, seeds)


BASELINE = Baseline(
    sweep,
    defaults={"n_neighbors": 15, "noise_level": 0.5, "base_min_cluster_size": 5, "min_samples": 5},
    estimate=lambda n, d, s: Cost(30 + n * (1e-4 + 3e-7 * d), 1e9 + n * (12 * d + 4000)),
    metrics=("cosine",),
    package="evoc",
)
