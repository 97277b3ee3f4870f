"""The fitted constants of the default propagation. docs/defaults.md gives the formula that they enter."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Constants:
    flat_power: float = 7.0  # an edge to the last neighbour weighs (first distance / last) ** this
    resolution: float = 0.7  # Leiden's least
    leak: float = 0.08  # the share of its flow that a group loses at most, if it is a cluster by itself
    density_power: float = 3.3  # flow across an edge falls as this power of the local spacing
    valley: float = 0.62  # the weight of a density valley in the evidence for a border
    sharing: float = 9.0  # the weight of a lack of shared neighbours
    one_body: float = 0.65  # the relative sharing across a cut through one body, in any dimension
    few_edges: float = 500.0  # across a border, for its own sharing to count as much as the usual one
    few_rows: float = 20.0  # divided by the smaller side's size, it counts against a border
    dimension: float = 2.3  # the evidence that a border gains where lists hardly overlap
    threshold: float = 1.6  # the evidence that a border needs
    island_gap: float = 1.4  # the least distance around a small group, over the usual one between rows


CONSTANTS = Constants()
