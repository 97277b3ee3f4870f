"""The choices that steer a propagation, checked before any work starts."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

from cluprop.graph import WEIGHTS
from cluprop.propagation.backends import BACKEND_PROPAGATIONS

PROPAGATIONS = ("auto", "leiden", "louvain", "lpa", "dane", "mutual", "hybrid")
DENSITIES = ("knn", "degree", "core")


@dataclass(frozen=True)
class Settings:
    propagation: str
    weights: str = "auto"
    resolution: float = 1.0
    density: str = "knn"
    backend: str = "native"
    n_clusters: int | None = None
    min_cluster_size: int = 1

    def __post_init__(self) -> None:
        _check_choice("propagation", self.propagation, PROPAGATIONS)
        _check_choice("weights", self.weights, ("auto", *WEIGHTS))
        _check_choice("density", self.density, DENSITIES)
        _check_choice("backend", self.backend, ("native", *BACKEND_PROPAGATIONS))
        offered = BACKEND_PROPAGATIONS.get(self.backend, PROPAGATIONS)
        if self.propagation not in offered:
            raise ValueError(
                f"backend={self.backend!r} cannot run propagation={self.propagation!r}: "
                f"choose {', '.join(offered)}, or backend='native'"
            )
        if not (isinstance(self.resolution, Real) and 0 < self.resolution < math.inf):
            raise ValueError(f"resolution must be a positive number, not {self.resolution!r}")
        if self.n_clusters is not None:
            check_count("n_clusters", self.n_clusters)
        check_count("min_cluster_size", self.min_cluster_size)


def _check_choice(name: str, value: Any, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"unknown {name} {value!r}: choose {', '.join(choices)}")


def check_count(name: str, value: Any) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < 1:
        raise ValueError(f"{name} must be a positive integer, not {value!r}")
