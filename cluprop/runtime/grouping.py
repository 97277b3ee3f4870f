"""Sorting and renaming small non-negative integers in linear time, where NumPy would sort by comparing."""

import numpy as np

from cluprop.runtime.compiling import kernel


def by_group(groups: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """A stable counting sort. Group g of ``count`` holds the items ``members[starts[g]:starts[g + 1]]``."""
    members, starts = np.empty(len(groups), np.uint32), np.zeros(count + 1, np.int64)
    _sort(np.require(groups, np.uint32, ["C", "W"]), members, starts)
    return members, starts


def group_sums(groups: np.ndarray, values: np.ndarray, count: int) -> np.ndarray:
    """As ``np.bincount``, which would first copy the uint32 ``groups`` to 64 bits and scan them twice."""
    sums = np.zeros(count)
    _add_up(groups, values, sums)
    return sums


def ranked(values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The distinct values, ascending, and each value's place among them, as ``np.unique`` gives."""
    places = np.zeros(int(values.max(initial=0)) + 1, np.intp)
    places[values] = 1
    distinct = np.flatnonzero(places)
    places[distinct] = np.arange(len(distinct))
    return distinct, places[values]


@kernel(_nrt=False)
def _add_up(groups: np.ndarray, values: np.ndarray, sums: np.ndarray) -> None:
    for item in range(len(groups)):
        sums[groups[item]] += values[item]


@kernel(_nrt=False)
def _sort(groups: np.ndarray, members: np.ndarray, starts: np.ndarray) -> None:
    for item in range(len(groups)):
        starts[groups[item]] += 1
    for group in range(1, len(starts)):
        starts[group] += starts[group - 1]
    for item in range(len(groups) - 1, -1, -1):
        starts[groups[item]] -= 1
        members[starts[groups[item]]] = item
