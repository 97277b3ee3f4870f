"""The choices that steer a propagation, checked before any work starts."""

import math
from dataclasses import dataclass
from numbers import Real

from cluprop.graph import WEIGHTS
from cluprop.propagation.backends import BACKEND_PROPAGATIONS
from cluprop.runtime.checks import check_choice, check_count

PROPAGATIONS = ("auto", "leiden", "louvain", "lpa", "dane", "mutual", "hybrid")
DENSITIES = ("knn", "degree", "core")


@dataclass(frozen=True)
class Settings:
    propagation: str = "auto"
    weights: str = "auto"
    resolution: float = 1.0
    density: str = "knn"
    backend: str = "native"
    n_clusters: int | None = None
    min_cluster_size: int = 1

    def __post_init__(self) -> None:
        check_choice("propagation", self.propagation, PROPAGATIONS)
        check_choice("weights", self.weights, ("auto", *WEIGHTS))
        check_choice("density", self.density, DENSITIES)
        check_choice("backend", self.backend, ("native", *BACKEND_PROPAGATIONS))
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
