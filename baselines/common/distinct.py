"""Merging identical rows, for methods that divide by neighbour distances."""

from dataclasses import replace

import numpy as np

from baselines.common.space import Space
from baselines.interface import Problem
from cluprop.stages import distinct_rows


def distinct_space(problem: Problem) -> tuple[Space, np.ndarray]:
    """The space (with chord distances) of the distinct rows, and each original row's place in it."""
    space = Space(problem, chord=True)
    kept, places = distinct_rows(space.points, space.workers)
    if len(kept) < space.n:
        space = Space(replace(problem, X=problem.X[kept], cached_neighbors=None), chord=True)
    return space, places
