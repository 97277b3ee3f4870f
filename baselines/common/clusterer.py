"""Any clusterer in scikit-learn's style as a baseline, by Hydra's ``_target_``."""

import inspect
import random
from typing import Any

import numpy as np
from hydra.utils import get_object, instantiate

from baselines.common.costs import product_seconds
from baselines.common.sharing import one_by_one
from baselines.common.space import Space
from baselines.interface import VECTOR_METRICS, Baseline, Cost, Problem, Setting

UNSET = object()
SEED_NAMES = ("random_state", "seed", "random_seed")


class _Clusterer(Baseline):
    def complete(self, setting: Setting) -> dict[str, Any]:
        """The class fills in its own defaults, and one with ``**options`` takes any key."""
        return dict(setting) if "**" in self.defaults else super().complete(setting)

    def is_told_classes(self, setting: Setting) -> bool:
        return "n_clusters" in self.defaults and "n_clusters" not in setting


def from_target(target: str) -> Baseline:
    """``n_clusters``, a seed, ``n_jobs`` and ``metric`` are supplied where taken and not set."""
    try:
        taken = inspect.signature(get_object(target)).parameters
    except (ImportError, TypeError, ValueError) as error:
        raise ValueError(f"_target_: {str(error).splitlines()[0]}") from error

    def fit_once(problem: Problem, setting: Setting, seed: int, X: np.ndarray, metric: str) -> np.ndarray:
        supplied: dict[str, Any] = {
            "n_clusters": problem.n_classes,
            **dict.fromkeys(SEED_NAMES, seed),
            "n_jobs": problem.n_jobs,
        }
        supplied["metric"] = None if metric == "euclidean" else metric
        arguments = {key: value for key, value in supplied.items() if key in taken and value is not None}
        arguments |= {key: value for key, value in setting.items() if value is not UNSET}
        random.seed(seed)  # for a class that draws from the global generators
        np.random.seed(seed)
        model = instantiate({"_target_": target, **arguments}, _convert_="all")
        return model.fit_predict(X) if hasattr(model, "fit_predict") else model.fit(X).labels_

    def fit(problem: Problem, setting: Setting, seed: int) -> np.ndarray:
        if "metric" in taken and problem.metric != "euclidean":
            try:
                return fit_once(problem, setting, seed, np.array(problem.X, np.float32), problem.metric)
            except ValueError as error:  # as Ward's linkage refuses cosine
                if problem.metric != "cosine":
                    raise
                print(f"cosine is met as Euclidean distance between unit rows, after: {error}")
        return fit_once(problem, setting, seed, Space(problem).points, "euclidean")

    any_key = any(parameter.kind is parameter.VAR_KEYWORD for parameter in taken.values())
    return _Clusterer(
        one_by_one(fit),
        defaults=dict.fromkeys([*taken, *["**"] * any_key], UNSET),
        # Nothing is known of its cost, so this one lets it try, within the limits.
        estimate=lambda n, d, setting: Cost(50 * product_seconds(n, 32, d), 12 * n * d),
        metrics=(*VECTOR_METRICS, "manhattan", "canberra") if "metric" in taken else VECTOR_METRICS,
        deterministic=taken.keys().isdisjoint(SEED_NAMES),
        needs_classes="n_clusters" in taken and taken["n_clusters"].default is not None,
    )
