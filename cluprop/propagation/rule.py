"""The fitted constants of the default propagation. benchmarks/defaults.py shows how much each one matters."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Rule:
    resolution: float = 0.4  # Leiden's least
    resolution_per_cluster: float = 0.04
    wider_side: float = 0.35  # how much the wider cluster counts, in the width that a cut is compared with
    fading: float = 0.6  # what is left of the halves' width once two equal clusters merge
    dimension_power: float = 2.3
    few_rows: float = 10.0  # a cluster of this many rows needs a bottleneck twice as narrow
    threshold: float = 1.25  # the first of the falling thresholds of openness
    steps: int = 13  # how many there are
    one_cluster: float = 0.55  # with 1,000 rows, no real split at this threshold means that there is none
    real_split: float = 0.4  # its least entropy: that of splitting off a seventh of the rows
    valley: float = 1.0  # a split along a density valley this deep stands all the same
    alike: float = 0.1  # partitions whose entropies differ by less than this share count as much the same


RULE = Rule()
