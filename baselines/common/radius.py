"""Deriving eps from the data, so that a grid need not know their scale."""

import numpy as np

from baselines.common.space import Space
from baselines.interface import Setting

SAMPLE = 2000
DEFAULTS = {"eps": None, "eps_quantile": 0.7, "min_samples": 10}


class Radii:
    """The eps of each setting: its own, or that at which ``eps_quantile`` of the points are core points."""

    def __init__(self, space: Space) -> None:
        self.space = space
        self.core_distances: dict[int, np.ndarray] = {}

    def __call__(self, setting: Setting, share_seen: float = 1.0) -> float:
        """``share_seen`` is the share of a point's neighbours that the method counts."""
        if setting["eps"] is not None:
            if not setting["eps"] > 0:
                raise ValueError(f"eps must be positive, not {setting['eps']!r}")
            return float(setting["eps"])
        if not 0 <= setting["eps_quantile"] <= 1:
            raise ValueError(f"eps_quantile must lie between 0 and 1, not {setting['eps_quantile']!r}")
        n = self.space.n
        rank = int(np.clip(round((setting["min_samples"] - 1) / share_seen), 1, n - 1))
        if rank not in self.core_distances:
            sample = np.random.default_rng(0).choice(n, min(n, SAMPLE), replace=False)
            self.core_distances[rank] = self.space.nearest(sample, np.arange(n), rank)[1][:, -1]
        # The margin keeps the pair that defines eps within it, however its distance is rounded.
        return max(float(np.quantile(self.core_distances[rank], setting["eps_quantile"])) * 1.0001, 1e-12)
