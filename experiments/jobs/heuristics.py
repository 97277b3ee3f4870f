"""Leaving one heuristic of CluProp's defaults out, to see what it gains."""

from contextlib import AbstractContextManager, nullcontext
from math import inf
from typing import Any
from unittest.mock import patch

# The values of the defaults' constants at which each heuristic does nothing.
NEUTRAL: dict[str, dict[str, Any]] = {
    "nothing": {},
    "flat weights": {"FLAT_POWER": 1e6},
    "raised resolution": {"RAISE": inf},
    "pieces": {"PIECE_LEAK": -1},
    "dense flow": {"DENSITY_POWER": 0},
    "valley": {"VALLEY": 0},
    "shared neighbours": {"SHARING": 0},
    "usual sharing": {"FEW_EDGES": 1e-6},
    "thin sides": {"CHANCE": 0},
    "chance gaps": {"DOUBT": 0},
    "islands": {"ISLAND_GAP": 1e6},
    "families": {"FAMILY_SHARE": 1e6},
    "near copies": {"CROWDED": inf},
    "rounding": {"APART": inf},
    "locations": {"LOCATION_COLUMNS": 0},
    "scales": {"THOROUGH": 0},
    "second opinion": {"LEAST_ROWS": inf},
}


def leaving_out(heuristic: str) -> AbstractContextManager[Any]:
    from cluprop.stages import constants

    return patch.multiple(constants, **NEUTRAL[heuristic]) if NEUTRAL[heuristic] else nullcontext()
