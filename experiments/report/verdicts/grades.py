"""The one principle by which every claim of the paper is graded. docs/reproduction.md gives it in words."""

import math

from experiments.config.outputs import Check
from experiments.formatting import LARGE_DIFFERENCE, NOT_RUN, TIMES

REPRODUCED = "reproduced"
SIZE_DIFFERS = "direction holds, size differs"
INCONCLUSIVE = "inconclusive"
DEPENDS = "depends on hardware or programs"
CONTRADICTED = "contradicted"
HOLDS, FAILS = "holds", "does not hold"  # of a claim that is not the paper's, and gets no allowance
WORST_FIRST = (FAILS, CONTRADICTED, SIZE_DIFFERS, INCONCLUSIVE, DEPENDS, NOT_RUN, REPRODUCED, HOLDS)

STANDARD_ERRORS = 2
PAPERS_SEEDS = 5
UNKNOWN_SPREAD = 2  # points; for one run of a method that depends on its seed. The paper's are mostly 1 or 2.
_NO_EFFECT = {"margin": 0, "ratio": 1}


def no_effect(check: Check) -> float | None:
    """Where a check claims a lead or a speed-up, the quantity at which there is none."""
    level = _NO_EFFECT.get(check.rule)
    return level if level is not None and check.at_least is not None and check.at_least >= level else None


def direction(check: Check) -> Check:
    """What a check says of other data: a lead is still one, a gap keeps its limit, and a value is free."""
    if check.rule == "value":
        return check.model_copy(update={"at_least": None, "at_most": None})
    return check if no_effect(check) is None else check.model_copy(update={"at_least": no_effect(check)})


def shortfall(quantity: float, check: Check) -> float:
    """By how much the quantity misses its bounds; at most 0 where it keeps them."""
    below = -math.inf if check.at_least is None else check.at_least - quantity
    above = -math.inf if check.at_most is None else quantity - check.at_most
    return round(max(below, above), 6)  # 0.3 - 0.1 must reach 0.2


def allowance(error: float, check: Check) -> float:
    """The paper's rounding, and what chance explains on both sides. ``error`` is our standard error."""
    figure = check.paper_figure()
    rounding, spread = (figure.rounding, figure.spread) if figure else (0, 0)
    return rounding + STANDARD_ERRORS * math.hypot(error, spread / math.sqrt(PAPERS_SEEDS))


def grade(quantity: float, error: float, check: Check, exact: bool = False) -> str:
    missed, level = shortfall(quantity, check), no_effect(check)
    is_reversed = level is not None and quantity < level
    if missed <= allowance(0, check) and not is_reversed:
        return REPRODUCED
    if missed <= allowance(error, check):  # the scatter of our seeds can excuse a miss, but never pass it
        return INCONCLUSIVE
    if check.needs:
        return DEPENDS
    if level is not None:
        is_near = quantity > level
    else:
        is_near = missed <= LARGE_DIFFERENCE and check.measure not in TIMES
    return SIZE_DIFFERS if is_near and not exact else CONTRADICTED
