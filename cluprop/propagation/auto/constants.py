"""The fitted constants of the default propagation. docs/defaults.md gives the formula that they enter."""

FLAT_POWER = 7.0  # an edge to the last neighbour weighs (first distance / last) ** this
RESOLUTION = 0.7  # Leiden's least
LEAK = 0.08  # the share of its flow that a group loses at most, if it is a cluster by itself
DENSITY_POWER = 5.5  # flow across an edge falls as this power of the local spacing
VALLEY = 0.25  # the weight of a density valley in the evidence for a border
CHANCE = 13.0  # the weight against it of thin or small sides
SHARING = 12.0  # the weight of a lack of shared neighbours
ONE_BODY = 0.65  # the relative sharing across a cut through one body, in any dimension
FEW_EDGES = 600.0  # across a border, for its own sharing to count as much as the usual one
THRESHOLD = -0.2  # the evidence that a border needs
DOUBT = 2.3  # what more a weak border needs, at most, where chance may have made it
ISLAND_GAP = 1.4  # the least distance around a small group, over the usual one between rows
